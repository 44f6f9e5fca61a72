"""HiGHS's dual simplex on the active rows and on the atoms that are open at the root."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto

import highspy
import numpy as np

from certify.engines.common.run import Run
from certify.engines.common.work import MILLISECOND
from certify.engines.linear.assignment import Assignment
from certify.engines.linear.constants import ACTIVE, IDLE, TOLERANCE
from certify.engines.linear.program import Program
from formats.quick_typing import Any

OPTIONS = {"output_flag": False, "presolve": "off", "simplex_scale_strategy": 0}
LARGEST_COST = 1e5  # the objective is scaled down so that no coefficient exceeds this
SLICE_WORK = 40 * MILLISECOND  # the work that one call of HiGHS aims at, between two polls
# A call is allowed at least this many iterations, since each call starts with a factorisation.
LEAST_ITERATIONS = 100
DROP_RATIO = 8  # idle rows are dropped only once more than one row in this many is old
# Work units for each call of HiGHS: a fixed part, and parts that grow with the LP.
CALL_WORK = 200_000
CALL_WORK_PER_LINE = 250  # for each row and each column
CALL_WORK_PER_ENTRY = 130  # for each coefficient
# Work units for each simplex iteration, in the same way.
ITERATION_WORK = 20_000
ITERATION_WORK_PER_ENTRY = 3  # for each coefficient
ITERATION_WORK_PER_TIGHT_ROW = 30  # for each row with a multiplier in the last solution
Status = highspy.HighsModelStatus


def info_value(highs: Any, name: str) -> int:
    """A count from the latest run, or 0 if it has none. highspy then returns a random number."""
    status, value = highs.getInfoValue(name)
    return max(0, int(value)) if status == highspy.HighsStatus.kOk else 0


def call_work(lines: int, entries: int) -> int:
    return CALL_WORK + CALL_WORK_PER_LINE * lines + CALL_WORK_PER_ENTRY * entries


def iteration_work(entries: int, tight_rows: int) -> int:
    denser = ITERATION_WORK_PER_TIGHT_ROW * tight_rows
    return ITERATION_WORK + ITERATION_WORK_PER_ENTRY * entries + denser


@contextmanager
def one_thread() -> Iterator[None]:
    """Runs HiGHS on one thread, unless the calling program has already set it up otherwise.

    HiGHS has one thread scheduler for all its instances. If the probe could run on one thread, the
    scheduler is reset afterwards, so that the program can still choose its own number.
    """
    probe = highspy.Highs()
    probe.setOptionValue("output_flag", False)
    probe.setOptionValue("threads", 1)
    ours = probe.run() != highspy.HighsStatus.kError
    try:
        yield
    finally:
        if ours:
            highspy.Highs.resetGlobalScheduler(True)


class Ending(Enum):
    """How a call of `Simplex.solve` ended."""

    SOLVED = auto()
    CUT_OFF = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()  # for want of iterations, or for a numerical reason


ENDINGS = {
    Status.kOptimal: Ending.SOLVED,
    Status.kModelEmpty: Ending.SOLVED,
    Status.kObjectiveBound: Ending.CUT_OFF,
    Status.kInfeasible: Ending.INFEASIBLE,
}


class Simplex:
    """A linear program in HiGHS, which is solved again from its last basis as it changes.

    `objective` and cutoffs are in the units of the program's prices. `active` lists the indexes of
    the LP's rows in the pool, in HiGHS's order.
    """

    def __init__(self, program: Program, assignment: Assignment, run: Run) -> None:
        self.run = run
        self.rows = program.rows
        self.values = np.asarray(assignment.values)[: 2 * program.atoms + 2]
        truth = self.values[::2]
        self.atoms = np.flatnonzero(truth[1:] == 0).astype(np.int32) + 1
        self.column = np.full(len(truth), -1, np.int32)
        self.column[self.atoms] = np.arange(len(self.atoms))
        self.known = truth[self.atoms]
        prices = np.asarray(program.prices)[: len(truth)].astype(float)
        self.offset = program.constant + float(prices[truth > 0].sum())
        self.unit = max(1.0, float(np.abs(prices[self.atoms]).max(initial=0)) / LARGEST_COST)
        self.highs = highspy.Highs()
        for name, setting in OPTIONS.items():
            self.highs.setOptionValue(name, setting)
        self.highs.setOptionValue("random_seed", run.seed % (1 << 31))
        count, none = len(self.atoms), np.zeros(0, np.int32)
        costs = prices[self.atoms] / self.unit
        self.highs.addCols(count, costs, np.zeros(count), np.ones(count), 0, none, none, [])
        self.active: list[int] = []
        self.idle_for = np.zeros(0, np.int32)  # solutions since each row last had a multiplier
        self.lows = np.zeros(0)
        self.duals: list[float] = []
        self.point = np.zeros(len(self.values))  # the LP value of each literal
        self.objective = -math.inf
        self.iterations = 0
        self.tight_rows = 0  # those with a multiplier: the more, the denser the basis

    def add(self, indexes: list[int]) -> None:
        lows, starts, columns, factors = self.rows.matrix(indexes, self.column, self.values)
        highs = np.full(len(lows), math.inf)
        self.highs.addRows(len(lows), lows, highs, len(columns), starts, columns, factors)
        self.rows.mark(indexes, ACTIVE)
        self.active += indexes
        self.lows = np.concatenate([self.lows, lows])
        self.idle_for = np.concatenate([self.idle_for, np.zeros(len(indexes), np.int32)])

    def drop_idle(self, age: int) -> None:
        """Removes the slack rows that have had no multiplier in the last `age` solutions."""
        old = self.idle_for >= age
        if DROP_RATIO * np.count_nonzero(old) <= len(old):
            return
        # Not `getBasicVariables`, which crashes where HiGHS solved with no factorisation.
        reached = self.highs.getSolution().row_value
        if len(reached) == len(old):
            places = np.flatnonzero(old & (reached > self.lows + TOLERANCE)).astype(np.int32)
            self.highs.deleteRows(len(places), places)
            self.rows.mark([self.active[place] for place in places], IDLE)
            self.active = np.delete(self.active, places).tolist()
            self.idle_for, self.lows = (
                np.delete(self.idle_for, places),
                np.delete(self.lows, places),
            )

    def solve(self, cutoff: float, iterations: float, poll: Callable[[], object]) -> Ending:
        """Solves under the current assignment. It may end once the objective passes `cutoff`."""
        self._follow_assignment()
        self.highs.setOptionValue("objective_bound", (cutoff - self.offset) / self.unit)
        end = self.iterations + iterations
        lines, entries = len(self.active) + len(self.atoms), self.highs.getNumNz()
        each_iteration = iteration_work(entries, self.tight_rows)
        slice_length = max(LEAST_ITERATIONS, SLICE_WORK // each_iteration)
        while True:
            allowed = int(min(slice_length, end - self.iterations))
            self.highs.setOptionValue("simplex_iteration_limit", allowed)
            self.highs.run()
            status = self.highs.getModelStatus()
            done = info_value(self.highs, "simplex_iteration_count")
            self.iterations += done
            self.run.spend(call_work(lines, entries) + each_iteration * done)
            if status != Status.kIterationLimit or self.iterations >= end:
                break
            poll()
        self.objective = self.highs.getObjectiveValue() * self.unit + self.offset
        return ENDINGS.get(status, Ending.UNFINISHED)

    def fetch(self) -> None:
        """Reads `duals` and `point`, which are 0 where HiGHS has none to give."""
        solution = self.highs.getSolution()
        self.duals, found = solution.row_dual, solution.col_value
        if len(self.duals) != len(self.active):
            self.duals = [0.0] * len(self.active)
        truth = (self.values[::2] > 0).astype(float)
        if len(found) == len(self.atoms):
            truth[self.atoms] = np.where(self.known == 0, found, self.known > 0)
        self.point[::2], self.point[1::2] = truth, 1 - truth
        self.idle_for = (self.idle_for + 1) * (np.asarray(self.duals) < 1e-9)
        self.tight_rows = len(self.duals) - int(np.count_nonzero(self.idle_for))

    def ray(self) -> list[float]:
        """After INFEASIBLE, a Farkas ray whose greatest entry is 1, or zeros if there is none."""
        _, found, ray = self.highs.getDualRay()
        sizes = (
            np.abs(ray) if found and len(ray) == len(self.active) else np.zeros(len(self.active))
        )
        return list((sizes / max(float(sizes.max(initial=0)), 1e-12)).tolist())

    def _follow_assignment(self) -> None:
        truth: Any = self.values[::2][self.atoms]
        changed = np.flatnonzero(truth != self.known).astype(np.int32)
        if len(changed):
            now = truth[changed]
            self.highs.changeColsBounds(len(changed), changed, (now > 0) * 1.0, (now >= 0) * 1.0)
            self.known = truth
