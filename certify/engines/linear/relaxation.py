"""What the linear program proves at a node: that it is closed, or which values can go."""

import heapq
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from certify.engines.common.run import Run, Stopped
from certify.engines.common.writer import StepWriter
from certify.engines.linear.assignment import Assignment
from certify.engines.linear.constants import IDLE, TOLERANCE, UNBOUNDED
from certify.engines.linear.program import Program
from certify.engines.linear.simplex import Ending, Simplex
from certify.engines.linear.weighing import Weighing
from formats.values.weight import HARD

ROW_CHECK_WORK = 10  # on the work clock, for seeing whether a solution violates a row
RAY_SCALE = 2.0**24
SILENT = StepWriter(None)


class DualSolution(NamedTuple):
    """Multipliers, by row name, that prove `bound` at a node and at every node below it."""

    bound: int
    terms: Sequence[Sequence[int]] | None = None  # None where the empty clauses alone prove it


class Relaxation:
    """Steps go to `proof`. `cited` gathers the counts that they name."""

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
        """Unlike the run's, it lets a tree go on once the bounds have met: its nodes then close."""
        if self.run.should_stop():
            raise Stopped

    @property
    def simplex(self) -> Simplex:
        return self._simplex or self.rebuild(list(range(self.program.ladders)))

    def rebuild(self, active: list[int]) -> Simplex:
        """At the root: a linear program of these rows, without the atoms fixed so far."""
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
        """The least weighed sum that reaches `top`."""
        if self.run.top is HARD:
            return UNBOUNDED
        gap = (self.run.top - self.lower - 1) * self.program.denominator
        return min(UNBOUNDED, int(gap >> self.program.shift) + 1)

    @property
    def cutoff(self) -> float:
        """An objective at which rounded multipliers should still be enough."""
        enough = self.enough / self.program.denominator
        return math.inf if self.enough == UNBOUNDED else enough + 0.03 + 1e-7 * abs(enough)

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
        if self.dual.bound < self.run.top:
            return False
        self.write(self.dual.terms)
        return True

    def add_violated(self, most: int) -> bool:
        self.run.spend(ROW_CHECK_WORK * len(self.program.rows))
        found = self.program.rows.violated(self.simplex.point)
        if found:
            self.simplex.add([index for _, index in heapq.nlargest(most, found)])
        return bool(found)

    def fix_by_costs(self) -> bool:
        """After `closes`: fixes what its multipliers rule out, and propagates. False if closed."""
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
        proof, shift = self.proof, self.program.shift
        if not proof.enabled:
            return
        softs = self._prices if priced and terms is not None else None
        scaled = [(name, multiplier << shift) for name, multiplier in terms or ()]
        self.cited.update([-name for name, _ in scaled if name < 0])
        fixed = self.program.literals_for(proof, literals)
        proof.weigh(self.program.denominator, softs, scaled, fixed)

    def fractional(self) -> Any:
        """The open atoms of the formula's own variables that are not whole in the solution."""
        atoms = self.open_atoms()
        point = self.simplex.point[2 * atoms]
        return atoms[(point > TOLERANCE) & (point < 1 - TOLERANCE)]

    def open_atoms(self) -> Any:
        atoms = self.simplex.atoms
        is_open = (self.simplex.values[2 * atoms] == 0) & (atoms <= self.program.order.atoms)
        return atoms[is_open]
