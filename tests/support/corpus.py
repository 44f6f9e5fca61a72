"""The outside instances with known optima, found through MAXCERT_CORPUS."""

import csv
import os
from decimal import Decimal
from pathlib import Path

import pytest

_ROOT = Path(os.environ.get("MAXCERT_CORPUS", "no corpus"))
INSTANCES = _ROOT / "instances" if (_ROOT / "instances").is_dir() else _ROOT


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
