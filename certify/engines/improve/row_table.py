"""A formula's clauses and rows as one sparse table of floats, for local search.

The floats only guide the search: the run costs each model exactly.
"""

from array import array
from collections.abc import Callable, Sequence

from formats.limits import VALUE_MAGNITUDE
from formats.quick_typing import Any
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
        for number, weight in enumerate(formula.weights, 1):
            if weight != 0:
                self._add_clause(formula, number, weight)
            if number % ROWS_PER_POLL == 0:
                poll()
        for number, ((terms, bound), weight, _) in enumerate(formula.rows, len(formula) + 1):
            if weight != 0:
                self._add_row(terms, bound, weight)
            if number % ROWS_PER_POLL == 0:
                poll()
        heaviest = max([weight for weight in self._weights if weight is not HARD], default=0)
        unit = 1 << max(0, heaviest.bit_length() - FLOAT_BITS)
        # The cost of a unit of each row's shortfall, or 0 for a hard row.
        self.prices = [0 if each is HARD else max(each / unit, 1e-3) for each in self._weights]

    def _add_clause(self, formula: Formula, number: int, weight: Weight) -> None:
        start = formula.starts[number - 1]
        if formula.starts[number] == start + 1:
            signed = formula.signed[start]
            variable, is_positive = abs(signed) - 1, signed > 0
            is_boolean = self.lows[variable] == 0 and self.highs[variable] == 1
            if is_boolean and formula.bounds[start] == is_positive:  # Most terms of an objective.
                self.variables.append(variable)
                self.slopes.append(1.0 if is_positive else -1.0)
                self.first_jump.append(len(self.thresholds))
                return self._end_row(float(is_positive), 1.0, weight)
        return self._add_row([(1, literal) for literal in formula.literals(number)], 1, weight)

    def _add_row(self, terms: Sequence[Term], bound: int, weight: Weight) -> None:
        """Most rows have one small term on each of their variables, and are added all at once."""
        slopes: dict[Any, int] = {subject: coefficient for coefficient, subject in terms}
        size = sum(map(abs, slopes.values()))
        is_plain = len(slopes) == len(terms) and set(map(type, slopes)) == {int}
        if not is_plain or 0 in slopes.values() or (size + abs(bound)) >> FLOAT_BITS:
            return self._add_any_row(terms, bound, weight)
        self.variables += [variable - 1 for variable in slopes]
        self.slopes += map(float, slopes.values())
        self.first_jump += [len(self.thresholds)] * len(slopes)
        return self._end_row(float(bound), size / len(slopes), weight)

    def _add_any_row(self, terms: Sequence[Term], bound: int, weight: Weight) -> None:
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
        scale = max(sum(sizes) / unit / max(1, len(sizes) - sizes.count(0)), 1.0)
        self._end_row(bound / unit, scale, weight if weight is HARD else weight * unit)

    def _end_row(self, bound: float, scale: float, weight: Weight) -> None:
        self.first_cell.append(len(self.variables))
        self.bounds.append(bound)
        self.scales.append(scale)
        self._weights.append(weight)


def floats(items: Sequence[float]) -> "array[float]":
    """An array that compiled code can view, which must not be empty."""
    return array("d", items or [0.0])
