"""Which rows are clauses in disguise."""

import random

import pytest

from certify.engines.common.rows.disguise import NotAClause, as_clause, disguised_clauses
from formats import at_least, at_most
from formats.limits import UNBOUNDED
from formats.values.row import Row
from formats.values.weight import HARD
from tests.support.rows import assignments, random_row_formula, with_rows

BIT, OPEN, FREE = (0, 1), (0, UNBOUNDED), (-UNBOUNDED, UNBOUNDED)


@pytest.mark.parametrize(
    ("ranges", "terms", "bound", "clause"),
    [
        ([BIT] * 3, [(1, 1), (1, 2), (-1, 3)], 0, {at_least(1, 1), at_least(2, 1), at_most(3, 0)}),
        ([BIT] * 3, [(1, 1), (7, 2), (2**70, 3)], 5, {at_least(2, 1), at_least(3, 1)}),
        ([BIT] * 2, [(-1, 1), (-1, 2)], -1, {at_most(1, 0), at_most(2, 0)}),
        ([BIT] * 3, [(-1, 1), (-1, 2), (-1, 3)], -1, None),
        ([BIT] * 2, [(1, 1), (1, 2)], 2, None),
        ([BIT] * 2, [(1, 1), (1, 2)], 3, set()),
        ([BIT] * 2, [(1, 1), (1, 2)], 0, True),
        ([(-4, -3)], [(-2, 1)], 7, {at_most(1, -4)}),
        ([OPEN, BIT], [(1, 1), (-10, 2)], -5, {at_least(1, 5), at_most(2, 0)}),
        ([OPEN, OPEN], [(1, 1), (1, 2)], 2, None),
        ([(0, 9)], [(1, at_most(1, 2)), (1, at_least(1, 7))], 1, {at_most(1, 2), at_least(1, 7)}),
        ([FREE], [(-3, 1)], 7, {at_most(1, -3)}),
        ([FREE, BIT], [(1, 1), (10**12, 2)], 0, None),
        # No literal can state these bounds.
        ([OPEN], [(1, 1)], 5 * 10**9, None),
        ([FREE], [(1, 1)], -5 * 10**9, None),
    ],
)
def test_hard_rows(ranges, terms, bound, clause):
    found = as_clause(Row(tuple(terms), bound), with_rows(ranges, []))
    assert (set(found) if isinstance(found, tuple) else found) == clause


@pytest.mark.parametrize("largest", [2, 9, 2**70])
def test_a_clause_is_false_exactly_where_its_row_is_missed(largest):
    rng, recognised = random.Random(largest), 0
    for _ in range(60):
        formula = random_row_formula(rng, largest)
        for row, weight, _ in formula.rows:
            if (clause := as_clause(row, formula, soft=weight is not HARD)) is None:
                continue
            recognised += clause is not True
            for model in assignments(formula):
                missed = row.shortfall((0, *model))
                holds = clause is True or any(x.holds(model[x.variable - 1]) for x in clause)
                assert (min(missed, 1) if weight is HARD else missed) == (not holds)
    assert recognised > 20


def test_the_first_row_that_is_no_clause_is_named():
    rows = [(HARD, [(1, 1)], 0), (3, [(1, 1), (1, 2)], 1), (0, [(1, 1), (1, 2)], 2)]
    formula = with_rows([BIT] * 2, rows, hard=[[1, 2]])
    assert disguised_clauses(formula) == {3: (at_least(1, 1), at_least(2, 1))}
    with pytest.raises(NotAClause, match="row 5 is not a clause"):
        disguised_clauses(with_rows([BIT] * 2, [*rows, (3, [(2, 1)], 2)], hard=[[1, 2]]))
