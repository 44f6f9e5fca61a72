"""What the clauses of a totalizer say about its outputs."""

from itertools import product

import pytest
from pysat.solvers import Minisat22

from certify.engines.cores.clauses import Clauses
from certify.engines.cores.totalizer import TotalizerNode


def tree(literals):
    if len(literals) == 1:
        return TotalizerNode.of_literal(literals[0], 0)
    half = len(literals) // 2
    return TotalizerNode(range(len(literals)), 0, (tree(literals[:half]), tree(literals[half:])))


@pytest.mark.parametrize("both_ways", [False, True])
@pytest.mark.parametrize("size", [2, 3, 5, 6])
def test_the_count_forces_outputs_to_be_true_and_both_ways_also_to_be_false(size, both_ways):
    clauses = Clauses()
    literals = [clauses.new_atom(variable, 1) for variable in range(1, size + 1)]
    total = tree(literals)
    for wanted in range(2, size + 1):
        total.extend(clauses, wanted, both_ways)
        with Minisat22() as solver:
            clauses.feed(Minisat22.add_clause, solver, 0, len(clauses))
            for values in product(*[(each, -each) for each in literals]):
                false = sum(value < 0 for value in values)
                for bound, output in enumerate(total.outputs):
                    assert solver.solve([*values, -output]) == (false <= bound)
                    assert solver.solve([*values, output]) == (false > bound or not both_ways)
