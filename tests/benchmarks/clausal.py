"""Checking SAT solvers' proofs, beside drat-trim and cake_lpr."""

import lzma
import shutil
import sys

import cnfgen

from tests.benchmarks.bench import table
from tests.support.corpus import INSTANCES

TIME_FACTOR, MEMORY_FACTOR = 1.5, 2  # The targets, against drat-trim.
LEAST_BYTES = 100e6  # of the large proof


def clausal(bench):
    for command in "cadical", "drat-trim", "cake_lpr":
        if not shutil.which(command):
            sys.exit(f"this suite needs {command} on the PATH")
    drat_rows, lrat_rows = [], []
    for cnf, drat, runs in (*_published(bench), 3), (*_large(bench), 1):
        theirs = _verified(bench, ["drat-trim", cnf, drat], runs)
        ours = _verified(bench, [bench.command, "check", cnf, drat], runs)
        time, memory = ours.seconds / theirs.seconds, ours.megabytes / theirs.megabytes
        bench.missed_target |= time > TIME_FACTOR or memory > MEMORY_FACTOR
        drat_rows.append([cnf.stem, _megabytes(drat), *ours[:2], *theirs[:2], time, memory])

        lrat = bench.folder / "trimmed.lrat"
        _verified(bench, [bench.command, "convert", cnf, drat, "-o", lrat], 1)
        ours = _verified(bench, [bench.command, "check", cnf, lrat], runs)
        theirs = _verified(bench, ["cake_lpr", cnf, lrat], 1)
        lrat_rows.append([cnf.stem, _megabytes(lrat), ours.seconds, theirs.seconds])
        if release := bench.arguments.release:
            earlier = _verified(bench, [release, "check", cnf, lrat], runs)
            bench.missed_target |= ours.seconds > earlier.seconds
            lrat_rows[-1].append(earlier.seconds)
    head = "DRAT", "MB", "maxcert s", "Memory MB", "drat-trim s", "Memory MB", "Time ÷", "Memory ÷"
    yield table(head, drat_rows)
    head = "LRAT", "MB", "maxcert s", "cake_lpr s", "Earlier release s"
    yield table(head[: len(lrat_rows[0])], lrat_rows)


def _published(bench):
    paths = [bench.folder / f"517-4-sbp.{suffix}" for suffix in ("cnf", "drat")]
    for path in paths:
        path.write_bytes(lzma.decompress((INSTANCES / f"proofs/{path.name}.xz").read_bytes()))
    return paths


def _large(bench):
    folder = (bench.arguments.proofs or bench.folder).resolve()
    cnf, drat = folder / "count-14-3.cnf", folder / "count-14-3.drat"
    if not (cnf.exists() and drat.exists()):
        cnf.write_text(cnfgen.CountingPrinciple(14, 3).to_dimacs())
        bench.time(["cadical", "-q", cnf, drat])
    if drat.stat().st_size < LEAST_BYTES:
        sys.exit(f"{drat} is smaller than {LEAST_BYTES:,.0f} bytes")
    return cnf, drat


def _verified(bench, words, runs):
    timing = bench.time(words, runs=runs)
    if timing is None or "s VERIFIED" not in timing.output:
        sys.exit(f"{' '.join(map(str, words))}: {timing.output if timing else 'out of time'}")
    return timing


def _megabytes(path):
    return path.stat().st_size / 1e6
