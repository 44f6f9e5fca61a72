"""Every place where the compiled replay declines is reached, and leaves the state as it was."""

import random
from unittest.mock import patch

import pytest

from checker.fast.running import NAME
from checker.kernel.apply import apply
from checker.kernel.state import State
from formats import limits
from formats.proofs.certificate import read_steps
from tests.checker.fast import extremes
from tests.checker.fast.comparing import agreed, begun_again, layers, text_of
from tests.checker.fast.interpreted import decline_sites, interpreted
from tests.checker.fast.row_walks import EVERY_KIND, walk_of
from tests.checker.kernel.case import certificate
from tests.checker.kernel.cases import CASES

pytestmark = pytest.mark.long

# So small that right steps are declined at every stage of their work.
CRAMPED = [
    {"FEWEST_BUCKETS": 1, "LONGEST_SEARCH": 1, "SPARE_WORDS": 0},
    {"FEWEST_BUCKETS": 2, "LONGEST_SEARCH": 1, "SHORT": 1},
    {"FEWEST_BUCKETS": 16, "LONGEST_SEARCH": 0},
    {"LARGEST_SUM": 8, "SAFE_FACTOR": 0, "LARGEST_NORM": 6, "MOST_WIDE_DIGITS": 1},
    {"LARGEST_SUM": 40, "SAFE_FACTOR": 0, "INDEX": 3},
    {"INFINITE": 40, "LEARNED": 41},
    {"SCOPE_DEPTH": 2, "RANGE_SIZE": 2, "GAP_IN_ALL": 1, "GAP_FOR_EACH": 1},
]


def declines_cleanly(copy, formula, text):
    """Whether it declined. Either way, its state is the kernel's after the lines that it took."""
    try:
        machine = copy.machine.Machine(formula)
    except copy.layout.Declined:
        return True
    accepted = machine.run(1, text)
    state = State(formula)
    for _, step in read_steps("", enumerate(text[:accepted].splitlines(), 1)):
        apply(state, step)
    assert layers(copy.handover.export(machine, formula)) == layers(state), text[accepted:]
    return accepted < len(text)


def test_every_site_is_reached():
    copy = interpreted(LONGEST_SEARCH=3)
    with patch.object(extremes, "SOURCES", copy):
        crowded = list(extremes.crowded_scripts())
    cases = [(case.formula, case.script) for case in CASES.values()]
    for formula, script in [*cases, *extremes.scripts(), *crowded]:
        declines_cleanly(copy, formula, certificate(script).encode())
    declines_cleanly(copy, extremes.SMALL, b"maxcert 4\n")
    cramped = interpreted(INDEX=1, SCOPE_DEPTH=1)
    for script in "assume; weigh 1 5*1 5*1 5*1", "assume; assume 9{>= 0}":
        declines_cleanly(cramped, extremes.WIDE, certificate(script).encode())
    copy.reached |= cramped.reached
    assert copy.reached == decline_sites()


def test_the_checkers_agree_at_each_limit():
    for formula, script in extremes.scripts():
        agreed(formula, certificate(f"{script}; conclude bounds 0 inf"))


@pytest.mark.parametrize("script", extremes.MULTIPLYING)
def test_multipliers_of_any_size_need_no_second_start(script):
    for size in 2**58, 2**62, 2**124, 2**200:
        text = certificate(f"{script.format(size)}; conclude bounds 0 inf")
        verdict = agreed(extremes.SMALL, text)
        assert (verdict.verified, verdict.checker == NAME) == (True, True)


@pytest.mark.parametrize("script", ["count x4 1", "assume; weigh 1 1*1 2*1"])
@pytest.mark.parametrize("jobs", [1, 2])
def test_version_1_has_no_linear_steps(script, jobs):
    padding = "assume; leave;" * 500
    text = certificate(padding + script + ";c" * 2000).replace("maxcert 2", "maxcert 1")
    assert "needs the header 'maxcert 2'" in agreed(extremes.SMALL, text, jobs=jobs).refusal.reason


@pytest.mark.parametrize("script", ["assume 9{>= 0}", "assume; drop 1", "unfold x4 4 units 0 => 9"])
def test_version_2_has_no_steps_for_rows(script):
    text = certificate(script).replace("maxcert 3", "maxcert 2")
    assert "needs the header 'maxcert 3'" in agreed(extremes.WIDE, text).refusal.reason


def test_the_checkers_agree_where_a_search_is_too_long():
    ran = set()
    for formula, script in extremes.crowded_scripts():
        verdict = agreed(formula, certificate(f"{script}; conclude unsatisfiable"))
        ran.add(verdict.checker.rstrip("0123456789"))
    assert {NAME, begun_again(2004), f"{NAME}, then reference from line "} <= ran


@pytest.mark.parametrize("constants", CRAMPED, ids=" ".join)
def test_a_right_step_that_is_declined_leaves_no_trace(constants):
    copy, declined = interpreted(**constants), 0
    for kind in EVERY_KIND:
        for seed in range(3):
            formula, walk = walk_of(random.Random(f"{constants} {kind} {seed}"), kind, 100)
            declined += declines_cleanly(copy, formula, text_of(walk.finish()))
    if "LARGEST_SUM" in constants:  # Then the kernel's own rules take those steps over.
        assert (declined, any("totals.py" in site for site in copy.reached)) == (0, True)
    else:
        assert declined


def test_both_run_out_of_room_at_the_same_line():
    room = {"FREE_ROOM": 150, "FORMULA_ROOM": 0, "STEP_ROOM": 2, "PREMISE_ROOM": 1}
    with patch.multiple(limits, **room):
        copy, short = interpreted(), 0
        for kind in EVERY_KIND:
            formula, walk = walk_of(random.Random(kind), kind, 150)
            assert not declines_cleanly(copy, formula, text_of(walk.lines))
            for count, line in walk.wrong:
                if line.startswith(("chain", "split", "sum", "relax", "unfold")):
                    assert declines_cleanly(copy, formula, text_of([*walk.lines[:count], line]))
            short += walk.state.room < 40
    assert short
