"""The trusted checker of refutations, on the numbers that it is given. `make mutation` runs these.

Clauses are written as in DIMACS. A step is `-SLOT`, or `SLOT LITERALS 0 HINTS 0`.
"""

from array import array
from decimal import Decimal
from unittest.mock import patch

import attrs
import pytest

from checker.clausal import conclusion, database
from checker.clausal.database import ABSENT, NO_CONFLICT, NOT_RAT, NOT_UNIT, TAKEN
from formats import Formula
from formats.values.literal import at_least, at_most
from tests.checker.kernel.case import formula
from tests.support.formula_files import parse

SQUARE = "1 2 0  1 -2 0  -1 2 0  -1 -2 0"
# The unit 1 is RAT here and not RUP. Its candidates are the clauses 1 and 2.
GATE = "-1 2 0  3 -1 0  2 4 0  2 -4 0  3 5 0  3 -5 0"
RUP, RAT, REFUTED = "RUP", "RAT", "refuted"

CASES = {
    "a refutation": (SQUARE, "5 1 0 1 2 0  -1 -2  6 0 5 3 4 0", REFUTED),
    "a lemma after the empty clause": ("1 0 -1 0", "3 0 1 2 0  4 2 0 3 0", REFUTED),
    "the empty input clause": ("1 0 0", "3 0 2 0", REFUTED),
    "the empty clause comes first": ("0", "2 0 1 0", REFUTED),
    "no input": ("", "1 1 0 0  2 -1 0 0", (NOT_RAT, 1)),
    "a unit": (SQUARE, "5 1 0 1 2 0", RUP),
    "hints after the conflict": (SQUARE, "5 1 0 1 2 3 -4 0", RUP),
    "a tautology": (SQUARE, "5 -1 2 1 0 0", RUP),
    "a tautology on its first literals": (SQUARE, "5 1 -1 0 0", RUP),
    "repeated literals": ("1 1 0  -1 2 -1 2 0", "3 2 2 0 1 2 0", RUP),
    "a tautology as a hint": ("2 3 -2 0  1 0", "3 1 0 1 2 0", RUP),
    "a satisfied hint": ("-1 2 3 0  1 0", "3 1 0 1 2 0", RUP),
    "a satisfied hint gives no unit": (
        "-1 2 0  -2 3 0  -2 -3 0  -1 0",
        "5 1 0 1 2 3 0",
        (NOT_UNIT, 2),
    ),
    "a hint that is used twice": ("1 0  -1 0", "3 0 1 1 2 0", REFUTED),
    "a new variable": (SQUARE, "5 1 -9 0 1 2 0  6 1 0 1 2 0", RUP),
    "a slot that was freed": (SQUARE, "5 1 0 1 2 0  -1  1 2 0 5 3 0  9 0 1 5 4 0", REFUTED),
    "deleting what is not there": (SQUARE, "-5 -99 -3 -3  5 1 0 1 2 0", RUP),
    "no conflict": ("1 0", "2 0 1 0", (NO_CONFLICT, 2)),
    "no hints": ("1 0", "2 0 0", (NO_CONFLICT, 2)),
    "the empty clause has no pivot": ("1 0", "2 5 0 0  3 0 0", (NO_CONFLICT, 3)),
    "two open literals": (SQUARE, "5 0 1 0", (NOT_UNIT, 1)),
    "three open literals": ("1 2 3 0", "2 0 1 0", (NOT_UNIT, 1)),
    "a deleted hint": (SQUARE, "-2  5 1 0 1 2 0", (ABSENT, 2)),
    "a deleted first clause": (SQUARE, "-1  5 1 0 1 2 0", (ABSENT, 1)),
    "a deleted hint after the conflict": (SQUARE, "-3  5 1 0 1 2 3 0", (ABSENT, 3)),
    "a deleted candidate": (GATE, "-2  7 1 0 -1 3 4 -2 0", (ABSENT, 2)),
    "its own hint": (SQUARE, "5 0 5 0", (ABSENT, 5)),
    "a hint beyond the slots": ("1 0", "3 0 2 0", (ABSENT, 2)),
    "a hint far beyond the slots": ("1 0", "3 0 -2147483648 0", (ABSENT, 2**31)),
    "the slot 0": (SQUARE, "0 1 0 1 2 0", (TAKEN, 0)),
    "a slot in use": (SQUARE, "4 1 0 1 2 0", (TAKEN, 4)),
    "no assumption outlives its step": ("1 0  -1 2 0", "3 1 0 1 0  4 0 1 0", (NO_CONFLICT, 4)),
    "no unit outlives its step": ("1 0  -1 0", "3 2 0 1 2 0  4 0 2 0", (NO_CONFLICT, 4)),
    "RAT": (GATE, "7 1 0 -1 3 4 -2 5 6 0", RAT),
    "RAT in any order": (GATE, "7 1 0 -2 5 6 -1 3 4 0", RAT),
    "RAT on a negative pivot": ("1 2 0  2 4 0  2 -4 0", "4 -1 0 -1 2 3 0", RAT),
    "RAT with shared hints": ("-1 2 0  1 3 0  2 -3 0", "4 1 0 2 -1 3 0", RAT),
    "RAT with a candidate that is satisfied": ("-1 2 3 0  1 2 0", "3 1 0 2 -1 0", RAT),
    "RAT that names a clause that is no candidate": (GATE, "7 1 0 -1 3 4 -3 -2 5 6 0", RAT),
    "RAT whose hints are no candidates": ("-1 2 0  1 2 0  -1 0", "-3  4 1 0 2 1 0", RAT),
    "a definition": ("1 2 0", "2 3 -1 -2 0 0  3 -3 1 0 -2 0  4 -3 2 0 0", RAT),
    "a tautology is no obstacle": ("-1 1 0", "2 1 0 0", RAT),
    "a deleted clause is no candidate": (GATE, "-2  7 1 0 -1 3 4 0", RAT),
    "the first candidate is left out": (GATE, "7 1 0 -2 5 6 0", (NOT_RAT, 1)),
    "the last candidate is left out": (GATE, "7 1 0 -1 3 4 0", (NOT_RAT, 2)),
    "a candidate is named twice": (GATE, "7 1 0 -1 3 4 -1 3 4 0", (NOT_RAT, 2)),
    "another clause is named in its place": (GATE, "7 1 0 -1 3 4 -3 4 0", (NOT_RAT, 2)),
    "an unnamed candidate has no hints": ("-1 2 0  -1 2 0  2 0", "4 1 0 -1 3 0", (NOT_RAT, 2)),
    "a candidate's hints fall short": (GATE, "7 1 0 -1 3 -2 5 6 0", (NOT_RAT, 1)),
    "a candidate's units are its own": ("-1 2 0  -1 0  2 0", "4 1 0 -1 3 -2 3 0", (NOT_RAT, 2)),
    "a lemma is a candidate": ("1 0", "2 -2 0 0  3 2 0 0", (NOT_RAT, 2)),
    "the pivot is the first literal": ("-1 0", "2 1 2 0 0", (NOT_RAT, 1)),
    "a copy outlives the other's deletion": ("-1 0  -1 0", "-1 -1  3 1 0 0", (NOT_RAT, 2)),
    "a deletion counts down once": ("-1 -2 0  -2 0", "-1  3 2 0 0", (NOT_RAT, 2)),
    "a negative literal is no candidate's excuse": ("1 -2 3 0", "2 2 0 0", (NOT_RAT, 1)),
    "nor is a later literal": ("-1 3 0", "2 1 0 0", (NOT_RAT, 1)),
    "nor an earlier one": ("-2 1 0", "2 2 0 0", (NOT_RAT, 1)),
    "a true literal need not be the last": ("-2 -1 3 0", "2 1 2 0 0", RAT),
}


def numbers(text):
    return array("i", map(int, text.split()))


def after(clauses, steps=""):
    held = database.Database(numbers(clauses))
    held.run(numbers(steps))
    return held


@pytest.mark.parametrize(("clauses", "steps", "expected"), CASES.values(), ids=CASES)
def test_steps(clauses, steps, expected):
    try:
        held = after(clauses, steps)
    except database.Rejected as error:
        assert error.args == expected
    else:
        assert (held.refuted, held.has_rat) == (expected == REFUTED, expected == RAT)
        assert isinstance(expected, str)


def test_lemmas_are_counted_and_stored_without_repeats():
    held = after(SQUARE, "5 1 1 -7 0 1 2 0  -1  6 8 0 0")
    assert held.lemmas == 2
    assert [held.literals(slot) for slot in (1, 2, 5, 6, 99)] == [[], [1, -2], [1, -7], [8], []]


def test_occurrences_are_counted_exactly():
    held = after(SQUARE, "5 1 1 0 1 2 0  6 1 3 0 5 0  -2 -4")
    assert list(held.occurrences)[2:8] == [3, 1, 2, 0, 1, 0]


def test_the_cells_of_deleted_clauses_are_used_again():
    assert (after("").used, after("").literals(1), after("1 2 0  3 0").used) == (1, [], 6)
    assert after("1 0", "2 1 2 0 1 0  -2 " * 100).used < 20


def test_a_variable_whose_code_would_overflow_is_refused():
    for literal in 2**30, -(2**30), 2**31 - 1, -(2**31):
        with pytest.raises(database.Rejected, match="too many variables"):
            after("1 0", f"2 {literal} 0 0")
    held = after("1 0")
    with patch.object(database, "_longer", side_effect=MemoryError), pytest.raises(MemoryError):
        held.run(numbers(f"2 {1 - 2**30} 0 0"))


def test_a_step_that_is_cut_short_is_not_taken():
    for steps in "3", "3 0", "3 0 1 2":
        held = after("1 0  -1 0")
        with pytest.raises(IndexError):
            held.run(numbers(steps))
        assert not held.refuted


def test_clauses_survive_the_growth_and_the_compaction_of_the_arrays():
    held, expected = after("1 0"), {1: [1]}
    for slot in range(2, 70):
        expected[slot] = [1, *range(-slot, -slot + slot % 7 * 2 // 3)][: slot - 1]
        held.run(array("i", [slot, *expected[slot], 0, 1, 0]))
        if slot % 3 and slot > 2:
            held.run(array("i", [1 - slot]))
            expected[slot - 1] = []
        assert {each: held.literals(each) for each in expected} == expected


def test_a_long_clause_may_follow_short_ones():
    long = list(range(1, 60))
    for count in range(1, 12):
        held = after("1 0 " * count, " ".join(f"-{slot}" for slot in range(2, count + 1)))
        held.run(array("i", [99, *long, 0, 1, 0]))
        assert held.literals(99) == long


def test_short_clauses_may_follow_the_deletion_of_a_long_one():
    held = after(" ".join(map(str, [1, 0, *range(1, 20), 0])), "-2 " + "2 1 2 0 1 0  -2 " * 30)
    assert (held.lemmas, held.literals(1)) == (30, [1])


def test_regular_literals_on_boolean_variables():
    literals = [make(1, bound) for make in (at_least, at_most) for bound in (-1, 0, 1, 2)]
    clauses = database.clauses_of(Formula.from_clauses(hard=[[2, each] for each in literals]))
    assert clauses == numbers(
        "2 1 -1 0  2 1 -1 0  2 1 0  2 0    2 0  2 -1 0  2 -1 1 0  2 -1 1 0",
    )


@pytest.mark.parametrize(
    ("text", "steps", "outcome", "lower", "core"),
    [
        ("h 1 0\nh -1 0\n1 2 0\n", "4 0 1 2 0", "unsatisfiable", None, [1, 2]),
        ("1 2 0\n3 1 0\n2.5 -1 0\n", "4 0 2 3 0", "bounds", Decimal("2.5"), [2, 3]),
        ("2 1 0\nh -1 0\n", "3 1 0 1 0  4 0 3 2 0", "bounds", 2, [1, 2]),
        # A candidate is not in the core: the step holds without it.
        ("1 -2 1 0\n5 1 0\n7 -1 0\n", "4 2 0 -1 2 0  5 0 2 3 0", "bounds", 5, [2, 3]),
    ],
)
def test_the_verdict_is_the_least_weight_in_the_core(text, steps, outcome, lower, core):
    read = parse(text)
    held = database.Database(database.clauses_of(read))
    assert conclusion.conclude(read, held) is None
    held.run(numbers(steps))
    verdict = conclusion.conclude(read, held)
    assert (verdict.outcome, verdict.lower, verdict.upper) == (outcome, lower, None)
    assert verdict.notes == ((conclusion.HAS_RAT,) if "-1" in steps else ())
    assert conclusion.core_of(read, held) == core


def test_only_boolean_clauses_can_be_refuted():
    plain = formula("h: 1, h: -1")
    assert conclusion.obstacle(plain) is None
    assert "linear constraints" in conclusion.obstacle(formula("h: 1", "h: 1x1 >= 0"))
    for other in attrs.evolve(plain, top=5), attrs.evolve(plain, ranges={1: (0, 2)}):
        assert "Boolean" in conclusion.obstacle(other)
