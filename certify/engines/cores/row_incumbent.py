"""Passes models between the SAT solvers and the run, for a formula with rows."""

from collections.abc import Sequence

from certify.engines.common.run import Run
from certify.engines.cores.encoding import Encoding
from certify.engines.cores.internal_solver import InternalSolver
from certify.engines.cores.rows import nearest_to_zero
from certify.engines.cores.shortfalls import Shortfalls
from formats.values.weight import HARD, Weight

# Costs on the work clock.
ATOM_WORK = 60  # for each atom, when a solver's model is read
VARIABLE_WORK = 700  # for each variable, when a model is copied to or from the run
TERM_WORK = 40  # for each literal and term, when the run evaluates a model


class RowIncumbent:
    """Does the job of `Incumbent` where the whole formula is one group of atoms.

    A solver's model may miss a row that it sees in a weaker form, so only the run judges models.
    """

    def __init__(
        self, run: Run, encoding: Encoding, shortfalls: Shortfalls, internal: InternalSolver
    ) -> None:
        self.run = run
        self.shortfalls = shortfalls
        self.rows = shortfalls.rows
        self.thresholds = self.rows.thresholds
        self.internal = internal
        self.constant = run.lower  # The weight of the formula's empty clauses.
        # The price of each literal that falsifies a soft unit of the formula.
        self.prices: dict[int, int] = {}
        for literal, weight, _ in encoding.softs:
            if abs(literal) <= encoding.order.atoms:
                self.prices[-literal] = self.prices.get(-literal, 0) + weight
        self.is_whole = True  # There is only one group.
        self.followed: Sequence[int] | None = None
        for variable in self.thresholds.atoms:
            if variable <= run.formula.variables:
                value = nearest_to_zero(*run.formula.range_of(variable))
                if value >= self.thresholds.bounds[variable][0]:
                    internal.prefer(self.thresholds.literals_at(variable, value))

    @property
    def cost(self) -> Weight:
        top = self.run.top
        return HARD if top is HARD or self.constant is HARD else top - self.constant

    def begin(self, atoms: list[int], softs: list[int], cost: Weight = HARD) -> None:
        """There is only one group."""

    def publish(self) -> None:
        """The run has every model already."""

    def is_large(self) -> bool:
        return True

    def consider(self, solver: InternalSolver) -> None:
        """Offers the run this solver's model, unless its soft units alone cost too much."""
        run = self.run
        run.spend(ATOM_WORK * len(self.prices))
        if sum(map(self.prices.__getitem__, solver.holding(list(self.prices)))) < self.cost:
            true, variables = self._true_atoms(solver), range(1, run.formula.variables + 1)
            run.spend(VARIABLE_WORK * len(variables) + TERM_WORK * run.formula.size)
            if run.offer([self.rows.value(variable, true) for variable in variables]):
                self.followed = run.model

    def refine(self) -> bool:
        """If the main solver's model misses rows, it strengthens those and returns True."""
        return bool(self.rows.relaxed) and self.rows.refine(self._true_atoms(self.internal))

    def _true_atoms(self, solver: InternalSolver) -> set[int]:
        atoms = self.thresholds.all_atoms()
        self.run.spend(ATOM_WORK * len(atoms))
        return set(solver.holding(atoms))

    def follow(self) -> None:
        """Sets the main solver's phases to a new model from another engine."""
        if self.run.model is not self.followed:
            self.followed = self.run.model
            self.recall(self.internal)

    def recall(self, solver: InternalSolver) -> None:
        """Sets this solver's phases to the run's best model."""
        if self.run.model is None:
            return
        values = dict(enumerate(self.run.model, 1))
        for shortfall in self.shortfalls.members:
            values[shortfall.variable] = shortfall.row.shortfall(values)
        self.run.spend(VARIABLE_WORK * len(values))
        literals = []
        for variable in self.thresholds.atoms:
            literals += self.thresholds.literals_at(variable, values[variable])
        solver.prefer(literals)
