"""Ctrl-C before a command has begun, and after it has ended.

Python would raise KeyboardInterrupt in the middle of an import, where it gives a traceback or is
swallowed. Nothing needs tidying up at those times, so the process simply exits.
"""

import os

__all__ = ["exit_at_once", "exit_on_interrupt", "signal"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    import signal
else:  # `signal` only adds enumerations to this module, and those are slow to make.
    import _signal as signal


def exit_on_interrupt() -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, exit_at_once)


def exit_at_once(*_: object) -> None:
    try:
        os.write(2, b"maxcert: interrupted\n")
    finally:
        os._exit(130)
