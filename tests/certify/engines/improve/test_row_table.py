import random

import pytest

from certify.engines.improve.row_table import RowTable
from tests.support.rows import random_row_formula


class GeneralTable(RowTable):
    """It takes no short cut."""

    _add_row = RowTable._add_any_row

    def _add_clause(self, formula, number, weight):
        self._add_row([(1, literal) for literal in formula.literals(number)], 1, weight)


@pytest.mark.parametrize("largest", [9, 2**49, 2**70])
def test_the_short_cuts_give_the_same_table(largest):
    for seed in range(100):
        formula = random_row_formula(random.Random(seed), largest, boolean=seed % 2)
        assert vars(RowTable(formula, lambda: None)) == vars(GeneralTable(formula, lambda: None))
