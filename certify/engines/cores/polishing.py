"""Finds better models from the reformulated objective, as in core-boosted search.

A model whose cost is near the lower bound falsifies few of the current soft literals. Each attempt
assumes those that the last model satisfied, and one more. If that fails, it gives up one other
literal of the core and tries again.
"""

import random
from collections.abc import Callable
from functools import cached_property

from certify.engines.common.sat.constants import SATISFIABLE, UNSATISFIABLE
from certify.engines.cores.incumbent import Incumbent
from certify.engines.cores.internal_solver import UNLIMITED, InternalSolver
from certify.engines.cores.minimising import Backoff
from certify.engines.cores.row_incumbent import RowIncumbent

# Polishing starts only after the main solver has had this many conflicts. On an easier formula, the
# effort is better spent on the proof.
FIRST_CONFLICTS = 30_000
# The most conflicts in one SAT call of an attempt.
ATTEMPT_CONFLICTS = 100
# Polishing gets this fraction of the main solver's ticks, and more while it finds better models.
SHARE = 0.15
# Polishing waits until its unspent ticks reach all that it has been granted, divided by this.
BUDGET_DIVISOR = 5


class Polisher:
    """Spends a share of the engine's effort on improving the best model.

    It has a solver of its own, since its lemmas and phases would mislead the main one.
    """

    def __init__(
        self,
        internal: InternalSolver,
        best: Incumbent | RowIncumbent,
        new_solver: Callable[[], InternalSolver],
        seed: int,
    ) -> None:
        self.internal = internal
        self.best = best
        self.new_solver = new_solver
        self.chance = random.Random(1 + seed)
        self.spent = 0
        self.backoff = Backoff(grace=0)

    @cached_property
    def own(self) -> InternalSolver:
        return self.new_solver()

    def polish(self, literals: list[int]) -> None:
        """Looks for a better model over these soft literals, if enough budget has built up."""
        earned = int(SHARE * self.internal.work())
        allowed = earned - self.spent
        first = FIRST_CONFLICTS * self.internal.size_factor()
        if self.internal.solver.conflicts < first or allowed < earned / BUDGET_DIVISOR:
            return
        self.spent = earned
        # Each model of its own solver assigns the whole formula, which a small group is not worth.
        if self.best.is_large() and self.backoff.is_due():
            cost = self.best.cost
            self._wander(literals, allowed)
            self.backoff.record(self.best.cost < cost)

    def _wander(self, literals: list[int], allowed: int) -> None:
        """Moves from model to model, until `allowed` ticks pass with no improvement."""
        own, best = self.own, self.best
        best.recall(own)
        held: list[int] = []
        end, answer = own.work() + allowed, own.solve([], ATTEMPT_CONFLICTS, allowed)
        while own.work() < end and len(held) < len(literals):
            if answer == SATISFIABLE:
                cost, held = best.cost, own.holding(literals)
                best.consider(own)
                end = own.work() + allowed if best.cost < cost else end
            answer = self._attempt(literals, held)

    def _attempt(self, literals: list[int], held: list[int]) -> int:
        own, missing = self.own, sorted(set(literals).difference(held))
        target = [self.chance.choice(missing)] if missing else []
        answer = own.solve(held + target, ATTEMPT_CONFLICTS, UNLIMITED)
        others = [each for each in own.core if each not in target]
        if answer == UNSATISFIABLE and others:
            dropped = self.chance.choice(others)
            kept = [each for each in held if each != dropped]
            answer = own.solve(kept + target, ATTEMPT_CONFLICTS, UNLIMITED)
        return answer
