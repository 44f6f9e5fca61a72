"""What the linear program proves at a node: that it can be pruned, or that values can be fixed."""

import heapq
import math
from collections.abc import Sequence

from certify.engines.common.run import Run, Stopped
from certify.engines.common.writer import StepWriter
from certify.engines.linear.assignment import Assignment
from certify.engines.linear.constants import IDLE, TOLERANCE, UNBOUNDED
from certify.engines.linear.program import Program
from certify.engines.linear.simplex import Ending, Simplex
from certify.engines.linear.weighing import Weighing
from formats.quick_typing import Any, NamedTuple
from formats.values.weight import HARD

ROW_CHECK_WORK = 30  # work units for each row, when looking for rows that a solution violates
# A Farkas ray, whose greatest entry is 1, is multiplied by this before it is rounded to integers.
RAY_SCALE = 2.0**24
CUTOFF_MARGIN = 0.03  # added to the cutoff, in units of price, for what rounding the duals loses
RELATIVE_CUTOFF_MARGIN = 1e-7  # a further margin, as a fraction of the cutoff
SILENT = StepWriter(None)  # a writer that discards its steps


class DualSolution(NamedTuple):
    """Integer multipliers for rows, which prove `bound` at a node and at every node below it.

    Each term is a row's name and its multiplier.
    """

    bound: int
    terms: Sequence[Sequence[int]] | None = None  # None where the empty clauses alone prove it


class Relaxation:
    """The LP relaxation at the current node, with the exact bound that it gives.

    A node is *closed* once it is proved to have no model that costs less than `top`. Steps go to
    `proof`, and `cited` gathers the `count` variables of the cuts that they name.
    """

    def __init__(self, run: Run, program: Program) -> None:
        self.run = run
        self.program = program
        self.lower = 0 if run.lower is HARD else run.lower
        self.assignment = Assignment(program)
        self.weighing = Weighing(program, self.assignment)
        self.proof = SILENT
        self.cited: set[int] = set()
        self.dual = DualSolution(self.lower)
        self._prices = program.price_terms()
        self._simplex: Simplex | None = None

    def poll(self) -> None:
        """Raises Stopped on a stop.

        Unlike `Run.poll` it does not raise once the bounds have met, so the remaining nodes get
        closed.
        """
        if self.run.should_stop():
            raise Stopped

    @property
    def simplex(self) -> Simplex:
        return self._simplex or self.rebuild(list(range(self.program.ladders)))

    def rebuild(self, active: list[int]) -> Simplex:
        """Builds a new LP of these rows, without the atoms fixed so far.

        Call it at the root only.
        """
        iterations = 0
        if self._simplex is not None:
            self.program.rows.mark(self._simplex.active, IDLE)
            iterations = self._simplex.iterations
        self._simplex = Simplex(self.program, self.assignment, self.run)
        self._simplex.iterations = iterations
        self._simplex.add(active)
        return self._simplex

    @property
    def enough(self) -> int:
        """The least value of `Weighing.least` that closes the node."""
        if self.run.top is HARD:
            return UNBOUNDED
        gap = (self.run.top - self.lower - 1) * self.program.denominator
        return min(UNBOUNDED, int(gap >> self.program.shift) + 1)

    @property
    def cutoff(self) -> float:
        """The LP objective that should close the node, with a margin for rounding the duals."""
        enough = self.enough / self.program.denominator
        return (
            math.inf
            if self.enough == UNBOUNDED
            else enough + CUTOFF_MARGIN + RELATIVE_CUTOFF_MARGIN * abs(enough)
        )

    def closes(self) -> bool:
        """Solves the linear program. If that closes the node, the step is written."""
        simplex = self.simplex
        for cutoff in self.cutoff, math.inf:
            ending = simplex.solve(cutoff, math.inf, self.poll)
            if ending is Ending.INFEASIBLE:
                self.weighing.weigh(simplex.active, simplex.ray(), RAY_SCALE, False)
                if self.weighing.least > 0:
                    self.write(self.weighing.terms, priced=False)
                    return True
            simplex.fetch()
            scale = self.program.denominator * simplex.unit
            least = self.weighing.weigh(simplex.active, simplex.duals, scale, True)
            bound = self.lower - (-least << self.program.shift) // self.program.denominator
            if bound >= self.dual.bound and least > -UNBOUNDED:
                self.dual = DualSolution(bound, self.weighing.terms)
            if self.dual_closes() or ending is not Ending.CUT_OFF:
                break
        return self.dual.bound >= self.run.top

    def dual_closes(self) -> bool:
        """Whether the best dual solution so far closes the node. If so, the step is written."""
        if self.dual.bound < self.run.top:
            return False
        self.write(self.dual.terms)
        return True

    def add_violated(self, most: int) -> bool:
        """Adds up to `most` of the rows that the solution violates most. False if there is none."""
        self.run.spend(ROW_CHECK_WORK * len(self.program.rows))
        found = self.program.rows.violated(self.simplex.point)
        if found:
            self.simplex.add([index for _, index in heapq.nlargest(most, found)])
        return bool(found)

    def fix_by_costs(self) -> bool:
        """Reduced-cost fixing with the multipliers of the last `closes`, then propagation.

        Gives False if that closes the node.
        """
        if not -UNBOUNDED < self.weighing.least < self.enough < UNBOUNDED:
            return True
        literals = self.weighing.fixings(self.enough)
        if literals:
            self.write(self.weighing.terms, literals)
            self.assignment.force(literals)
        return self.assignment.propagate(self.proof)

    def write(
        self,
        terms: Sequence[Sequence[int]] | None,
        literals: Sequence[int] = (),
        priced: bool = True,
    ) -> None:
        """Writes a `weigh` step that fixes `literals`, or closes the node if there are none."""
        proof, shift = self.proof, self.program.shift
        if not proof.enabled:
            return
        softs = self._prices if priced and terms is not None else None
        scaled = [(name, multiplier << shift) for name, multiplier in terms or ()]
        self.cited.update([-name for name, _ in scaled if name < 0])
        fixed = self.program.literals_for(proof, literals)
        proof.weigh(self.program.denominator, softs, scaled, fixed)

    def fractional(self) -> Any:
        """The unassigned atoms with a fractional LP value, other than relaxation atoms."""
        atoms = self.open_atoms()
        point = self.simplex.point[2 * atoms]
        return atoms[(point > TOLERANCE) & (point < 1 - TOLERANCE)]

    def open_atoms(self) -> Any:
        atoms = self.simplex.atoms
        is_open = (self.simplex.values[2 * atoms] == 0) & (atoms <= self.program.order.atoms)
        return atoms[is_open]
