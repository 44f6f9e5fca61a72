"""Our dual simplex method, against HiGHS's, under the changes that branch and bound makes."""

import math
import random

import highspy
import pytest

from certify.engines.common.run import Run
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.program import Program
from certify.engines.linear.lp.constants import CUT_OFF, INFEASIBLE, SOLVED, UNFINISHED
from formats.limits import UNBOUNDED
from formats.values.weight import HARD
from tests.support.rows import with_rows

RANGES = [(0, 1), (0, 1), (-4, 9), (0, UNBOUNDED), (-UNBOUNDED, UNBOUNDED)]


def random_node(rng, columns, rows):
    """Its rows hold at some point, and every third one is an equation.

    A large one falls into parts of ten columns, so that the solves with its basis are sparse.
    """
    ranges = [rng.choice(RANGES) for _ in range(columns)]
    inside, entries = [rng.randint(0, 1) for _ in ranges], []
    for row in range(rows):
        first, size = (1, columns) if columns < 500 else (rng.randrange(1, columns, 10), 10)
        chosen = rng.sample(range(first, first + size), rng.randint(2, min(columns, 8)))
        terms = [(rng.choice([-1, 1, 1, rng.randint(2, 50)]), x) for x in chosen]
        total = sum(a * inside[x - 1] for a, x in terms)
        entries.append((HARD, terms, total - (row % 3 and rng.randint(0, 2))))
        if row % 3 == 0:
            entries.append((HARD, [(-a, x) for a, x in terms], -total))
    for x, (low, _) in enumerate(ranges, 1):
        if low != -UNBOUNDED:
            entries.append((rng.choice([0, 1, 1, rng.randint(1, 99)]), [(-1, x)], -low))
    run = Run(with_rows(ranges, entries), StepWriter(None))
    program = Program(run)
    return Node(run, program, program.matrix)


def optimum_by_highs(node):
    highs, limits = highspy.Highs(), node.domain.limits
    highs.setOptionValue("output_flag", False)
    for column, price in enumerate(node.program.prices):
        high, low = (math.inf if each == UNBOUNDED else each for each in limits[2 * column :][:2])
        highs.addCol(price, -low, high, 0, [], [])
    for row in range(node.program.own_rows):
        columns, coefficients, bound, _ = node.program.matrix.row(row)
        highs.addRow(bound, math.inf, len(columns), columns, coefficients)
    highs.run()
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if is_solved else None


def solve(node, cutoff=math.inf, iterations=math.inf):
    return node.simplex.solve(cutoff, iterations, lambda: None)


@pytest.mark.parametrize(
    ("columns", "rows"), [(3, 2), (8, 5), (20, 25), (70, 40), (150, 160), (600, 700)]
)
def test_it_finds_the_optimum_as_bounds_come_and_go(columns, rows):
    rng, endings = random.Random(columns), set()
    for _ in range(200 // columns + 1):
        node, saved = random_node(rng, columns, rows), []
        for _ in range(12):
            ending, optimum = solve(node), optimum_by_highs(node)
            endings.add(ending)
            assert ending == (INFEASIBLE if optimum is None else SOLVED)
            assert optimum is None or node.simplex.objective == pytest.approx(optimum, abs=0.03)
            node.simplex.fetch()
            if saved and (optimum is None or rng.random() < 0.2):
                basis = saved.pop()
                node.domain.backtrack(len(saved))
                if rng.random() < 0.7:
                    node.simplex.restore(basis)
            else:
                saved.append(node.simplex.save())
                node.domain.open_level()
                end = rng.randrange(2 * columns)
                value = node.simplex.point[end >> 1]
                node.domain.tighten(end, math.ceil(-value if end & 1 else value) - 1)
    assert SOLVED in endings and (INFEASIBLE in endings or columns > 20)


def test_dropping_idle_rows_keeps_the_optimum():
    node = random_node(random.Random(1), 30, 60)
    assert solve(node) == SOLVED
    simplex, before, rows = node.simplex, node.simplex.objective, node.simplex.rows_in_use()
    simplex.fetch()
    assert simplex.drop_idle(1, 0)
    assert sorted(simplex.rows_in_use() + simplex.rows_waiting()) == rows != simplex.rows_in_use()
    assert solve(node, iterations=0) == SOLVED and simplex.objective == pytest.approx(before)


def test_it_stops_at_a_cutoff_and_at_a_limit_with_a_lower_bound():
    def fresh():
        return random_node(random.Random(2), 70, 40)

    optimum, node = optimum_by_highs(fresh()), fresh()
    assert solve(node, iterations=3) == UNFINISHED and node.simplex.iterations == 3
    cutoff = (node.simplex.objective + optimum) / 2
    assert solve(node, cutoff) == CUT_OFF and cutoff < node.simplex.objective <= optimum + 0.03
