"""HiGHS's dual simplex, on the active rows and on the columns that are open at the root."""

import math
from collections.abc import Callable

import highspy
import numpy as np

from certify.engines.common.run import Run
from certify.engines.linear.integer.constants import NONE, OPEN, TOLERANCE
from certify.engines.linear.integer.domain import Domain
from certify.engines.linear.integer.program import Program
from certify.engines.linear.simplex import (
    ENDINGS,
    LARGEST_COST,
    LEAST_ITERATIONS,
    OPTIONS,
    SLICE_WORK,
    Ending,
    Status,
    call_work,
    info_value,
    iteration_work,
)


def as_floats(limits: np.ndarray) -> np.ndarray:
    return np.where(limits == OPEN, math.inf, limits)


def is_open(limits: np.ndarray) -> np.ndarray:
    """Which columns can take more than one value. At an open end, one value stands for many."""
    return np.asarray((limits[::2] + limits[1::2] != 0) | (np.abs(limits[::2]) == OPEN))


class Simplex:
    """Objectives are in the units of the program's prices. `active` lists the rows in order."""

    def __init__(self, program: Program, domain: Domain, run: Run, limits: np.ndarray) -> None:
        """Columns that `limits` fixes are left out."""
        self.matrix, self.domain, self.run = program.matrix, domain, run
        self.limits = limits
        included = is_open(limits)
        included[program.unlinked] = False
        self.columns = np.flatnonzero(included)
        self.places = np.full(len(included), NONE, np.int32)
        self.places[self.columns] = np.arange(len(self.columns))
        self.fixed = np.where(included, 0, limits[::2])
        self.known = limits.reshape(-1, 2)[self.columns]
        prices = np.array(program.prices, np.int64)
        self.offset = float(program.constant + int((prices * self.fixed).sum()))
        self.unit = max(1.0, float(np.abs(prices[self.columns]).max(initial=0)) / LARGEST_COST)
        self.highs = highspy.Highs()
        for name, setting in (OPTIONS | {"random_seed": run.seed % (1 << 31)}).items():
            self.highs.setOptionValue(name, setting)
        none, ends = np.zeros(0, np.int32), as_floats(self.known)
        scaled = prices[self.columns] / self.unit
        self.highs.addCols(len(scaled), scaled, -ends[:, 1], ends[:, 0].copy(), 0, none, none, [])
        self.active: list[int] = []
        self.scales = np.zeros(0)
        self.idle_for = np.zeros(0, np.int32)  # solutions since each row last had a multiplier
        self.duals = np.zeros(0)  # for the rows as they are in the matrix
        self.point = self.fixed.astype(float)  # by column of the program
        self.point[program.unlinked] = 0
        self.objective = -math.inf
        self.ending = Ending.UNFINISHED
        self.iterations = 0

    def add(self, indexes: list[int]) -> None:
        scales, lows, highs, starts, columns, factors = self.matrix.for_solver(
            indexes, self.places, self.fixed
        )
        self.highs.addRows(len(lows), lows, highs, len(columns), starts, columns, factors)
        self.active += indexes
        self.scales = np.concatenate([self.scales, scales])
        self.idle_for = np.concatenate([self.idle_for, np.zeros(len(indexes), np.int32)])

    def drop_idle(self, age: int, first: int) -> list[int]:
        """Removes and gives the rows from index `first` on that have long been of no use."""
        old = (self.idle_for >= age) & (np.asarray(self.active) >= first)
        if 10 * np.count_nonzero(old) <= len(old) or not self._has_basis():
            return []
        # Removing a row whose slack is basic leaves the basis valid.
        basics = self.highs.getBasicVariables()[1]
        places = np.sort(-1 - basics[basics < 0]).astype(np.int32)
        places = places[old[places]]
        self.highs.deleteRows(len(places), places)
        dropped = [self.active[place] for place in places]
        self.active = np.delete(self.active, places).tolist()
        self.scales, self.idle_for = (
            np.delete(self.scales, places),
            np.delete(self.idle_for, places),
        )
        self.ending = Ending.UNFINISHED
        return dropped

    def solve(self, cutoff: float, iterations: float, poll: Callable[[], object]) -> Ending:
        """Under the present bounds. It may end as soon as the objective passes `cutoff`."""
        self._follow_limits()
        highs, end = self.highs, self.iterations + iterations
        highs.setOptionValue("objective_bound", (cutoff - self.offset) / self.unit)
        each_call, each_iteration = self.costs()
        while True:
            slice_length = max(LEAST_ITERATIONS, SLICE_WORK // each_iteration)
            highs.setOptionValue(
                "simplex_iteration_limit", int(min(slice_length, end - self.iterations))
            )
            highs.run()
            status = highs.getModelStatus()
            done = info_value(highs, "simplex_iteration_count")
            self.iterations += done
            self.run.spend(each_call + each_iteration * done)
            if status != Status.kIterationLimit or self.iterations >= end:
                break
            poll()
        self.objective = highs.getObjectiveValue() * self.unit + self.offset
        self.ending = ENDINGS.get(status, Ending.UNFINISHED)
        return self.ending

    def costs(self) -> tuple[int, int]:
        """On the work clock, of a call and of an iteration."""
        lines, entries = len(self.active) + len(self.columns), self.highs.getNumNz()
        tight_rows = int(np.count_nonzero(self.duals))
        return call_work(lines, entries), iteration_work(entries, tight_rows)

    def fetch(self) -> None:
        """Reads `duals` and `point`, which are 0 where HiGHS has none to give."""
        solution = self.highs.getSolution()
        duals, found = np.array(solution.row_dual), np.array(solution.col_value)
        usable = len(duals) == len(self.active) and np.isfinite(duals).all()
        self.duals = duals * self.scales * self.unit if usable else np.zeros(len(self.active))
        if len(found) != len(self.columns):
            found = np.zeros(len(self.columns))
        self.point[self.columns] = np.clip(
            np.nan_to_num(found), -self.known[:, 1], self.known[:, 0]
        )
        self.idle_for = (self.idle_for + 1) * (self.duals == 0)

    def ray(self) -> np.ndarray:
        """After INFEASIBLE: multipliers, at most 1 in magnitude, that should show it."""
        _, found, ray = self.highs.getDualRay()
        if not found or len(ray) != len(self.active):
            return np.zeros(len(self.active))
        ray = np.nan_to_num(ray)
        return np.asarray(ray * self.scales / max(float(np.abs(ray).max(initial=0)), 1e-12))

    def fractional(self) -> np.ndarray:
        """The columns whose value is not whole."""
        values = self.point[self.columns]
        return np.asarray(self.columns[np.abs(values - np.rint(values)) > TOLERANCE])

    def fractional_basics(self, least: float) -> list[int]:
        """Their positions in the basis, with the most fractional first."""
        if not self._has_basis():
            return []
        basics = self.highs.getBasicVariables()[1]
        positions = np.flatnonzero(basics >= 0)
        values = self.point[self.columns[basics[positions]]]
        distances = np.abs(values - np.rint(values))
        order = np.argsort(-distances, kind="stable")
        return list(positions[order[distances[order] > least]].tolist())

    def inverse_row(self, position: int) -> np.ndarray:
        """The multipliers of the matrix's rows that give this row of the tableau."""
        return np.asarray(np.nan_to_num(self.highs.getBasisInverseRow(position)[1]) * self.scales)

    def _has_basis(self) -> bool:
        # With no coefficient at all, HiGHS solves without a basis, and crashes if asked for one.
        return self.ending is Ending.SOLVED and self.highs.getNumNz() > 0

    def _follow_limits(self) -> None:
        present = self.limits.reshape(-1, 2)[self.columns]
        changed = np.flatnonzero((present != self.known).any(axis=1)).astype(np.int32)
        if len(changed):
            ends = as_floats(present[changed])
            self.highs.changeColsBounds(len(changed), changed, -ends[:, 1], ends[:, 0].copy())
            self.known = present
