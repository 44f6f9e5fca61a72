"""A formula's clauses and rows as one sparse table of floats, for local search.

The floats only guide the search: the run costs each model exactly.
"""

from array import array
from collections.abc import Callable, Sequence

from formats.limits import VALUE_MAGNITUDE
from formats.values.formula import Formula
from formats.values.row import Term
from formats.values.weight import HARD, Weight

ROWS_PER_POLL = 1000  # How many rows are read between two checks for a stop.
FLOAT_BITS = 50  # Larger numbers are divided by a power of two, so that no float overflows.


class RowTable:
    """A clause is the row which says that its literals add up to at least 1.

    A *cell* holds all the terms of one variable in one row: a slope, and jumps. A jump adds its
    height where the variable has reached its threshold. Row r has the cells `first_cell[r]` to
    `first_cell[r + 1]`, and `first_jump` does the same for a cell. Variables count from 0.
    """

    def __init__(self, formula: Formula, poll: Callable[[], None]) -> None:
        spans = [formula.range_of(variable) for variable in range(1, formula.variables + 1)]
        self.lows = [min(max(low, -VALUE_MAGNITUDE), high) for low, high in spans]
        self.highs = [max(min(high, VALUE_MAGNITUDE), low) for low, high in spans]
        self.bounds: list[float] = []
        self.scales: list[float] = []  # For each row, the mean magnitude of its coefficients.
        self.first_cell, self.first_jump = [0], [0]
        self.variables: list[int] = []
        self.slopes: list[float] = []
        self.thresholds: list[int] = []
        self.heights: list[float] = []
        self._weights: list[Weight] = []
        for number in range(1, formula.entries + 1):
            if (weight := formula.weight(number)) == 0:
                continue
            if number <= len(formula):
                self._add([(1, literal) for literal in formula.literals(number)], 1, weight)
            else:
                self._add(*formula.rows[number - len(formula) - 1].row, weight)
            if number % ROWS_PER_POLL == 0:
                poll()
        heaviest = max([weight for weight in self._weights if weight is not HARD], default=0)
        unit = 1 << max(0, heaviest.bit_length() - FLOAT_BITS)
        # The cost of a unit of each row's shortfall, or 0 for a hard row.
        self.prices = [0 if each is HARD else max(each / unit, 1e-3) for each in self._weights]

    def _add(self, terms: Sequence[Term], bound: int, weight: Weight) -> None:
        slopes: dict[int, int] = {}
        jumps: dict[int, list[tuple[int, int]]] = {}
        for coefficient, subject in terms:
            if isinstance(subject, int):
                slopes[subject - 1] = slopes.get(subject - 1, 0) + coefficient
                continue
            variable, threshold = subject.variable - 1, subject.bound
            if not subject.at_least:  # The literal x <= k is 1 less the literal x >= k + 1.
                bound, coefficient, threshold = bound - coefficient, -coefficient, threshold + 1
            slopes.setdefault(variable, 0)
            if self.lows[variable] == 0 and threshold == self.highs[variable] == 1:
                slopes[variable] += coefficient
            else:
                jumps.setdefault(variable, []).append((threshold, coefficient))
        sizes = [*map(abs, slopes.values()), *[abs(h) for each in jumps.values() for _, h in each]]
        unit = 1 << max(0, max([abs(bound), *sizes]).bit_length() - FLOAT_BITS)
        for variable, slope in slopes.items():
            if slope or variable in jumps:
                self.variables.append(variable)
                self.slopes.append(slope / unit)
                for threshold, height in jumps.get(variable, ()):
                    self.thresholds.append(threshold)
                    self.heights.append(height / unit)
                self.first_jump.append(len(self.thresholds))
        self.first_cell.append(len(self.variables))
        self.bounds.append(bound / unit)
        self.scales.append(max(sum(sizes) / unit / max(1, len(sizes) - sizes.count(0)), 1.0))
        self._weights.append(weight if weight is HARD else weight * unit)


def floats(items: Sequence[float]) -> "array[float]":
    """An array that compiled code can view, which must not be empty."""
    return array("d", items or [0.0])
