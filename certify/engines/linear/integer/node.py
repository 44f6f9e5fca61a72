"""What the linear program proves at a node: that it is closed, or which values can go."""

from collections.abc import Iterable, Sequence
from operator import mul

from certify.engines.common.run import Run, Stopped
from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.constants import NO_BOUND
from certify.engines.linear.integer.domain import Domain
from certify.engines.linear.integer.matrix import Matrix, MatrixRow
from certify.engines.linear.integer.program import Program
from certify.engines.linear.integer.simplex import Simplex
from certify.engines.linear.integer.weighing import Weighing
from certify.engines.linear.lp.constants import CUT_OFF, INFEASIBLE, NO_LIMIT, SOLVED
from certify.engines.linear.lp.sparse import doubles
from formats.quick_typing import Any, NamedTuple, cast
from formats.values.weight import HARD, Weight

# With more rows than this for each column, and more than the spare ones, a row enters the linear
# program only when a solution violates it.
ROWS_PER_COLUMN = 3
SPARE_ROWS = 2000
POOL_SHARE = 0.15  # of the simplex method's work, for looking through the cuts that are waiting
# Costs on the work clock, for each entry that is visited.
PROPAGATION_WORK = 4
SIMPLEX_WORK = 2.0


class DualSolution(NamedTuple):
    """Multipliers that prove `bound` at a node and at every node below it."""

    bound: int
    denominator: int = 1
    terms: Sequence[int] = ()  # the number of a row and its multiplier, in turn


class Node:
    """The state of the search at its present node. `cited` gathers the rows that its steps name."""

    def __init__(self, run: Run, program: Program, matrix: Matrix) -> None:
        self.run = run
        self.program = program
        self.objective = program.objective
        self.domain = Domain(program, matrix)
        self.proof = StepWriter(None)
        self.cited: set[int] = set()
        self.tier_rows: dict[tuple[int, int], int] = {}  # their numbers, by end and limit
        self.dual = DualSolution(self.objective.lower)
        self.first_droppable = program.own_rows  # rows before this stay in the linear program
        self._cutoff, self._cutoff_top = NO_LIMIT, cast(Weight, HARD)
        self._literals, self._no_rows = Vector(), Vector()
        self._other_iterations = 0  # of all linear programs but the present one
        self._simplex: Simplex | None = None
        self._root_simplex: Simplex | None = None
        self._counted = self._pool_ticks = self._simplex_ticks = 0

    def restricted(self, values: Iterable[tuple[int, int]]) -> "Node | None":
        """A new root that writes no proof. Its columns take these values where they still can."""
        part = Node(self.run, self.program, self.domain.matrix.snapshot())
        part.first_droppable = self.first_droppable
        if not part.domain.tighten_all(self.domain.root_changes()):
            return None
        part.domain.index_rows(self.program.propagating)
        if not part.domain.fix_softly(values):
            part.count_work()
            return None
        part.rewrite({})
        whole = self.root_simplex
        part.rebuild(whole.rows_in_use(), whole.rows_waiting()).take_basis(whole)
        return part

    def rewrite(self, replaced: dict[int, MatrixRow]) -> None:
        """At level 0, replaces these rows, and takes the fixed columns out of all.

        The checker leaves fixed columns out by itself, so losing them needs no proof.
        """
        self.domain.matrix.rewrite(self.domain.limits, replaced)
        self.domain.index_rows(self.program.propagating)

    def propagate(self) -> bool:
        """False on a conflict, which closes the node."""
        consistent = self.domain.propagate()
        self.domain.write_hints(self.proof, self.cited)
        return consistent

    def count_work(self) -> None:
        work = PROPAGATION_WORK * self.domain.ticks
        work, self._counted = work - self._counted, work
        if self._simplex is not None:
            ticks = self._simplex.new_ticks()
            self._simplex_ticks += ticks
            work += int(SIMPLEX_WORK * ticks)
        self.run.work += work

    def poll(self) -> None:
        """Unlike the run's, it lets a tree go on once the bounds have met: its nodes then close."""
        self.count_work()
        if self.run.should_stop():
            raise Stopped

    @property
    def simplex(self) -> Simplex:
        if self._simplex is None:
            return self.start_with(range(self.program.cutoff_index))
        return self._simplex

    def start_with(self, rows: Sequence[int]) -> Simplex:
        """Builds the first linear program. The rows are those that every model must be held to."""
        self.first_droppable = len(self.program.matrix)
        is_lazy = len(rows) > SPARE_ROWS + ROWS_PER_COLUMN * self.domain.count_open()
        return self.rebuild(*(([], rows) if is_lazy else (rows, [])))

    def rebuild(self, active: Iterable[int], waiting: Iterable[int]) -> Simplex:
        """A new linear program, without the columns and rows that are settled at this node."""
        old, simplex = self._simplex, Simplex(self.program, self.domain, self.run.seed)
        simplex.add(self.domain.restrictive(active))
        simplex.keep_waiting(waiting := self.domain.restrictive(waiting))
        if min(waiting, default=self.first_droppable) < self.first_droppable:
            self.first_droppable = 0
        if old is not None:
            simplex.take_basis(old)
        if self.domain.level == 0:
            self._root_simplex = simplex
        self.use(simplex)
        return simplex

    def shrinks(self, share: float) -> bool:
        """Builds the linear program anew if only this share of its columns is still open."""
        simplex = self.simplex
        if simplex.count_open() >= share * simplex.width:
            return False
        self.rebuild(simplex.rows_in_use(), simplex.rows_waiting())
        return True

    def use(self, simplex: Simplex) -> None:
        """Goes on with a linear program that was built at this node or above it."""
        if simplex is not self._simplex:
            self.count_work()
            self._other_iterations = self.iterations - simplex.iterations
            self._simplex = simplex

    @property
    def iterations(self) -> int:
        """The simplex iterations of all its linear programs. Asking for them builds none."""
        return self._other_iterations + (self._simplex.iterations if self._simplex else 0)

    @property
    def root_simplex(self) -> Simplex:
        return self._root_simplex or self.simplex

    def needs_more_rows(self) -> bool:
        """Whether some of the formula's own rows may be missing from the linear program."""
        return self.first_droppable == 0

    def add_violated(self, most: int) -> bool:
        """In the tree. The cuts that wait are looked through only now and then."""
        simplex = self.simplex
        ticks = simplex.ticks()
        if self._pool_ticks > POOL_SHARE * self._simplex_ticks and not self.needs_more_rows():
            return False
        found = simplex.add_violated(most)
        self._pool_ticks += simplex.ticks() - ticks
        return found

    @property
    def cutoff(self) -> float:
        """An objective at which rounded multipliers should still reach `top`."""
        top = self.run.top
        if top is not self._cutoff_top:
            self._cutoff_top, self._cutoff = top, NO_LIMIT
            if top is not HARD:
                reached = max(NO_BOUND, min(self.objective.most(top, 1), -NO_BOUND))
                self._cutoff = reached + 0.05 + 1e-11 * abs(reached)
        return self._cutoff

    def closes(self) -> bool:
        """Solves the linear program. If that closes the node, the step is written."""
        simplex = self.simplex
        for cutoff in self.cutoff, NO_LIMIT:
            ending = simplex.solve(cutoff, NO_LIMIT, self.poll)
            if ending == INFEASIBLE and self._is_infeasible(simplex):
                return True
            simplex.fetch()
            self._weigh(simplex, simplex.duals)
            if self.dual.bound < self.run.top and simplex.objective > self.cutoff:
                # Where an open column has a large value, its perturbed price loses too much.
                self._weigh(simplex, simplex.unperturbed_duals())
            if self.dual_closes():
                return True
            if ending != CUT_OFF:
                break
        if ending != SOLVED and simplex.weighing.least == NO_BOUND:
            self._weigh(simplex, doubles(len(simplex.duals)))
        return self.dual_closes()

    def _is_infeasible(self, simplex: Simplex) -> bool:
        if simplex.weighing.weigh(simplex.active, simplex.ray(), False) <= 0:
            return False
        if self.proof.enabled:
            terms = self._terms(simplex.weighing)
            self.cited.update(terms[::2])
            self.proof.weigh(1, None, zip(terms[::2], terms[1::2], strict=True))
        return True

    def _weigh(self, simplex: Simplex, duals: Any) -> None:
        weighing = simplex.weighing
        if weighing.weigh(simplex.active, duals, True) != NO_BOUND:
            bound = self.objective.bound(weighing.least, weighing.denominator)
            if bound >= self.dual.bound:
                self.dual = DualSolution(bound, weighing.denominator, self._terms(weighing))

    def _terms(self, weighing: Weighing) -> list[int]:
        """Those of the last weighing. A bound on a tier is a row, which must be cited too."""
        terms = weighing.terms()
        for column in self.program.tiers:
            slope = weighing.slope(column)
            end = 2 * column + (slope > 0)
            if slope and (number := self.tier_rows.get((end, self.domain.limits[end]))):
                terms.extend((number, abs(slope)))
        return terms

    def dual_closes(self) -> bool:
        if self.dual.bound < self.run.top:
            return False
        self.write(self.dual)
        return True

    def fix_by_costs(self) -> bool:
        """Fixes what the last weighing rules out, and propagates. False if the node is closed."""
        simplex, top = self.simplex, self.run.top
        weighing = simplex.weighing
        if top is HARD or weighing.least == NO_BOUND:
            return True
        room = self.objective.most(top, weighing.denominator) - weighing.least
        if not 0 <= room < -NO_BOUND:
            return True
        if changes := weighing.fixings(room, len(self.program.ranges) - len(self.program.tiers)):
            # A variable and its atoms may be left no value between them. The bound then closes.
            consistent = self.domain.tighten_all(changes)
            if self.proof.enabled:
                dual = DualSolution(0, weighing.denominator, self._terms(weighing))
                self.write(dual, changes if consistent else ())
            return consistent and self.propagate()
        return True

    def weigh_prices(self) -> None:
        """Weighs no row at all. Unlike the dual solution, that can narrow a basic column."""
        simplex = self.simplex
        simplex.weighing.weigh(self._no_rows, simplex.duals, True)

    def write(self, dual: DualSolution, changes: Sequence[Sequence[int]] = ()) -> None:
        if self.proof.enabled:
            self.cited.update(dual.terms[::2])
            literals = self.literals(changes) if changes else None
            self.objective.weigh(self.proof, dual.denominator, dual.terms, literals)

    def literals(self, changes: Iterable[Sequence[int]]) -> Vector:
        """Each change is an end and its new limit. The next call overwrites the result."""
        variables, thresholds = self.program.variables, self.program.thresholds
        self._literals.size = 0
        for end, limit in changes:
            least = thresholds.get(end >> 1, -limit if end & 1 else limit + 1)
            literal = self.proof.at_least(variables[end >> 1], least)
            self._literals.push(literal if end & 1 else -literal)
        return self._literals

    def offer(self, values: Sequence[int] | None) -> bool:
        """Takes the value of every column, if there are any. True if they are a better model."""
        if values is None:
            return False
        least = self.objective.bound(sum(map(mul, self.program.prices, values)), 1)
        if least >= self.run.top:  # Costing it would be a pass over the whole formula.
            return False
        return self.run.offer(values[: self.program.formula.variables])
