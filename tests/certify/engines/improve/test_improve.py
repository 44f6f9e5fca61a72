import random
from itertools import islice

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certify
from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run
from certify.engines.common.writer import StepWriter
from certify.engines.improve import methods
from formats import Formula, at_least, at_most
from formats.values.weight import HARD
from tests.support.engines import certified, prove
from tests.support.generate import KINDS, formulas, max_k_sat, pigeonhole, random_formula
from tests.support.oracle import optimum


def workshop_for(formula):
    run = Run(formula, StepWriter(None))
    return run, methods.LocalSearchState(run, OrderEncoding(formula, lambda: None))


@given(st.sampled_from(KINDS).flatmap(formulas))
@settings(max_examples=60, deadline=None)
def test_it_reaches_the_optimum_and_writes_no_step(formula):
    run, _ = prove(formula, "improve")
    assert formula.cost(run.cost) == optimum(formula)
    assert run.proof.enabled and run.proof.size() == 0


@pytest.mark.parametrize("kind", KINDS)
def test_each_method_finds_models_and_each_is_feasible_and_better(kind, monkeypatch):
    monkeypatch.setattr(methods, "SLICE_WORK", 50)
    feasible = 0
    for seed in range(10):
        formula = attrs.evolve(random_formula(random.Random(seed), kind, 12, 50), top=HARD)
        has_model = certify.solve(formula, engine="cores").model is not None
        feasible += has_model
        for index in range(7):
            run, state = workshop_for(formula)
            for method in [*state.walks(), *state.sat_methods()][index : index + 1]:
                for _, model in islice(method(2000), 30):
                    assert model is None or run.lower is HARD or run.offer(model)
                assert (run.model is not None) == has_model, (seed, index)
    assert feasible


@pytest.mark.parametrize("seed", range(4))
def test_repair_alone_ends_at_the_optimum(seed):
    formula = max_k_sat(seed, 3, 60, 80, heaviest=9, hard=200)
    run, state = workshop_for(formula)
    for _, model in state.sat_methods()[1](1):
        assert model is None or run.offer(model)
    assert run.cost == certify.solve(formula, engine="cores").optimum


def test_a_trapped_repair_starts_afresh_and_the_run_keeps_its_model():
    """One pigeon of 14 stays out, which short attempts can neither mend nor prove."""
    placed, apart = pigeonhole(13)
    formula = Formula.from_clauses(hard=apart, soft=[(1, row) for row in placed])
    run, state = workshop_for(formula)
    for is_first in True, False:
        slices = state.sat_methods()[0](1)
        assert {run.offer(model) for _, model in slices if model is not None} == {is_first}
        assert state.trapped
        state.start_afresh()
    assert run.cost == 1


def test_a_move_takes_a_variable_to_any_value():
    """Each step towards the far end costs more, so moves by one threshold never get there."""
    slope = [(1000, [at_most(1, value), at_least(1, 200)]) for value in range(199)]
    formula = Formula.from_clauses(soft=[*slope, (1, [at_least(1, 200)])], ranges={1: (0, 200)})
    run, state = workshop_for(formula)
    _, model = next(state.walks()[1](8))
    assert run.cost_of(model) == 0


def test_huge_weights_only_guide_it(tmp_path):
    formula = Formula.from_clauses(hard=[[1, 2]], soft=[(2**90, [-1]), (2**200, [-2])])
    result = certified(formula, tmp_path, engine="improve")
    assert (result.status, result.cost, result.lower) == (certify.Status.SATISFIABLE, 2**90, 0)
