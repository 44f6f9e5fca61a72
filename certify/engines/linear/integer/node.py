"""What the linear program proves at a node: that it is closed, or which values can go."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from certify.engines.common.run import Run, Stopped
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.constants import NO_BOUND
from certify.engines.linear.integer.domain import Domain
from certify.engines.linear.integer.program import Program
from certify.engines.linear.integer.simplex import Simplex, as_floats
from certify.engines.linear.integer.weighing import Weighing
from certify.engines.linear.simplex import Ending
from formats.values.weight import HARD

# With more rows than this for each column, and more than the spare ones, a row enters the linear
# program only when a solution violates it.
ROWS_PER_COLUMN = 3
SPARE_ROWS = 2000
# Costs on the work clock.
TICK_WORK = 4  # for each entry that propagation visits
ENTRY_WORK = 6  # for each entry of the formula, when a dual solution is weighed


class DualSolution(NamedTuple):
    """Multipliers, by row number, that prove `bound` at a node and at every node below it."""

    bound: int
    denominator: int = 1
    terms: Sequence[Sequence[int]] = ()


class Node:
    """The state of the search at its present node. `cited` gathers the cuts that its steps name."""

    def __init__(self, run: Run, program: Program) -> None:
        self.run = run
        self.program = program
        self.lower = 0 if run.lower is HARD else run.lower
        self.domain = Domain(program)
        self.limits = np.asarray(self.domain.limits)[: 2 * len(program.ranges)]
        self.weighing = Weighing(self.domain, program.prices, program.constant)
        self.proof = StepWriter(None)
        self.cited: set[int] = set()
        self.dual = DualSolution(self.lower)
        self.first_droppable = program.own_rows  # rows before this stay in the linear program
        self._simplex: Simplex | None = None
        self._ticks = 0

    def poll(self) -> None:
        """Unlike the run's, it lets a tree go on once the bounds have met: its nodes then close."""
        self.run.spend(TICK_WORK * (self.domain.ticks - self._ticks))
        self._ticks = self.domain.ticks
        if self.run.should_stop():
            raise Stopped

    @property
    def simplex(self) -> Simplex:
        return self._simplex or self.rebuild()

    def rebuild(self, active: list[int] | None = None) -> Simplex:
        """At the root: a new linear program, without the columns and rows that are settled."""
        matrix, old = self.program.matrix, self._simplex
        useful = matrix.restrictive(len(matrix), as_floats(self.limits))
        self._simplex = simplex = Simplex(self.program, self.domain, self.run, self.limits)
        if len(useful) > SPARE_ROWS + ROWS_PER_COLUMN * len(simplex.columns):
            self.first_droppable = 0
        if old is not None:
            matrix.mark(old.active, False)
            simplex.iterations = old.iterations
        kept = set(old.active if old else active or ())
        self.activate([row for row in useful if row in kept or row < self.first_droppable])
        return simplex

    def activate(self, indexes: list[int]) -> None:
        self.program.matrix.mark(indexes, True)
        self.simplex.add(indexes)

    def add_violated(self, most: int) -> bool:
        found = self.program.matrix.violated(self.simplex.point)
        if found:
            self.activate([index for _, index in heapq.nlargest(most, found)])
        return bool(found)

    def drop_idle(self, age: int) -> None:
        self.program.matrix.mark(self.simplex.drop_idle(age, self.first_droppable), False)

    @property
    def cutoff(self) -> float:
        """An objective at which rounded multipliers should still reach `top`."""
        if self.run.top is HARD:
            return math.inf
        reached = min((self.run.top - self.lower - 1) >> self.program.shift, -NO_BOUND)
        return reached + 0.05 + 1e-9 * abs(reached)

    def closes(self) -> bool:
        """Solves the linear program. If that closes the node, the step is written."""
        simplex, weighing = self.simplex, self.weighing
        for cutoff in self.cutoff, math.inf:
            ending = simplex.solve(cutoff, math.inf, self.poll)
            if ending is Ending.INFEASIBLE and self._is_infeasible(simplex.ray()):
                return True
            simplex.fetch()
            self._weigh(simplex.duals)
            if self.dual_closes():
                return True
            if ending is not Ending.CUT_OFF:
                break
        if ending is not Ending.SOLVED and weighing.least == NO_BOUND:
            self._weigh(np.zeros(len(simplex.active)))
        return self.dual_closes()

    def _is_infeasible(self, ray: np.ndarray) -> bool:
        weighing, active = self.weighing, self.simplex.active
        if weighing.weigh(active, ray, False) > 0 or weighing.weigh(active, -ray, False) > 0:
            self.proof.weigh(1, None, self._cite(weighing.terms(), 0))
            return True
        return False

    def _weigh(self, duals: np.ndarray) -> None:
        weighing = self.weighing
        self.run.spend(ENTRY_WORK * self.program.formula.size)
        if weighing.weigh(self.simplex.active, duals, True) != NO_BOUND:
            bound = self.lower - (-weighing.least << self.program.shift) // weighing.denominator
            if bound >= self.dual.bound:
                self.dual = DualSolution(bound, weighing.denominator, weighing.terms())

    def dual_closes(self) -> bool:
        if self.dual.bound < self.run.top:
            return False
        self.write(self.dual)
        return True

    def fix_by_costs(self) -> bool:
        """After `closes`: fixes what its multipliers rule out, and propagates. False if closed."""
        weighing, top = self.weighing, self.run.top
        if top is HARD or weighing.least == NO_BOUND:
            return True
        most = (top - self.lower - 1) * weighing.denominator >> self.program.shift
        if not 0 <= most - weighing.least < -NO_BOUND:
            return True
        if changes := weighing.fixings(most - weighing.least):
            # A variable and its atoms may be left no value between them. The bound then closes.
            consistent = self.domain.tighten_all(changes)
            dual = DualSolution(0, weighing.denominator, weighing.terms())
            self.write(dual, changes if consistent else ())
            return consistent and self.domain.propagate(self.proof)
        return True

    def write(self, dual: DualSolution, changes: Sequence[Sequence[int]] = ()) -> None:
        if self.proof.enabled:
            program = self.program
            terms, literals = (
                self._cite(dual.terms, program.shift),
                program.literals(self.proof, changes),
            )
            self.proof.weigh(dual.denominator, program.softs, terms, literals)

    def _cite(self, terms: Sequence[Sequence[int]], shift: int) -> Sequence[Sequence[int]]:
        first_cut = self.program.next_number
        self.cited.update([number for number, _ in terms if number >= first_cut])
        return [(number, multiplier << shift) for number, multiplier in terms] if shift else terms

    def solution_is_cut_off(self) -> bool:
        columns = self.simplex.columns
        point, limits = self.simplex.point[columns], self.limits
        return bool(((point > limits[2 * columns]) | (-point > limits[2 * columns + 1])).any())

    def open_columns(self) -> np.ndarray:
        return np.flatnonzero(self.limits[::2] + self.limits[1::2])

    def offer(self, values: Sequence[int] | None) -> bool:
        """Takes the value of every column, if there are any. True if they are a better model."""
        if values is None:
            return False
        program = self.program
        least = program.constant + int((np.array(program.prices) * np.array(values)).sum())
        if self.lower + (least << program.shift) >= self.run.top:  # costing is a pass over it all
            return False
        return self.run.offer(values[: program.formula.variables])
