"""The data file of the suite `comparison`. Each of its rows is one run of a solver on a file."""

import sys
from math import inf
from typing import NamedTuple

from tests.support.commands import ROOT

RECORDED = ROOT / "docs/benchmarks.tsv"
OURS, EARLIER = "maxcert", "earlier maxcert"
OUTCOMES = "solved", "unfinished", "failed", "refused"


class Run(NamedTuple):
    """docs/benchmarks.md describes the columns. One that does not apply is None."""

    file: str
    solver: str
    seed: int | None
    limit: int
    outcome: str
    seconds: float | None = None
    megabytes: float | None = None
    check_seconds: float | None = None
    check_megabytes: float | None = None
    lower: str | None = None
    upper: str | None = None

    def line(self):
        cells = [round(cell, 4) if isinstance(cell, float) else cell for cell in self]
        return "\t".join("" if cell is None else str(cell) for cell in cells) + "\n"


HEADER = "\t".join(Run._fields) + "\n"
_TYPES = str, str, int, int, str, float, float, float, float, str, str


def read_runs(path):
    header, *lines = path.read_text("utf-8-sig", errors="replace").splitlines() or [""]
    if header != HEADER.strip():
        sys.exit(f"{path}:1: the header must be {', '.join(Run._fields)}, with tabs between")
    runs = []
    for number, line in enumerate(lines, 2):
        try:
            runs += [_parsed(line.split("\t"))] if line.strip() else []
        except ValueError as error:
            sys.exit(f"{path}:{number}: {error}")
    return runs


def _parsed(cells):
    if len(cells) != len(_TYPES):
        raise ValueError(f"expected {len(_TYPES)} columns, but found {len(cells)}")
    run = Run(*(kind(cell) if cell else None for kind, cell in zip(_TYPES, cells, strict=True)))
    if run.outcome not in OUTCOMES:
        raise ValueError(f"the outcome must be one of {', '.join(OUTCOMES)}")
    if run.outcome == "solved" and not 0 < (run.seconds or 0) < inf:
        raise ValueError("a solved run needs its seconds")
    if (run.lower or run.upper) and not float(run.lower or "nan") <= float(run.upper or "nan"):
        raise ValueError("a run needs both bounds or neither, with the lower one first")
    return run


def append_run(path, run):
    with open(path, "a", encoding="utf-8", newline="") as file:
        file.write(run.line())
