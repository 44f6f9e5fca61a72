"""The `maxcert` command. It imports as little as it can until Ctrl-C has a handler."""

import gc
import os
import sys

__all__ = ["main", "run"]


def main(words: list[str] | None = None) -> int:
    from certify.cli import parser

    return parser.main(words)


def run() -> None:
    """`main`, for a process that has nothing else to do, with a short start and end."""
    from checker.startup import exit_on_interrupt

    exit_on_interrupt()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy loads faster, and we use no BLAS
    gc.set_threshold(200_000)
    code = main()
    if "distributed" in sys.modules:
        sys.exit(code)
    from contextlib import suppress

    for stream in sys.stdout, sys.stderr:
        with suppress(OSError, AttributeError, ValueError):
            stream.flush()
    os._exit(code)  # every file is closed, and freeing each object takes a tenth of a short run
