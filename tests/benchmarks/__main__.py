"""Measures maxcert beside its peers, as whole processes, and checks every certificate.

    python -m tests.benchmarks SUITE... [--cpus N] [--write]

MAXCERT_CORPUS names the instances. The peers and GNU time must be on the PATH. Each suite prints
Markdown; `--write` puts it between that suite's markers in docs/benchmarks.md. The suites `report`,
`clausal` and `veripb` have targets, and the exit code is 1 if one is missed.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import (
    clausal,
    comparison,
    engines,
    inference,
    integer,
    parallel,
    proofs,
    report,
    veripb,
    work,
)
from tests.benchmarks.bench import Bench
from tests.support.commands import ROOT
from tests.support.corpus import INSTANCES

PAGE = ROOT / "docs/benchmarks.md"
SUITES = {
    "comparison": comparison.comparison,
    "integer": integer.integer,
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


def parse_arguments():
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
    parser.add_argument("--write", action="store_true")
    option = parser.add_argument_group("for comparison").add_argument
    option("--kinds", nargs="+", choices=comparison.PEERS)
    option("--recorded", action="store_true", help="measure nothing: use the data in docs/")
    option = parser.add_argument_group("for veripb").add_argument
    option("--sections", nargs="+", choices=veripb.SECTIONS)
    option("--sample", type=int, metavar="N", help="only N cases in each section")
    option("--megabytes", type=float, default=20, help="the largest certificate")
    option = parser.add_argument_group("for clausal").add_argument
    option("--proofs", type=Path, metavar="FOLDER", help="keep CaDiCaL's large proof here")
    option("--release", metavar="COMMAND", help="an earlier maxcert, to compare LRAT with")
    arguments = parser.parse_args()
    if arguments.recorded and not set(arguments.suites) <= {"comparison", "integer"}:
        parser.error("only the suites comparison and integer have recorded figures")
    if not (arguments.recorded or INSTANCES.is_dir()):
        parser.error("set MAXCERT_CORPUS to the folder of instances")
    return arguments


def main():
    arguments, missed_target = parse_arguments(), False
    for name in SUITES if "all" in arguments.suites else arguments.suites:
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(Path(folder), arguments)
            text = "\n\n".join(SUITES[name](bench))
        missed_target |= bench.missed_target
        print(f"## {name}\n\n{text}\n", flush=True)
        if arguments.write and f"<!-- {name} -->" in PAGE.read_text(encoding="utf-8"):
            before, _, after = re.split(f"<!-- /?{name} -->", PAGE.read_text(encoding="utf-8"))
            page = f"{before}<!-- {name} -->\n{text}\n<!-- /{name} -->{after}"
            PAGE.write_text(page, encoding="utf-8")
    return int(missed_target)


if __name__ == "__main__":
    sys.exit(main())
