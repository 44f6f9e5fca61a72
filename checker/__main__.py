"""`python -m checker FORMULA CERT`: the `check` command, with nothing of `certify`."""

import argparse
import sys

from checker.cli import check
from checker.cli.program import run_program


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m checker", description=check.PURPOSE)
    check.add_arguments(parser)
    return run_program(parser, None)


if __name__ == "__main__":
    sys.exit(main())
