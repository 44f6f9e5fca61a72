"""Integer programs, with no options and on one CPU, beside HiGHS and beside SCIP's exact mode.

A line of docs/integer.tsv is one run on one file. Its times are seconds, and `-` where the solver
did not finish within the limit.
"""

import csv
import lzma
import re
import shutil
import sys
from decimal import Decimal
from math import inf
from pathlib import Path
from statistics import geometric_mean

from formats import write_formula
from tests.benchmarks import families
from tests.benchmarks.bench import short_name, table
from tests.support.commands import ROOT
from tests.support.corpus import INSTANCES, rows

DATA = ROOT / "docs/integer.tsv"
FIELDS = "file", "kind", "maxcert", "check", "HiGHS", "SCIP", "viprchk"
LIMIT = 10  # seconds, for each solver
REPORTED_SEED = 2  # of the generated families. The engines were tuned on the seed 1.
KINDS = "decision", "library", "generated"
LOSSES_LISTED = 5
TOLERANCE = Decimal("1e-6")  # relative, for the peers' optima, which are printed as floats
# With cuts, presolving or conflict analysis, SCIP's certificates need another program's help.
SCIP_SETTINGS = (
    "set exact enable TRUE",
    "set certificate filename proof.vipr",
    "set presolving emphasis off",
    "set separating emphasis off",
    "set conflict enable FALSE",
)


def integer(bench):
    if bench.arguments.recorded:
        return summary(read_data())
    for command in "scip", "viprchk":
        if not shutil.which(command):
            sys.exit(f"this suite needs {command} on the PATH")
    listed = [row for row in rows("integer.tsv") if row["kind"] in KINDS]
    listed = [row for row in listed if row["highs"] and not row["highs"].startswith(">")]
    for path in families.write(bench.folder, REPORTED_SEED):
        listed.append({"file": str(path), "kind": "generated", "optimum": "unknown"})
    lines = bench.map(measure, listed)
    if bench.arguments.write:
        with open(DATA, "w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, FIELDS, delimiter="\t", lineterminator="\n")
            writer.writeheader()
            writer.writerows(lines)
    return summary(lines)


def read_data():
    with open(DATA, encoding="utf-8", newline="") as file:
        lines = list(csv.DictReader(file, delimiter="\t"))
    return [x | {name: float(x[name]) for name in FIELDS[2:] if x[name] != "-"} for x in lines]


def measure(bench, row):
    line = dict.fromkeys(FIELDS, "-") | {"file": short_name(row), "kind": row["kind"]}
    ours, path = bench.certify(row, limit=LIMIT), _plain_copy(bench, row)
    line["check"] = round(ours.checking.seconds, 3)
    if ours.solved:
        line["maxcert"] = round(ours.solving.seconds, 3)
    highs = bench.time([sys.executable, Path(__file__).with_name("highs.py"), path], LIMIT)
    if _agrees(highs, r"^o (\S+)", ours, row):
        line["HiGHS"] = round(highs.seconds, 3)
    commands = [*SCIP_SETTINGS, f"read {path}", "optimize", "quit"]
    scip = bench.time(["scip", *(word for each in commands for word in ("-c", each))], LIMIT)
    if _agrees(scip, r"optimal solution found(?s:.*)^Primal Bound +: (\S+)", ours, row):
        checking = bench.time(["viprchk", "proof.vipr"])
        if checking and "Successfully verified" in checking.output:
            line["SCIP"], line["viprchk"] = round(scip.seconds, 3), round(checking.seconds, 3)
    print(*line.values(), sep="\t", flush=True)
    return line


def _agrees(timing, pattern, ours, row):
    """False if the peer gave no optimum. One outside maxcert's bounds ends the run."""
    found = timing and re.search(pattern, timing.output, re.M)
    if found:
        optimum, (lower, upper) = Decimal(found[1]), map(Decimal, ours.bounds)
        margin = TOLERANCE * (1 + abs(optimum))
        if not lower - margin <= optimum <= upper + margin:
            sys.exit(f"{row['file']}: a peer answers {optimum}, but maxcert has {ours.verdict}")
    return bool(found)


def _plain_copy(bench, row):
    """The peers get the file uncompressed, and an OPB file as an LP file."""
    source = INSTANCES / row["file"]
    suffix = Path(row["file"].removesuffix(".xz")).suffix
    if suffix == ".opb":
        write_formula(source, path := bench.folder / "plain.lp")
    else:
        stored, path = source.read_bytes(), bench.folder / f"plain{suffix}"
        path.write_bytes(lzma.decompress(stored) if source.suffix == ".xz" else stored)
    return path


def summary(lines):
    head = "Kind", "Files", "Certified", "HiGHS solves", "Time ÷ HiGHS's", "maxcert is slower on"
    head += "SCIP certifies", "With checking, ÷ SCIP's", "Check ÷ solve, over 1 s"
    kinds = {kind: [line for line in lines if line["kind"] == kind] for kind in KINDS}
    yield table(head, [[kind, *_figures(own)] for kind, own in kinds.items() if own])
    yield "The largest losses to HiGHS, in seconds:"
    losses = [line for line in lines if _total(line, "maxcert") > _total(line, "HiGHS")]
    losses.sort(key=lambda line: _total(line, "HiGHS") / _total(line, "maxcert"))
    cells = [
        [line["file"], "unfinished" if line["maxcert"] == "-" else line["maxcert"], line["HiGHS"]]
        for line in losses[:LOSSES_LISTED]
    ]
    yield table(("File", "maxcert", "HiGHS"), cells)


def _figures(lines):
    def count(name):
        return sum(_total(line, name) <= LIMIT for line in lines)

    against_highs = _ratios(lines, ["maxcert"], ["HiGHS"])
    slow = [line for line in lines if _total(line, "maxcert") > 1]
    return (
        len(lines),
        count("maxcert"),
        count("HiGHS"),
        _mean(against_highs),
        f"{sum(ratio > 1 for ratio in against_highs)} of {len(against_highs)}",
        count("SCIP"),
        _mean(_ratios(lines, ["maxcert", "check"], ["SCIP", "viprchk"])),
        _mean(_ratios(slow, ["check"], ["maxcert"])),
    )


def _total(line, *names):
    return sum(inf if line[name] == "-" else line[name] for name in names)


def _ratios(lines, above, below):
    pairs = [(_total(line, *above), _total(line, *below)) for line in lines]
    return [ours / theirs for ours, theirs in pairs if ours < inf and theirs < inf]


def _mean(ratios):
    return f"{geometric_mean(ratios):.2f} on {len(ratios)}" if ratios else None
