"""Asks HiGHS for the dual solution of a relaxation. Nothing that it answers is taken on trust."""

import math
from collections.abc import Mapping
from fractions import Fraction

import highspy
import numpy as np

from certify.engines.common.work import MILLISECOND
from certify.engines.linear.simplex import LARGEST_COST, OPTIONS, iteration_work, one_thread
from certify.explanation.prices.relaxation import Relaxation
from formats.limits import UNBOUNDED
from formats.values.weight import HARD

# The simplex method stops after this much on the work clock, so that it stops at the same point on
# every run. The multipliers that it has by then prove a weaker bound.
WORK_LIMIT = 1500 * MILLISECOND
NEGLIGIBLE = 1e-9  # A dual value below this is noise.
FAR = 10**15  # A row's bound is kept within this many times its largest factor.


def solver_version() -> str:
    return f"HiGHS {highspy.Highs().version()}"


@one_thread()
def dual_solution(
    relaxation: Relaxation, stated: Mapping[int, tuple[int, int]]
) -> dict[int, Fraction]:
    """The multipliers above 0, by index in the relaxation's rows.

    The variables in `stated` get those wider ranges. A bound that a rule implies would otherwise do
    that rule's work, and take its price away.
    """
    rows = relaxation.rows
    weights = [row.weight for row in rows if row.weight is not HARD]
    dearest = max([1, *map(abs, relaxation.costs.values()), *weights])
    top = min(dearest, int(LARGEST_COST))  # The largest cost that HiGHS is shown.
    # Each division is of two integers, since either may be too large for a float.
    costs = [relaxation.costs.get(j, 0) * top / dearest for j in range(len(relaxation.ranges))]
    ranges = [stated.get(variable, span) for variable, span in enumerate(relaxation.ranges, 1)]
    starts, columns, factors, lows, scales = [], list[int](), list[float](), [], []
    for row in rows:
        scale = max(map(abs, row.factors.values()), default=0) or 1
        starts.append(len(columns))
        columns += row.factors
        factors += [factor / scale for factor in row.factors.values()]
        lows.append(max(-FAR * scale, min(row.bound, FAR * scale)) / scale)
        scales.append(scale)
        if row.weight is not HARD:  # A new column pays for its shortfall.
            columns.append(len(costs))
            factors.append(1.0)
            costs.append(min(row.weight * scale * top, FAR * dearest) / dearest)
            ranges.append((0, UNBOUNDED))
    ends = np.array(ranges, float).reshape(-1, 2).T.copy()
    ends[np.abs(ends) == UNBOUNDED] *= math.inf

    highs, none = highspy.Highs(), np.zeros(0, np.int32)
    iterations = WORK_LIMIT // iteration_work(len(columns), len(rows))
    for name, setting in (OPTIONS | {"simplex_iteration_limit": iterations}).items():
        highs.setOptionValue(name, setting)
    highs.addCols(len(costs), np.array(costs), ends[0], ends[1], 0, none, none, [])
    highs.addRows(
        len(rows),
        np.array(lows),
        np.full(len(rows), math.inf),
        len(columns),
        np.array(starts, np.int32),
        np.array(columns, np.int32),
        np.array(factors),
    )
    highs.run()
    return {
        index: Fraction(dual) * dearest / (top * scale)
        for index, (dual, scale) in enumerate(
            zip(highs.getSolution().row_dual, scales, strict=False)
        )
        if NEGLIGIBLE < dual < math.inf
    }
