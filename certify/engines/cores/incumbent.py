# cython: boundscheck=False, cdivision=True
"""Keeps the best assignment of each component, and combines them into models for the run."""

from array import array
from collections.abc import Sequence

from certify.engines.common.run import Run
from certify.engines.cores.encoding import Encoding
from certify.engines.cores.internal_solver import InternalSolver
from formats.values.weight import HARD, Weight

LARGE_GROUPS = 32  # A group is large if it has more than 1 / LARGE_GROUPS of the formula's atoms.
# The cost of evaluating a model, on the work clock, for each soft literal of the group.
CONSIDERING_WORK = 50
# The cost of copying a model to or from the run, on the work clock, for each atom.
COPYING_WORK = 100


class Incumbent:
    """The best assignment found so far, which is improved one group of atoms at a time.

    A group shares no clause with the other atoms (see components.py). `cost` is the least cost
    found for the soft clauses of the current group.
    """

    def __init__(self, run: Run, encoding: Encoding, internal: InternalSolver) -> None:
        self.run = run
        self.encoding = encoding
        self.order = self.encoding.order
        self.internal = internal
        self.trail = self.internal.trail
        # For each atom, 1 or -1 for its best value, or 0 to take its value from the run's model.
        self.truth = array("b", [0]) * (self.order.atoms + 1)
        self.atoms: list[int] = []
        self.softs: list[int] = []
        self.cost: Weight = HARD
        self.unpublished = False
        self.is_whole = True  # This is false while some other group has no assignment yet.
        self.next_publication = 0
        self.followed: Sequence[int] | None = None

    def begin(self, atoms: list[int], softs: list[int], cost: Weight = HARD) -> int:
        """Makes these atoms the current group.

        `softs` are the indexes of its soft literals in `Encoding.softs`. `cost` is its best cost
        from an earlier visit.
        """
        self.atoms, self.softs, self.cost = atoms, softs, cost
        return 0

    def consider(self, solver: InternalSolver) -> int:
        """Keeps this solver's model if it is the best so far for the current group."""
        cost = self.encoding.cost(self.softs, solver.trail.value)
        self.run.spend(CONSIDERING_WORK * len(self.softs))
        if cost < self.cost:
            self.cost, self.unpublished = cost, True
            for atom in self.atoms:
                if atom <= self.order.atoms:
                    self.truth[atom] = solver.trail.value[2 * atom]
            # With many groups, a pass over the whole formula for each model would dominate.
            if self.trail.work >= self.next_publication or 4 * len(self.atoms) > self.order.atoms:
                self.publish()
        return 0

    def is_large(self) -> bool:
        """Whether the group is worth a pass over the whole formula for each of its steps."""
        return LARGE_GROUPS * len(self.atoms) > self.order.atoms

    def publish(self) -> int:
        """Offers the run a model with the best values of all groups, if any have changed."""
        if self.unpublished and self.is_whole:
            self.unpublished = False
            self.run.spend(COPYING_WORK * self.order.atoms)
            self.next_publication = self.trail.work + 2 * len(self.order.literals)
            if self.run.model:
                self.run.spend(COPYING_WORK * self.order.atoms)
            if self.run.offer(self._combined_model()):
                self.followed = self.run.model
        return 0

    def _combined_model(self) -> "array[int]":
        """The least values that make the best atoms true. The run's model gives unknown atoms."""
        order, model = self.order, self.order.lowest_values()
        values, known = model, array("i", self.run.model or model)
        for atom in range(1, order.atoms + 1):
            place, bound = order.variables[atom] - 1, order.bounds[atom]
            if self.truth[atom] > 0 or (self.truth[atom] == 0 and known[place] >= bound):
                values[place] = bound
        return model

    def follow(self) -> int:
        """In a large group, sets the solver's phases to a new model from another engine."""
        if self.run.model is not self.followed and self.is_large():
            self.followed = self.run.model
            self.recall(self.internal)
        return 0

    def recall(self, solver: InternalSolver) -> int:
        """Sets this solver's phases to the run's best model."""
        return solver.prefer(self._truth_in(self.run.model)) if self.run.model else 0

    def _truth_in(self, model: Sequence[int]) -> list[int]:
        self.run.spend(COPYING_WORK * self.order.atoms)
        values, literals = array("i", model), []
        for atom in range(1, self.order.atoms + 1):
            holds = values[self.order.variables[atom] - 1] >= self.order.bounds[atom]
            literals.append(atom if holds else -atom)
        return literals
