"""Ctrl-C before a command has begun, and after it has ended.

Python would raise KeyboardInterrupt in the middle of an import, where it gives a traceback or is
swallowed. Nothing needs tidying up at those times, so the process simply exits.
"""

import _signal  # type: ignore[import-not-found]  # `signal` itself takes milliseconds to import
import os


def exit_on_interrupt() -> None:
    if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
        _signal.signal(_signal.SIGINT, exit_at_once)


def exit_at_once(*_: object) -> None:
    try:
        os.write(2, b"maxcert: interrupted\n")
    finally:
        os._exit(130)
