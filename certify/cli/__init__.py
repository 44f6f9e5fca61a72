"""The `maxcert` command. It imports as little as it can until Ctrl-C has a handler."""

import gc
import os
import sys

__all__ = ["main", "run"]


def main(words: list[str] | None = None) -> int:
    from certify.cli import parser

    return parser.main(words)


def run() -> None:
    """Runs `main` as the whole process, with shortcuts that speed up its start and its exit."""
    from checker.startup import exit_on_interrupt

    exit_on_interrupt()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy loads faster, and we use no BLAS
    gc.set_threshold(200_000)  # Collect garbage rarely: once in this many net allocations.
    code = main()
    if "distributed" in sys.modules:
        sys.exit(code)
    from contextlib import suppress

    for stream in sys.stdout, sys.stderr:
        with suppress(OSError, AttributeError, ValueError):
            stream.flush()
    # Every file is closed by now. A normal exit would free each object, which takes a tenth of a
    # short run.
    os._exit(code)
