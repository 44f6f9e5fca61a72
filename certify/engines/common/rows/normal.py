"""The normal form of a row, in which every term is monotone and has a positive coefficient."""

from bisect import bisect_left

from formats.limits import UNBOUNDED
from formats.quick_typing import NamedTuple
from formats.values.formula import Formula
from formats.values.literal import Literal
from formats.values.row import Row


class Ramp(NamedTuple):
    """A function of one variable x that never falls as y rises, where y is `sign` times x.

    It is `slope` times y, plus the height of each jump whose threshold y has reached. y runs from
    `low` to `high`.
    """

    variable: int
    sign: int
    low: int
    high: int
    slope: int
    jumps: list[tuple[int, int]]  # Each is a threshold and a height.

    @property
    def is_bottomless(self) -> bool:
        return self.slope > 0 and self.low == -UNBOUNDED

    @property
    def is_topless(self) -> bool:
        return self.slope > 0 and self.high == UNBOUNDED

    def at(self, y: int) -> int:
        total = self.slope * y
        for threshold, height in self.jumps:
            if y >= threshold:
                total += height
        return total

    def first_reaching(self, value: int) -> int:
        """The least y at which the function is at least `value`, or `high + 1` if there is none."""
        return self.low + bisect_left(range(self.low, self.high + 1), value, key=self.at)

    def literal(self, y: int) -> Literal:
        """The literal on x which says that y is at least this value."""
        return Literal(self.variable, self.sign > 0, self.sign * y)


class NormalRow(NamedTuple):
    """The constraint that the bits and the ramps add up to at least `bound`.

    A bit is a term on a variable with two values. `bits[x]` is added where x has its higher value,
    and `bits[-x]` where it has its lower one. Any other variable has a ramp for the terms that rise
    with it, and another for those that fall. The shortfall is that of the original row.
    """

    bits: dict[int, int]
    ramps: list[Ramp]
    bound: int


def normal_form(row: Row, formula: Formula) -> NormalRow:
    """The formula gives the variables' ranges."""
    ranges, default = formula.ranges, formula.default_range
    terms, bound = row
    rises: dict[int, int] = {}  # For a variable with two values, what the higher one adds.
    slopes: dict[int, int] = {}
    jumps: dict[int, dict[int, int]] = {}
    for coefficient, subject in terms:
        if isinstance(subject, int):
            low, high = ranges.get(subject, default) if ranges else default
            if high - low > 1 or high == UNBOUNDED or low == -UNBOUNDED:
                slopes[subject] = slopes.get(subject, 0) + coefficient
                continue
            if low:
                bound -= coefficient * low
            if high > low:
                rises[subject] = rises.get(subject, 0) + coefficient
            continue
        variable, at_least, threshold = subject
        low, high = ranges.get(variable, default)
        if not at_least:  # The literal x <= k is 1 less the literal x >= k + 1.
            bound, coefficient, threshold = bound - coefficient, -coefficient, threshold + 1
        if threshold <= low:
            bound -= coefficient
        elif threshold == high == low + 1:
            rises[variable] = rises.get(variable, 0) + coefficient
        elif threshold <= high:
            heights = jumps.setdefault(variable, {})
            heights[threshold] = heights.get(threshold, 0) + coefficient
    bits = {}
    for variable, coefficient in rises.items():
        if coefficient > 0:
            bits[variable] = coefficient
        elif coefficient < 0:
            bits[-variable] = -coefficient
            bound -= coefficient
    if not (slopes or jumps):
        return tuple.__new__(NormalRow, (bits, [], bound))  # Calling the class is slower.
    ramps = []
    for variable in {**slopes, **jumps}:
        low, high = ranges.get(variable, default)
        slope, steps = slopes.get(variable, 0), jumps.get(variable, {}).items()
        rising = [(threshold, height) for threshold, height in steps if height > 0]
        falling = [(1 - threshold, -height) for threshold, height in steps if height < 0]
        bound += sum([height for _, height in falling])
        if slope > 0 or rising:
            ramps.append(Ramp(variable, 1, low, high, max(slope, 0), rising))
        if slope < 0 or falling:
            ramps.append(Ramp(variable, -1, -high, -low, max(-slope, 0), falling))
    return NormalRow(bits, ramps, bound)
