# cython: boundscheck=False, cdivision=True
"""SAT-based improvement, for formulas whose hard clauses defeat local search.

The solver's phases are the current model, as in TT-Open-WBO-Inc and Loandra, and its cost is
limited to the best one's. Each attempt asks for one more soft clause to hold, so it moves to a
model nearby that is as good or better.
"""

from array import array
from collections.abc import Sequence

from certify.engines.common.arrays import ints
from certify.engines.common.sat.constants import SATISFIABLE, UNDECIDED
from certify.engines.common.vector import Vector
from certify.engines.improve.chance import Chance
from certify.engines.improve.sat_instance import SatInstance

NO_MODEL = 1 << 62
# The solver's ticks between two checks of an attempt's budget.
SLICE_WORK = 10_000
# A round has this many attempts for each false soft clause. Each round with no gain makes the
# attempts longer.
ROUND_ATTEMPTS = 10
# After this many rounds with no gain, the search counts as trapped.
MOST_ROUNDS = 5


class SatImprovement:
    """A walk from model to model, in which each move is a short SAT call, or attempt."""

    def __init__(self, instance: SatInstance, chance: Chance) -> None:
        self.instance = instance
        self.solver = self.instance.solver
        self.trail = self.solver.trail
        self.limit = self.solver.limit
        self.chance = chance
        self.paid = Vector()  # the current model's literals that have a price
        self.best = ints(self.instance.order.atoms)
        self.best_cost = NO_MODEL
        self.patience = self.hopeful = 0
        self.last_conflict = 0  # The count of conflicts at which this attempt is given up.
        self.idle_attempts = 0  # since the best cost last fell
        for place in range(self.limit.dearest.size):
            literal = self.limit.dearest.items[place]
            self.solver.phase[literal >> 1] = (literal & 1) ^ 1

    def take_best(self, model: Sequence[int]) -> int:
        """Makes this model the current one, and the best if it is cheaper."""
        order, solver = self.instance.order, self.solver
        solver.backtrack(0)
        for atom in range(1, solver.atoms + 1):
            false = atom <= order.atoms and model[order.variables[atom] - 1] < order.bounds[atom]
            solver.phase[atom] = false
        return self._settle()

    def best_model(self) -> "array[int]":
        return self.instance.order.values(list(self.best))

    def is_trapped(self) -> bool:
        """Whether the search has stalled.

        The cost limit only falls, so it may forbid the models on the way to a better one.
        """
        return self._idle_rounds() >= MOST_ROUNDS

    def _idle_rounds(self) -> int:
        return self.idle_attempts // (ROUND_ATTEMPTS * max(1, self.paid.size))

    def advance(self, work: int, patience: int, hopeful: int) -> bool:
        """Makes attempts for about `work` ticks. Returns False once no model can be better.

        An attempt gets `patience` conflicts, or more after rounds with no gain. It assumes that one
        false soft clause holds, and sets the phases to satisfy about `hopeful` more.
        """
        solver, trail, strict = self.solver, self.trail, self.instance.strict
        end, self.patience, self.hopeful = trail.work + work, patience, hopeful
        while trail.work < end:
            answer = solver.solve(SLICE_WORK)
            if solver.refuted or (trail.value[strict] < 0 and trail.level[strict >> 1] == 0):
                return False
            if answer == SATISFIABLE:
                for atom in range(1, solver.atoms + 1):
                    solver.phase[atom] = trail.value[2 * atom] < 0
                self._settle()
            elif answer != UNDECIDED or (solver.guided and solver.conflicts > self.last_conflict):
                self._next_attempt()
        return True

    def _settle(self) -> int:
        """Makes the model in the phases the current one."""
        instance, solver, limit = self.instance, self.solver, self.limit
        atoms = instance.order.atoms
        solver.guided = True
        solver.backtrack(0)
        solver.phase[instance.strict >> 1] = 1
        self.paid.size = cost = 0
        for place in range(limit.dearest.size):
            literal = limit.dearest.items[place]
            if solver.phase[literal >> 1] != literal & 1:
                continue
            if literal >> 1 <= atoms or instance.needs_relaxing(literal >> 1):
                self.paid.push(literal)
                cost += limit.price[literal]
            else:
                solver.phase[literal >> 1] = 1
        if cost < self.best_cost:
            self.best_cost = limit.most = cost
            self.idle_attempts = 0
            for atom in range(atoms):
                self.best[atom] = 1 - solver.phase[atom + 1]
        self.trail.work += solver.atoms >> 2
        return self._next_attempt()

    def _next_attempt(self) -> int:
        solver = self.solver
        solver.backtrack(0)
        solver.assumptions.size = 0
        self.idle_attempts += 1
        self.last_conflict = solver.conflicts + self.patience * (1 + self._idle_rounds())
        if self.paid.size == 0 or self.chance.below(2) == 0:
            solver.assumptions.push(self.instance.strict)
        for place in range(self.paid.size):
            literal = self.paid.items[place]
            hoped = self.chance.below(self.paid.size) < self.hopeful
            solver.phase[literal >> 1] = (literal & 1) ^ hoped
        if self.paid.size:
            # This favours early places, which hold the highest prices.
            place = self.chance.below(1 + self.chance.below(self.paid.size))
            solver.assumptions.push(self.paid.items[place] ^ 1)
        self.trail.work += 10 + self.paid.size
        return 0
