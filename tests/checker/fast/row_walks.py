"""Random steps of version 3, for a formula that may have rows."""

from formats.proofs.spelling import spell
from tests.checker.fast.walks import Walk
from tests.forgery.row_formulas import ROW_KINDS, row_formula
from tests.forgery.row_moves import RowMoves
from tests.support.generate import KINDS, random_formula

EVERY_KIND = (*KINDS, *ROW_KINDS)


class RowWalk(Walk):
    HEADER = "maxcert 3"

    def wander(self, attempts):
        for _ in range(attempts):
            for step in filter(None, RowMoves(self.rng, self.state).several()):
                self.attempt(spell(step))
            if self.rng.random() < 0.3:  # These name rows where they should not, as often as not.
                self.attempt(self.rng.choice(self.careless())())

    def careless(self):
        names = "merge split harden absorb delete relax sum link end"
        return [getattr(self, f"propose_{name}") for name in names.split()]


def walk_of(rng, kind, attempts):
    """A formula of the kind, and a walk on it."""
    if kind in ROW_KINDS:
        formula = row_formula(rng, kind, small_costs=True)
        return formula, RowWalk(rng, formula, attempts)
    formula = random_formula(rng, kind)
    return formula, Walk(rng, formula, attempts)
