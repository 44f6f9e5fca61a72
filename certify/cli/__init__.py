"""The `maxcert` command. It imports as little as it can until Ctrl-C has a handler."""

import gc
import os
import sys

__all__ = ["main", "run"]


def main(words: list[str] | None = None) -> int:
    from checker.cli.program import run_command

    words = sys.argv[1:] if words is None else list(words)
    arguments = plain_arguments(words)
    if arguments is None:
        from certify.cli.parser import full_parser

        arguments = full_parser(words).parse_args(words)
    return run_command(arguments)


def plain_arguments(words: list[str]) -> object | None:
    """The arguments of a plain `solve` or `check`, which are the commands that must start soon."""
    if words[:1] == ["solve"]:
        from certify.cli.solve import add_arguments
    elif words[:1] == ["check"]:
        from checker.cli.check import add_arguments
    else:
        return None
    from certify.cli.plain_parser import PlainParser

    add_arguments(parser := PlainParser())  # type: ignore[arg-type]  # It has the methods used.
    return parser.parse(words[1:])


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
