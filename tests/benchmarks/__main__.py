"""Measures maxcert beside its peers, as whole processes, and checks every certificate.

    python -m tests.benchmarks SUITE... [--cpus N] [--write]

MAXCERT_CORPUS names the folders of instances, with colons between them. GNU time must be on the
PATH, and so must the peers that docs/benchmarks.md lists. Each suite prints Markdown; `--write`
puts it between that suite's markers in that page. The suites `comparison`, `report`, `clausal` and
`veripb` have targets, and the exit code is 1 if one is missed.
"""

import argparse
import shutil
import signal
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.benchmarks import (
    clausal,
    comparison,
    engines,
    inference,
    parallel,
    proofs,
    report,
    veripb,
    work,
)
from tests.benchmarks.bench import Bench, put_between_markers
from tests.benchmarks.instances import HALVES
from tests.benchmarks.results import KINDS
from tests.support.commands import ROOT
from tests.support.corpus import INSTANCES

PAGE = ROOT / "docs/benchmarks.md"
SUITES = {
    "comparison": comparison.comparison,
    "anytime": engines.anytime,
    "auto": engines.auto,
    "work": work.work,
    "growth": engines.growth,
    "inference": inference.inference,
    "jobs": parallel.jobs,
    "simulation": parallel.simulation,
    "refute": proofs.refute,
    "clausal": clausal.clausal,
    "reading": proofs.reading,
    "report": report.report,
    "veripb": veripb.veripb,
}


def absolute(text):
    return Path(text).absolute()


def command(text):
    """The command's whole path, since every process starts in a scratch folder."""
    if not (found := shutil.which(text)):
        raise argparse.ArgumentTypeError(f"{text} is no command")
    return absolute(found)


def parse_arguments(words=None):
    parser = argparse.ArgumentParser(
        prog="python -m tests.benchmarks",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    names = [*SUITES, "all"]
    parser.add_argument("suites", nargs="+", choices=names, metavar="SUITE", help=", ".join(names))
    parser.add_argument(
        "--cpus", type=int, default=1, help="measure so many files at once, one on each CPU"
    )
    parser.add_argument("--write", action="store_true", help="put the figures into the docs")
    parser.add_argument(
        "--environment",
        type=absolute,
        default=Path(sys.prefix),
        metavar="FOLDER",
        help="the Python environment whose maxcert is measured; by default, this one",
    )
    parser.add_argument(
        "--release",
        type=command,
        metavar="COMMAND",
        help="an earlier maxcert, which comparison and clausal run too",
    )
    group = parser.add_argument_group("for comparison")
    option, flag = group.add_argument, partial(group.add_argument, action="store_true")
    option("--seeds", type=int, default=1, metavar="N", help="run maxcert with seeds 0 to N-1")
    option("--data", type=Path, metavar="FILE", help="the runs; by default build/comparison.tsv")
    flag("--resume", help="keep the runs of the data file, and add the rest")
    flag("--recorded", help="measure nothing: summarise --data, or else the runs in docs/")
    option("--kinds", nargs="+", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    option("--half", choices=HALVES)
    option("--names", nargs="+", metavar="TEXT", help="only files with one of these in their path")
    flag("--skip-hopeless-files", help="leave out the files that no solver has finished")
    flag("--every-peer", help="run a peer even where the list calls it hopeless")
    option = parser.add_argument_group("for veripb").add_argument
    option("--sections", nargs="+", choices=veripb.SECTIONS)
    option("--sample", type=int, metavar="N", help="only N cases in each section")
    option("--megabytes", type=float, default=20, help="the largest certificate")
    option = parser.add_argument_group("for clausal").add_argument
    option("--proofs", type=Path, metavar="FOLDER", help="keep CaDiCaL's large proof here")
    arguments = parser.parse_args(words)
    if arguments.seeds < 1 or arguments.cpus < 1:
        parser.error("--seeds and --cpus must be at least 1")
    if arguments.recorded:
        if arguments.suites != ["comparison"]:
            parser.error("only the suite comparison has recorded figures")
        if arguments.data and not arguments.data.is_file():
            parser.error(f"{arguments.data} does not exist")
    elif not (arguments.environment / "bin/maxcert").is_file():
        parser.error(f"maxcert is not installed in {arguments.environment}")
    elif not shutil.which("time"):
        parser.error("GNU time is not on the PATH")
    elif arguments.suites != ["comparison"] and not INSTANCES.is_dir():
        parser.error("set MAXCERT_CORPUS to the folder of instances")
    return arguments


def main():
    arguments, missed_target = parse_arguments(), False
    # A shell starts a background job with Ctrl-C ignored, and the solvers would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for name in SUITES if "all" in arguments.suites else arguments.suites:
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(Path(folder), arguments)
            text = "\n\n".join(SUITES[name](bench))
        missed_target |= bench.missed_target
        print(f"## {name}\n\n{text}\n", flush=True)
        if arguments.write:
            put_between_markers(PAGE, name, text)
    return int(missed_target)


if __name__ == "__main__":
    sys.exit(main())
