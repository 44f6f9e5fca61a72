"""Formulas with rows, for every engine but `linear`, and for `auto`."""

import os
import random
from contextlib import nullcontext
from itertools import count

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certify
from certify import Status
from certify.cubes import division
from certify.engines.common.rows import restating
from certify.engines.common.run import EngineError
from certify.engines.common.suitability import Shape
from certify.engines.cores import internal_solver, polishing, rows, shortfalls, turns
from certify.portfolio import entrants
from certify.solving.compaction import Compaction
from formats import at_least
from formats.errors import FileError
from formats.limits import UNBOUNDED
from formats.values.formula import Objective
from formats.values.row import Row
from formats.values.weight import HARD
from tests.support.engines import WorkersInTurn, certified, prove, verdict_of
from tests.support.rows import optimum_by_enumeration, random_row_formula, with_rows

BIT, OPEN, FREE = (0, 1), (0, UNBOUNDED), (-UNBOUNDED, UNBOUNDED)
randoms = st.randoms(use_true_random=False)


def proved(formula, engine, **options):
    run, certificate = prove(formula, engine, **options)
    verdict = verdict_of(formula, certificate)
    assert verdict, f"{verdict.refusal}\n{certificate.decode()}"
    return run, verdict


def is_right(formula, engine, **options):
    verdict = proved(formula, engine, **options)[1]
    return verdict.outcome != "bounds" and verdict.optimum == optimum_by_enumeration(formula)


def after(polls):
    calls = count()
    return lambda: next(calls) >= polls


def disguised(rng, largest, variables=5, clauses=8):
    """Hard and soft clauses on Booleans and on general integers, written as rows."""
    lows = [rng.randint(-4, 1) for _ in range(variables)]
    ranges = [rng.choice((BIT, (low, low + 1), (low, low + 3))) for low in lows]
    made = []
    for _ in range(clauses):
        weight = HARD if rng.random() < 0.3 else rng.randint(1, 9)
        terms, bound = [], 1
        for x in rng.sample(range(1, variables + 1), rng.randint(1, 3)):
            (low, high), sign = ranges[x - 1], rng.choice((1, -1))
            coefficient = sign * rng.randint(1, largest)
            if rng.random() < 0.3:
                terms.append((coefficient, at_least(x, rng.randint(low + 1, high))))
                bound += min(0, coefficient)
            else:
                terms.append((coefficient, x))
                bound += coefficient * (low if sign > 0 else high)
        made.append((weight, terms, bound))
    return with_rows(ranges, made, soft=[(2, [1])], objective=Objective(rng.random() < 0.5, 7))


def with_short_misses(formula):
    """`cores` counts a shortfall unit by unit, so the soft rows keep only small coefficients."""

    def is_short(row):
        return abs(row.bound) + sum(abs(coefficient) for coefficient, _ in row.terms) < 300

    kept = tuple(each for each in formula.rows if each.weight is HARD or is_short(each.row))
    return attrs.evolve(formula, rows=kept)


def roster(seed, nurses=6, days=7):
    """Each day has a demand, and each missing or spare nurse costs. Nobody works 4 days running."""
    rng, works = (
        random.Random(seed),
        [range(n * days + 1, (n + 1) * days + 1) for n in range(nurses)],
    )
    made = [(HARD, [(-1, x) for x in week], -4) for week in works]
    made += [(HARD, [(-1, x) for x in w[d : d + 4]], -3) for w in works for d in range(days - 3)]
    for day in range(days):
        demand, spare = rng.randint(2, nurses), nurses * days + day + 1
        made.append((10, [(1, week[day]) for week in works], demand))
        made.append((HARD, [(1, spare), *((-1, week[day]) for week in works)], -demand))
        made.append((3, [(-1, spare)], 0))
    wishes = [(rng.randint(1, 4), [rng.choice((x, -x))]) for week in works for x in week]
    return with_rows([BIT] * nurses * days + [OPEN] * days, made, soft=wishes)


@pytest.mark.parametrize("engine", ["search", "eliminate", "cores"])
@settings(max_examples=30, deadline=None)
@given(rng=randoms, largest=st.sampled_from([1, 9, 2**70]), resolved=st.integers(0, 3))
def test_clauses_in_disguise_agree_with_enumeration(engine, rng, largest, resolved):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(restating, "MOST_RESOLVED", resolved)
        assert is_right(disguised(rng, largest), engine)


@pytest.mark.parametrize("engine", ["search", "eliminate"])
def test_any_other_row_is_declined_by_its_number(engine):
    formula = with_rows([BIT] * 3, [(HARD, [(1, 1)], 1), (HARD, [(1, 1), (1, 2), (1, 3)], 2)])
    with pytest.raises(certify.EngineError, match="row 2 is not a clause; try the engine linear"):
        certify.solve(formula, engine=engine)


def test_disguised_clauses_are_searched_in_cubes_and_resumed(monkeypatch, tmp_path):
    monkeypatch.setattr(division, "open_workers", lambda *given: nullcontext(WorkersInTurn(*given)))
    formula, resume = disguised(random.Random(1), 9, variables=6, clauses=30), tmp_path / "cubes"
    for _ in range(2):
        assert certified(formula, tmp_path, resume=resume).optimum == optimum_by_enumeration(
            formula
        )
    with pytest.raises(FileError, match="another formula"):
        certify.solve(attrs.evolve(formula, rows=formula.rows[1:]), resume=resume)


@pytest.mark.parametrize("engine", ["search", "eliminate", "cores"])
def test_a_variable_with_no_lower_bound_gets_a_value_near_zero(engine):
    formula = with_rows([FREE, FREE], [(HARD, [(-2, 1)], 7)], soft=[(1, [-2])])
    assert list(proved(formula, engine)[1].model) == [-4, 0]


@pytest.mark.parametrize("largest", [3, 40, 2**70])
@settings(max_examples=60, deadline=None)
@given(rng=randoms, lazily=st.booleans(), by_cadical=st.booleans())
def test_cores_agrees_with_enumeration(largest, rng, lazily, by_cadical):
    with pytest.MonkeyPatch.context() as patch:
        if by_cadical:
            patch.setattr(turns, "INTERNAL_CONFLICTS", 0)
        if lazily:
            patch.setattr(rows, "FIRST_STEPS", 1)
            patch.setattr(shortfalls, "FIRST_ATOMS", 1)
        assert is_right(with_short_misses(random_row_formula(rng, largest)), "cores")


def planted(rng, variables=14):
    """Too large to enumerate, and tight enough around a hidden model to cause conflicts."""
    lows = [rng.randint(-9, 3) for _ in range(variables)]
    ranges = [rng.choice((BIT, BIT, (low, low + 4), (low, low + 90))) for low in lows]
    hidden, made = [None, *(rng.randint(*each) for each in ranges)], []
    for _ in range(variables):
        chosen = rng.sample(range(1, variables + 1), rng.randint(2, 6))
        terms = [
            (rng.choice((-7, -3, -1, 1, 2, 5)), x if rng.random() < 0.7 else at_least(x, hidden[x]))
            for x in chosen
        ]
        reached = Row(tuple(terms), 0).total(hidden)
        if rng.random() < 0.3:
            made.append((rng.randint(1, 5), terms, reached + rng.randint(0, 9)))
        else:
            made.append((HARD, terms, reached - rng.randint(0, 2)))
            made.append((HARD, [(-a, x) for a, x in terms], -reached - rng.randint(0, 6)))
    wishes = [(rng.randint(1, 9), [at_least(x, hidden[x] + 1)]) for x in range(1, variables + 1)]
    return with_rows(ranges, made, soft=wishes)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(int(os.environ.get("MAXCERT_ROW_SEEDS", 24))))
def test_cores_agrees_with_linear_on_larger_formulas(seed, monkeypatch):
    """The low limits bring in CaDiCaL, the polisher and the forgetting of lemmas."""
    monkeypatch.setattr(turns, "INTERNAL_CONFLICTS", (3000, 0, 5)[seed % 3])
    monkeypatch.setattr(polishing, "FIRST_CONFLICTS", 5)
    monkeypatch.setattr(internal_solver, "LOG_CELLS", (1 << 24, 500)[seed % 2])
    formula = planted(random.Random(seed))
    verdict = proved(formula, "cores")[1]
    assert verdict.outcome == "optimum" and verdict.optimum == proved(formula, "linear")[1].optimum


def test_cores_tells_apart_sums_that_differ_in_the_last_of_seventy_bits():
    sizes = [2**70 + extra for extra in (5, 1, 4, 2, 3, 0)]
    row = HARD, [(-size, x) for x, size in enumerate(sizes, 1)], -(3 * 2**70 + 5)
    formula = with_rows(
        [BIT] * 6, [row], soft=[(size % 7 + 1, [x]) for x, size in enumerate(sizes, 1)]
    )
    run, verdict = proved(formula, "cores")
    assert run.statistics["refinements"] and verdict.optimum == optimum_by_enumeration(formula)


WIDE = [
    ([OPEN] * 2, [(HARD, [(3, 1), (7, 2)], 100), (5, [(-1, 1)], 0), (11, [(-1, 2)], 0)], 158),
    ([FREE], [(2, [(1, 1)], 10), (3, [(-2, 1)], -9)], 12),
    ([OPEN], [(HARD, [(1, at_least(1, 500))], 1), (1, [(-1, 1)], 0)], 500),
    ([(0, 10**9)], [(HARD, [(33333333, 1)], 10**8), (1, [(-1, 1)], 0)], 4),
    # The values that matter lie far from 0, and from both ends.
    (
        [(-(10**6), 10**6), OPEN, BIT],
        [
            (HARD, [(1, 1), (1, 2)], -400_000),
            (HARD, [(-1, 1), (-1, 2)], 400_000),
            (HARD, [(1, 2), (10, 3)], 123_456),
            (HARD, [(1, 1)], -523_450),
            (6, [(-1, 3)], 0),
        ],
        6,
    ),
]


@pytest.mark.parametrize(("ranges", "made", "optimum"), WIDE)
def test_cores_takes_open_and_wide_ranges(ranges, made, optimum):
    assert proved(with_rows(ranges, made), "cores")[1].optimum == optimum


@pytest.mark.parametrize(("ranges", "made", "optimum"), WIDE)
def test_improve_takes_open_and_wide_ranges(ranges, made, optimum):
    assert proved(with_rows(ranges, made), "improve", should_stop=after(12))[1].cost == optimum


@pytest.mark.parametrize(
    ("made", "cause"),
    [
        ([(HARD, [(1, 1)], 5 * 10**9)], "variable 1 has too many values"),
        ([(HARD, [(1, 1), (-1, 2)], 1), (HARD, [(-1, 1), (1, 2)], 0)], "has too many values"),
        ([(HARD, [(1, 1), (1, 2)], 10**6), (1, [(-1, 1), (-1, 2)], 0)], "has too many values"),
    ],
)
def test_cores_declines_what_it_would_have_to_count_through(made, cause, monkeypatch):
    for module in rows, shortfalls:
        monkeypatch.setattr(module, "MOST_THRESHOLDS", 100)
    with pytest.raises(EngineError, match=cause):
        prove(with_rows([OPEN, OPEN], made), "cores")


def test_cores_keeps_its_rows_when_it_forgets_its_lemmas(monkeypatch):
    optimum = proved(roster(2), "linear")[1].optimum
    monkeypatch.setattr(internal_solver, "LOG_CELLS", 50)
    assert proved(roster(2), "cores")[1].optimum == optimum


@pytest.mark.parametrize("engine", ["cores", "improve", "search", "eliminate"])
def test_a_stop_at_any_point_certifies_true_bounds(engine):
    takes_rows = engine in ("cores", "improve")
    formula = roster(2) if takes_rows else disguised(random.Random(3), 9, 12, 25)
    optimum = proved(formula, "cores")[1].optimum
    for polls in 0, 1, 2, 4, 8, 16:
        verdict = proved(formula, engine, should_stop=after(polls))[1]
        assert verdict.lower is None or verdict.lower <= optimum
        assert verdict.upper is None or verdict.upper >= optimum


@settings(max_examples=60, deadline=None)
@given(rng=randoms, largest=st.sampled_from([3, 40, 2**70]))
def test_improve_offers_only_true_models(rng, largest):
    formula = random_row_formula(rng, largest)
    run, verdict = proved(formula, "improve", should_stop=after(3))
    assert verdict.cost == formula.value(run.cost)
    assert run.cost >= formula.cost_at(optimum_by_enumeration(formula))


def test_improve_claims_no_bound_from_a_row_that_cannot_hold(tmp_path):
    formula = with_rows([BIT], [(HARD, [(1, 1)], 2)])
    assert certified(formula, tmp_path, engine="improve").status is Status.UNKNOWN
    assert certified(formula, tmp_path).status is Status.UNSATISFIABLE


@pytest.mark.long
def test_improve_finds_most_optima_of_small_formulas():
    rng = random.Random(0)
    formulas = [random_row_formula(rng) for _ in range(60)]
    found = [prove(each, "improve", should_stop=after(6))[0].cost for each in formulas]
    optima = [each.cost_at(optimum_by_enumeration(each)) for each in formulas]
    assert sum(map(lambda one, other: one == other, found, optima)) >= 58


@settings(max_examples=20, deadline=None)
@given(rng=randoms, largest=st.sampled_from([3, 40, 2**70]), clauses=st.booleans())
def test_auto_agrees_with_enumeration(rng, largest, clauses, tmp_path_factory):
    formula = (disguised if clauses else random_row_formula)(rng, largest)
    result = certified(formula, tmp_path_factory.mktemp("auto"))
    assert result.status in (Status.OPTIMUM, Status.UNSATISFIABLE)
    assert result.optimum == optimum_by_enumeration(formula)


def pigeons(count, holes, soft=()):
    places = [range(each * holes + 1, (each + 1) * holes + 1) for each in range(count)]
    made = [(HARD, [(1, x) for x in own], 1) for own in places]
    made += [(HARD, [(-1, own[hole]) for own in places], -1) for hole in range(holes)]
    return with_rows([BIT] * count * holes, made, soft=soft)


def covering(sets=60):
    rng, variables = random.Random(0), range(1, sets + 1)
    made = [(HARD, [(1, x) for x in rng.sample(variables, 6)], 1) for _ in variables]
    return with_rows([BIT] * sets, made, soft=[(1, [-x]) for x in variables])


@pytest.mark.parametrize(
    ("formula", "favourite", "others"),
    [
        (pigeons(4, 4), "cores", {"linear", "improve"}),
        (pigeons(4, 4, [(x, [-x]) for x in range(1, 17)]), "linear", {"cores", "improve"}),
        (covering(), "linear", {"search", "cores", "improve"}),
        (disguised(random.Random(0), 9), "eliminate", {"search", "cores", "linear", "improve"}),
    ],
    ids=["no objective", "assignment", "covering", "narrow clauses"],
)
def test_auto_chooses_by_the_shape(formula, favourite, others):
    alone = entrants.Division(division.Division(), shared=False)
    first, *rest = (each.name for each in entrants.suitable(Shape(formula, lambda: False), alone))
    assert (first, set(rest)) == (favourite, others)


@pytest.mark.long
def test_engines_share_a_maximised_objective_and_repeat_their_run(tmp_path):
    """`cores` is the favourite here but cannot count, so the others must finish the work."""
    wishes = [(1 + x % 3, [x]) for x in range(1, 133, 4)]
    base = pigeons(12, 11)
    pairs = [[-x, -x - 1] for own in range(0, 132, 11) for x in range(own + 1, own + 11)] * 2
    softened = [(50 if n < 12 else HARD, *each.row) for n, each in enumerate(base.rows)]
    formula = with_rows([BIT] * 132, softened, pairs, wishes, objective=Objective(True, 1000))
    texts = []
    for _ in range(2):
        result = certified(formula, tmp_path)
        texts.append((tmp_path / "p.mcert").read_bytes())
    assert any("auto ran cores" in note and "kept linear" in note for note in result.notes)
    assert result.optimum == proved(formula, "linear")[1].optimum and texts[0] == texts[1]


@pytest.mark.parametrize("engine", ["cores", "search", "eliminate", "linear", "auto"])
def test_unused_variables_are_left_out_of_rows_too(engine, tmp_path):
    far = 150_000
    made = [(HARD, [(2, 7), (3, at_least(far, 1))], 1), (4, [(-1, 7)], 0), (3, [(-1, far)], 0)]
    made += [(HARD, [(1, 7), (1, 9), (1, far)], 2)] * (engine not in ("search", "eliminate"))
    formula = attrs.evolve(with_rows([], made), variables=far + 5)
    assert Compaction(formula, True).formula.variables <= 4
    assert certified(formula, tmp_path, engine=engine).optimum == 3
