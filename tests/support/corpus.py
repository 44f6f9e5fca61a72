"""The outside instances with known optima, found through MAXCERT_CORPUS.

The variable may name several folders. The tests read the first, and the benchmarks search them all.
"""

import csv
import os
from decimal import Decimal
from pathlib import Path

import pytest

_ROOTS = map(Path, os.environ.get("MAXCERT_CORPUS", "no corpus").split(os.pathsep))
FOLDERS = [root / "instances" if (root / "instances").is_dir() else root for root in _ROOTS]
INSTANCES = FOLDERS[0]


def needs_corpus(test):
    absent = pytest.mark.skipif(not INSTANCES.is_dir(), reason="MAXCERT_CORPUS is not set")
    return pytest.mark.long(absent(test))


def rows(listing="optima.tsv"):
    if not INSTANCES.is_dir():
        return []
    with open(INSTANCES / listing, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def solved_rows():
    return [row for row in rows() if row["optimum"] not in ("unknown", "REFUSE")]


def known_optimum(row):
    """None for an unsatisfiable formula."""
    return None if row["optimum"] == "UNSAT" else Decimal(row["optimum"])
