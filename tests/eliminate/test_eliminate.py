"""The engine against enumeration, with every certificate replayed by the checker."""

import random
from itertools import combinations, count, product

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checker.verdict import Outcome
from formats.formula import Formula
from formats.literal import at_least, at_most
from formats.weight import HARD
from tests.support import engines, oracle
from tests.support.generate import KINDS, formulas, random_formula

examples = settings(max_examples=60, deadline=None)


def proved(formula, **options):
    """The optimum that the checker accepts, or None for unsatisfiable, and the Run."""
    run, certificate = engines.prove(formula, "eliminate", **options)
    verdict = engines.verdict_of(formula, certificate)
    assert verdict.outcome in (Outcome.OPTIMUM, Outcome.UNSATISFIABLE), verdict
    words = [line.split()[0] for line in certificate.splitlines()[1:-1]]
    assert set(words) <= {b"resolve", b"merge", b"model"}
    assert words.count(b"resolve") == run.statistics["resolutions"]
    assert words.count(b"merge") == run.statistics["merges"]
    return verdict.optimum, run


@pytest.mark.parametrize("kind", KINDS)
@examples
@given(data=st.data())
def test_proves_the_optimum(kind, data):
    formula = data.draw(formulas(kind))
    assert proved(formula)[0] == oracle.optimum(formula)


@pytest.mark.parametrize("kind", KINDS)
@examples
@given(data=st.data())
def test_any_order_or_start_of_one_gives_the_optimum(kind, data):
    formula = data.draw(formulas(kind))
    order = data.draw(st.permutations(range(1, formula.variables + 1)))
    order = order[: data.draw(st.integers(0, len(order)))]
    assert proved(formula, order=order)[0] == oracle.optimum(formula)
