"""Better models from the reformulated objective, as in core-boosted search.

A model that is near the lower bound falsifies few soft literals. Each attempt asks for one more of
them, and may give up another for it.
"""

import random

from certify.engines.common.sat.constants import SATISFIABLE, UNSATISFIABLE
from certify.engines.cores.incumbent import Incumbent
from certify.engines.cores.scout import UNLIMITED, Scout

FIRST_CONFLICTS = 10_000  # before any polishing: an easier formula is better left to its proof
ATTEMPT_CONFLICTS = 100
SHARE = 0.15  # of the scout's work, and more while it succeeds


class Polisher:
    def __init__(self, scout: Scout, best: Incumbent) -> None:
        self.scout = scout
        self.best = best
        self.chance = random.Random(1)
        self.spent = 0

    def polish(self, literals: list[int]) -> None:
        scout, best, started = self.scout, self.best, self.scout.work()
        allowed = int(SHARE * started) - self.spent
        if scout.solver.conflicts < FIRST_CONFLICTS or allowed < SHARE * started / 5:
            return
        best.recall()
        held: list[int] = []
        end, answer = started + allowed, scout.solve([], ATTEMPT_CONFLICTS, allowed)
        while scout.work() < end and len(held) < len(literals):
            if answer == SATISFIABLE:
                cost, held = best.cost, scout.holding(literals)
                best.consider()
                end = scout.work() + allowed if best.cost < cost else end
            answer = self._attempt(literals, held)
        self.spent += allowed

    def _attempt(self, literals: list[int], held: list[int]) -> int:
        scout, missing = self.scout, sorted(set(literals).difference(held))
        wish = [self.chance.choice(missing)] if missing else []
        answer = scout.solve(held + wish, ATTEMPT_CONFLICTS, UNLIMITED)
        others = [each for each in scout.core if each not in wish]
        if answer == UNSATISFIABLE and others:
            dropped = self.chance.choice(others)
            kept = [each for each in held if each != dropped]
            answer = scout.solve(kept + wish, ATTEMPT_CONFLICTS, UNLIMITED)
        return answer
