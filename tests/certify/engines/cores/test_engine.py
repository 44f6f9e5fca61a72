import io
import itertools
import random

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import formats
from certify.engines import cores
from certify.engines.common.run import EngineError, Run
from certify.engines.common.writer import StepWriter
from certify.engines.cores import (
    cadical,
    components,
    driver,
    internal_solver,
    minimising,
    objective,
    polishing,
    turns,
)
from formats import Formula, at_least, at_most
from formats.values.weight import HARD
from tests.support import corpus, generate, oracle
from tests.support.engines import prove, verdict_of


def certified(formula, **options):
    """Proves the formula. The checker must accept the conclusion, which has the run's bounds."""
    run, certificate = prove(formula, "cores", **options)
    verdict = verdict_of(formula, certificate)
    assert verdict.refusal is None, verdict.refusal
    return run, certificate


def optimum_of(formula, **options):
    run, _ = certified(formula, **options)
    assert run.finished
    return formula.cost(run.cost)


def unlogged_optimum_of(formula):
    run = Run(formula, StepWriter(None))
    cores.prove(run)
    assert run.finished
    assert "lemmas written" not in run.statistics
    return formula.cost(run.cost)


def random_clause(rng, variables, length):
    return [rng.choice((x, -x)) for x in rng.sample(range(1, variables + 1), length)]


def larger(seed):
    """A graph's independent sets, with random hard and soft clauses beside them."""
    rng = random.Random(seed)
    variables, heaviest = 36, rng.choice((1, 5, 1000))
    hard = [[-x for x in rng.sample(range(1, variables + 1), 2)] for _ in range(45)]
    hard += [random_clause(rng, variables, 3) for _ in range(20)]
    soft = [[x] for x in range(1, variables + 1)]
    soft += [random_clause(rng, variables, 2) for _ in range(70)]
    return hard, [(rng.randint(1, heaviest), clause) for clause in soft]


def larger_formula(seed):
    hard, soft = larger(seed)
    return Formula.from_clauses(hard=hard, soft=soft)


def rc2_optimum(hard, soft):
    wcnf = WCNF()
    wcnf.extend(hard)
    for weight, clause in soft:
        wcnf.append(list(clause), weight=weight)
    with RC2(wcnf, adapt=True, exhaust=True, minz=True) as solver:
        return None if solver.compute() is None else solver.cost


def stop_at(poll):
    polls = itertools.count()
    return lambda: next(polls) >= poll


@pytest.mark.parametrize("kind", generate.KINDS)
@settings(max_examples=60, deadline=None)
@given(data=st.data())
def test_agrees_with_enumeration(kind, data):
    formula = data.draw(generate.formulas(kind))
    assert optimum_of(formula) == unlogged_optimum_of(formula) == oracle.optimum(formula)


@pytest.mark.parametrize("kind", generate.KINDS)
def test_starts_from_any_given_model(kind):
    rng = random.Random(kind)
    for _ in range(25):
        formula = generate.random_formula(rng, kind)
        model = rng.choice(list(oracle.assignments(formula)))
        assert optimum_of(formula, model=model) == oracle.optimum(formula)


def test_every_technique_is_used_and_certified():
    used = set()
    for seed in range(8):
        formula = larger_formula(seed)
        run, _ = certified(formula)
        assert run.finished
        assert formula.cost(run.cost) == rc2_optimum(*larger(seed)) == unlogged_optimum_of(formula)
        used |= {name for name, count in run.statistics.items() if count > (name == "strata")}
    assert used >= {
        "strata",
        "hardened",
        "literals minimised away",
        "at-most-one groups",
        "disjoint cores",
    }


@pytest.mark.parametrize("seed", range(6))
def test_a_minimum_model_is_sought_one_core_at_a_time(seed, monkeypatch):
    monkeypatch.setattr(driver, "FEWEST_CAREFUL_ATOMS", 0)
    rng = random.Random(seed)
    hard = [[abs(x) for x in random_clause(rng, 40, 5)] for _ in range(60)]
    hard += [random_clause(rng, 40, 3) for _ in range(70)]
    soft = [(3, [-x]) for x in range(1, 41)]
    run, _ = certified(Formula.from_clauses(hard=hard, soft=soft))
    assert run.finished and run.cost == rc2_optimum(hard, soft)
    assert run.statistics["literals minimised away"] and "disjoint cores" not in run.statistics


def test_a_core_that_was_not_minimised_is_exhausted(monkeypatch):
    monkeypatch.setattr(minimising, "QUICK_FAILURES", 0)
    # Propagation shows that one of four fails. That two do takes a search through 5 and 6.
    triples = itertools.combinations([-1, -2, -3, -4], 3)
    hidden = [[*triple, x, y] for triple in triples for x in (5, -5) for y in (6, -6)]
    soft = [(1, [x]) for x in range(1, 5)]
    formula = Formula.from_clauses(hard=[[-1, -2, -3, -4], *hidden], soft=soft)
    run, _ = certified(formula, model=[0] * 6)
    assert (run.finished, run.cost) == (True, 2)
    assert run.statistics["bounds exhausted"] == 1


def test_an_at_most_one_group_needs_no_search_for_its_cores():
    hard = [[-a, -b] for a, b in itertools.combinations(range(1, 21), 2)]
    formula = Formula.from_clauses(hard=hard, soft=[(100 + x, [x]) for x in range(1, 21)])
    run, _ = certified(formula)
    assert run.cost == sum(range(101, 120))
    assert run.statistics["at-most-one groups"] == 1
    assert "disjoint cores" not in run.statistics


@pytest.mark.parametrize("seed", range(4))
def test_cadical_can_take_over_every_sat_call(seed, monkeypatch):
    monkeypatch.setattr(turns, "INTERNAL_CONFLICTS", 0)
    monkeypatch.setattr(cadical, "FIRST_CONFLICTS", 1)
    formula = larger_formula(seed)
    assert optimum_of(formula) == unlogged_optimum_of(formula) == rc2_optimum(*larger(seed))


@pytest.mark.parametrize("seed", range(4))
def test_the_internal_solver_can_forget_its_lemmas_between_any_two_cores(seed, monkeypatch):
    monkeypatch.setattr(internal_solver, "LOG_CELLS", 0)
    run, certificate = certified(larger_formula(seed))
    assert run.cost == rc2_optimum(*larger(seed)) and b"\ndelete " in certificate


@pytest.mark.parametrize("kind", generate.KINDS)
def test_independent_parts_are_solved_one_at_a_time(kind, monkeypatch):
    monkeypatch.setattr(components, "SMALLEST_GROUP", 1)
    rng, parts = random.Random(kind), 0
    for _ in range(30):
        formula = generate.random_formula(rng, kind, variables=5, clauses=rng.randint(2, 7))
        model = rng.choice([None, rng.choice(list(oracle.assignments(formula)))])
        run, _ = certified(formula, model=model)
        assert run.finished and formula.cost(run.cost) == oracle.optimum(formula)
        parts += run.statistics.get("parts", 0)
    assert parts > 5


@pytest.mark.parametrize("seed", range(3))
def test_polishing_finds_models_and_leaves_the_proof_valid(seed, monkeypatch):
    plain, _ = certified(larger_formula(seed))
    monkeypatch.setattr(polishing, "FIRST_CONFLICTS", 0)
    wandered, wander = [], polishing.Polisher._wander
    monkeypatch.setattr(polishing.Polisher, "_wander", lambda *each: wandered.append(wander(*each)))
    polished, _ = certified(larger_formula(seed))
    assert polished.finished and polished.cost == plain.cost
    assert wandered


@pytest.mark.parametrize("seed", range(4))
def test_the_solvers_can_take_turns_on_every_question(seed, monkeypatch):
    monkeypatch.setattr(turns, "INTERNAL_CONFLICTS", 0)
    monkeypatch.setattr(turns, "CADICAL_CONFLICTS", 2)
    monkeypatch.setattr(cadical, "FIRST_CONFLICTS", 1)
    monkeypatch.setattr(polishing, "FIRST_CONFLICTS", 0)
    assert optimum_of(larger_formula(seed)) == rc2_optimum(*larger(seed))


def test_copies_of_a_formula_take_no_more_questions_each(monkeypatch):
    monkeypatch.setattr(components, "SMALLEST_GROUP", 1)
    hard, soft = larger(3)

    def copies(count):
        def moved(clause, copy):
            return [x + 1000 * copy * (1 if x > 0 else -1) for x in clause]

        return Formula.from_clauses(
            hard=[moved(clause, copy) for copy in range(count) for clause in hard],
            soft=[(w, moved(clause, copy)) for copy in range(count) for w, clause in soft],
        )

    (one, _), (five, _) = certified(copies(1)), certified(copies(5))
    assert five.cost == 5 * one.cost and five.statistics["parts"] >= 5
    assert five.statistics["SAT calls"] < 10 * one.statistics["SAT calls"]


def test_every_part_hardens_its_heavy_clauses_and_not_only_the_last(monkeypatch):
    monkeypatch.setattr(components, "SMALLEST_GROUP", 1)
    hard, soft = [], []
    for a, b, c in (range(first, first + 3) for first in range(1, 16, 3)):
        hard += [[-a, b, c]]
        soft += [(100, [a]), (1, [-b]), (1, [-c])]
    run, _ = certified(Formula.from_clauses(hard=hard, soft=soft))
    assert run.cost == 5 and run.statistics["hardened"] >= 5


def test_unsatisfiable_hard_clauses_give_a_trimmed_proof_with_deletions(monkeypatch):
    monkeypatch.setattr(turns, "INTERNAL_CONFLICTS", 0)
    placed, apart = generate.pigeonhole(7)
    run, certificate = certified(Formula.from_clauses(hard=apart + placed, soft=[(1, [1, 2])]))
    assert run.lower is HARD
    assert certificate.endswith(b"conclude unsatisfiable\n")
    assert b"relax" not in certificate
    assert b"\ndelete " in certificate
    assert run.statistics["hard SAT calls"] == 1


@pytest.mark.parametrize("seed", range(3))
def test_stops_at_any_poll_with_valid_bounds(seed):
    formula, best = larger_formula(seed), rc2_optimum(*larger(seed))
    lower_bounds = set()
    for poll in [*range(6), *range(6, 500, 37)]:
        run, _ = certified(formula, should_stop=stop_at(poll))
        assert run.finished or run.lower <= best <= run.cost
        assert poll < 4 or run.model is not None
        lower_bounds.add(run.lower)
    assert len(lower_bounds) > 3


def test_stops_while_it_writes_lemmas(monkeypatch):
    monkeypatch.setattr(turns, "INTERNAL_CONFLICTS", 10**9)
    placed, apart = generate.pigeonhole(7)
    formula = Formula.from_clauses(hard=apart, soft=[(1, row) for row in placed])
    sink = io.BytesIO()
    run = Run(formula, StepWriter(sink), lambda: run.proof.size() > 10_000)
    cores.prove(run)
    assert run.statistics["lemmas written"] == 2000
    assert run.checkpoint.size == 0


def test_stops_while_it_encodes():
    formula = Formula.from_clauses(soft=[(1, [1, 2])] * 70_000)
    run, certificate = prove(formula, "cores", should_stop=lambda: True)
    assert certificate == b"maxcert 1\nconclude bounds 0 inf\n"
    assert not run.statistics


@pytest.mark.parametrize("scale", [2**62, 2**64 + 1, 10**300])
def test_weights_of_any_size(scale):
    hard, soft = larger(1)
    formula = Formula.from_clauses(hard=hard, soft=[(w * scale, clause) for w, clause in soft])
    assert optimum_of(formula) == rc2_optimum(hard, soft) * scale


@pytest.mark.parametrize(
    ("hard", "soft", "optimum"),
    [
        ([], [], 0),
        ([[]], [(1, [1])], None),
        ([], [(3, []), (0, [1]), (2, [-1]), (5, [2, -2])], 3),
        ([[-1]], [(2, [1]), (3, [1, 1]), (4, [1])], 9),
        ([], [(2, [1]), (3, [-1])], 2),
        ([[-1], [-2]], [(2, [1, 2]), (2, [1, 2])], 4),
        ([[-900_000, -7]], [(2, [7]), (3, [900_000])], 2),
    ],
)
def test_degenerate_clauses(hard, soft, optimum):
    assert optimum_of(Formula.from_clauses(hard=hard, soft=soft)) == optimum


def test_only_the_thresholds_that_occur_are_encoded():
    soft = [(2, [at_most(1, -400_000)]), (3, [at_least(1, 5)]), (4, [at_most(1, 70_000)])]
    formula = Formula.from_clauses(soft=soft, ranges={1: (-499_999, 500_000)})
    run, certificate = certified(formula)
    assert run.cost == 2
    assert len(certificate) < 500


def test_a_bound_on_the_total_cost():
    formula, best = larger_formula(2), rc2_optimum(*larger(2))
    assert optimum_of(attrs.evolve(formula, top=best)) is None
    assert optimum_of(attrs.evolve(formula, top=best + 1)) == best


def test_a_core_too_large_for_a_sum_is_an_error(monkeypatch):
    monkeypatch.setattr(objective.limits, "RANGE_SIZE", 2)
    formula = Formula.from_clauses(hard=[[1, 2, 3]], soft=[(1, [-1]), (1, [-2]), (1, [-3])])
    run = Run(formula, StepWriter(None))
    monkeypatch.setattr(objective.Objective, "harden", lambda self, gap: 0)
    with pytest.raises(EngineError, match="a sum can count"):
        cores.prove(run)


QUICK = ("edge/", "as-found/", "wcsp/404", "wcsp/pedigree1", "wcsp/zebra", "wcsp/4queens")


def is_quick(row):
    if row["file"].startswith("application/"):
        return float(row["rc2_seconds"]) < 0.3
    return row["file"].startswith(QUICK)


@corpus.needs_corpus
@pytest.mark.parametrize(
    "row", [*filter(is_quick, corpus.solved_rows())], ids=lambda row: row["file"]
)
def test_corpus(row):
    formula = formats.read_formula(corpus.INSTANCES / row["file"])
    assert optimum_of(formula) == corpus.known_optimum(row)
