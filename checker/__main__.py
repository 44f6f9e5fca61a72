"""`python -m checker FORMULA CERT`: the `check` command, with nothing of `certify`."""

import sys

from checker.startup import exit_on_interrupt


def main() -> int:
    import argparse

    from checker.cli import check
    from checker.cli.options import PURPOSE
    from checker.cli.program import run_command

    parser = argparse.ArgumentParser(prog="python -m checker", description=PURPOSE)
    check.add_arguments(parser)
    return run_command(parser.parse_args())


if __name__ == "__main__":
    exit_on_interrupt()
    sys.exit(main())
