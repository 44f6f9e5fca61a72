"""Released certificates keep their verdicts for good. Add to tests/frozen; change nothing."""

import csv
from pathlib import Path

import pytest

import checker
from formats import read_formula
from formats.proofs import steps
from formats.proofs.certificate import read_steps
from formats.values.weight import cost_text
from tests.forgery.judge import Truth

FOLDER = Path(__file__).parents[2] / "frozen"
ROWS = [
    row | {name: f"{table.parent.name}/{row[name]}" for name in ("formula", "certificate")}
    for table in sorted(FOLDER.glob("v*/verdicts.tsv"))
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
]
WAYS = {
    "reference": {"replay": "reference"},
    "fast": {"replay": "fast"},
    "jobs": {"replay": "fast", "jobs": 2},
    "semantic": {"semantic": True},
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["certificate"])
def test_verdict(row, way):
    formula = read_formula(FOLDER / row["formula"])
    verdict = checker.check(formula, FOLDER / row["certificate"], **WAYS[way])
    detail = map(cost_text, (verdict.lower, verdict.upper)) if verdict else [verdict.refusal.line]
    assert " ".join(map(str, [verdict.outcome, *detail])) == row["verdict"], verdict.refusal
    assert Truth(formula).allows(verdict)


def test_the_valid_samples_use_every_step():
    used = set()
    for row in ROWS:
        if not row["verdict"].startswith("refused"):
            lines = enumerate((FOLDER / row["certificate"]).read_bytes().splitlines(), 1)
            used |= {type(step) for _, step in read_steps(row["certificate"], lines)}
    assert used == set(steps.Step.__args__)
    assert {FOLDER / row["certificate"] for row in ROWS} == set(FOLDER.glob("*/*.mcert"))
