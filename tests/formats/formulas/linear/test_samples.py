"""Each small file has a trap that some program falls into. They are solved and checked here."""

from decimal import Decimal
from pathlib import Path

import pytest

import certify
import checker
from formats import FormatError, read_formula

INPUTS = Path(__file__).parent / "inputs"
RESULTS = {
    "product-mix.lp": (Decimal("1940.5"), None),
    "product-mix-pulp.mps": (Decimal("1940.5"), ":1: the objective is maximised"),
    "shift-cover.lp": (1227, None),
    "under-over.lp": (300, None),
    "indicator.lp": (18, None),
    "ranges.mps": (23, "'r' has no bound"),
    "marker-default.mps": (-1, ":7: the integer column 'p' has no bound"),
    "thirds.lp": (4, None),
    "negated.opb": (1, None),
    "soft.wbo": (3, None),
    "parity.lp": (None, None),
}
REFUSALS = {
    "continuous.lp": ":3: the variable 'litres' is continuous.*`Generals`",
    "no-finite-optimum.lp": ":3: the variable 'a' needs an upper bound",
}


def test_every_sample_has_a_result():
    assert {path.name for path in INPUTS.iterdir()} == {*RESULTS, *REFUSALS}


@pytest.mark.parametrize("name", RESULTS)
def test_the_optimum_is_certified(name, tmp_path):
    optimum, warning = RESULTS[name]
    formula = read_formula(INPUTS / name)
    assert [warning in text for text in formula.warnings] == ([True] if warning else [])
    certify.solve(formula, certificate=tmp_path / "proof")
    verdict = checker.check(INPUTS / name, tmp_path / "proof")
    outcome = checker.Outcome.UNSATISFIABLE if optimum is None else checker.Outcome.OPTIMUM
    assert (verdict.outcome, verdict.upper) == (outcome, optimum)


@pytest.mark.parametrize("name", REFUSALS)
def test_the_variable_at_fault_is_named(name):
    with pytest.raises(FormatError, match=REFUSALS[name]):
        read_formula(INPUTS / name)
