# cython: boundscheck=False
"""Mixed-integer rounding (MIR) of a combination of rows, in exact integers.

Each column is measured from one of its bounds, and each row's slack is a variable too. That gives
an equation `sum a*v = b` in integers v >= 0. With a divisor d, and r = b mod d above 0, the cut is

    sum (r*floor(a/d) + min(a mod d, r)) * v  >=  r*ceil(b/d).

It holds on both sides of the split `sum t*v >= ceil(b/d)`, where t is floor(a/d), plus 1 if
a mod d >= r. On each side it is a sum of rows with multipliers, which is what `weigh` checks.
Gomory cuts, cover cuts and zero-half cuts differ only in their choice of multipliers, bounds and d.
"""

from math import gcd, sqrt

from certify.engines.common.arrays import grown
from certify.engines.common.vector import Vector
from certify.engines.linear.integer.constants import LARGEST_SUM, NONE, OPEN, TOLERANCE
from certify.engines.linear.integer.cut import Cut, Draft, Split
from certify.engines.linear.integer.domain import Domain
from certify.engines.linear.integer.sums import SparseSum
from certify.engines.linear.lp.sparse import doubles
from formats.quick_typing import Any

LARGEST_COEFFICIENT = 1 << 20  # a cut with a larger one is divided and rounded
NEGLIGIBLE = 4  # a term that can add no more than this to such a cut is dropped from it
LEAST_FRACTION = 0.005  # r / d must be this far from 0 and from 1
LEAST_EFFICACY = 1e-4  # the distance by which a cut must cut the point off


class Rounding:
    """Call `combine`, perhaps change `ends`, and then ask for the draft of some divisor."""

    def __init__(self, domain: Domain, point: Any) -> None:
        self.domain = domain
        self.matrix = self.domain.matrix
        self.point = point
        self.rows, self.multipliers = Vector(), Vector()
        columns = self.domain.columns
        self.base, self.result, self.split = (
            SparseSum(columns),
            SparseSum(columns),
            SparseSum(columns),
        )
        self.ends = Vector()  # for each column of `base`, the end that it is measured from
        self.sizes, self.row_slacks = doubles(len(self.matrix)), doubles(len(self.matrix))
        self.slacks = doubles(1)  # of the rows, at the point
        self.given_rows: list[int] = []  # the arguments of `combine`
        self.given_multipliers: list[int] = []
        # On either side of the split, the rows' numbers with their multipliers.
        self.above: list[tuple[int, int]] = []
        self.below: list[tuple[int, int]] = []
        self.load = 0.0  # bounds the magnitudes in `base`
        self.spread = 0.0  # the same, for multipliers of 1
        self.ticks = 0  # entries visited, for the work clock

    def combine(self, indexes: list[int], multipliers: list[int]) -> bool:
        """Adds up rows with multipliers of either sign. False if the sum could overflow."""
        matrix = self.matrix
        self.given_rows, self.given_multipliers = indexes, multipliers
        self.base.clear()
        self.rows.size = self.multipliers.size = self.ends.size = 0
        self.load = self.spread = 0.0
        if len(indexes) > len(self.slacks):
            self.slacks = doubles(2 * len(indexes))
        for place in range(len(indexes)):
            if abs(multipliers[place]) > LARGEST_SUM:
                return False
            row, multiplier = indexes[place], multipliers[place]
            twin = matrix.twins.items[row]
            is_range = twin != NONE and not matrix.is_equation(row)
            if is_range and self.slack(twin) < self.slack(row):
                row, multiplier = twin, -multiplier
            size, self.slacks[place] = self.size(row), self.slack(row)
            self.load, self.spread = self.load + size * abs(multiplier), self.spread + size
            if self.load > LARGEST_SUM / 8:
                return False
            self.rows.push(row)
            self.multipliers.push(multiplier)
            self._add_row(self.base, row, multiplier)
        self.base.drop_zeros()
        for place in range(self.base.columns.size):
            self.ends.push(self.nearest_end(self.base.columns.items[place]))
        return True

    def size(self, row: int) -> float:
        """The domain's `row_size`. Like a row's slack, it is found once in a round."""
        if row >= len(self.sizes):  # a cut of this round
            self.sizes, self.row_slacks = grown(self.sizes, row), grown(self.row_slacks, row)
        if not self.sizes[row]:
            self.sizes[row] = max(1.0, self.domain.row_size(row))
            self.row_slacks[row] = self.matrix.slack(row, self.point)
        return self.sizes[row]

    def slack(self, row: int) -> float:
        self.size(row)
        return self.row_slacks[row]

    def _add_row(self, total: SparseSum, row: int, multiplier: int) -> int:
        """Fixed columns go to the right-hand side."""
        matrix, limits = self.matrix, self.domain.limits
        self.ticks += 3 * matrix.length(row)
        total.bound += multiplier * matrix.bounds.items[row]
        for entry in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            column, amount = (
                matrix.columns.items[entry],
                multiplier * matrix.coefficients.items[entry],
            )
            if limits[2 * column] + limits[2 * column + 1] or abs(limits[2 * column]) == OPEN:
                total.add(column, amount)
            else:
                total.bound -= amount * limits[2 * column]
        return 0

    def nearest_end(self, column: int) -> int:
        """It is open only if both ends are."""
        if self.domain.limits[2 * column] == OPEN:
            return 2 * column + 1
        if self.domain.limits[2 * column + 1] == OPEN:
            return 2 * column
        return 2 * column + (self.distance(2 * column + 1) <= self.distance(2 * column))

    def distance(self, end: int) -> float:
        """The value of v at the point, for a column that is measured from this end."""
        value: float = self.point[end >> 1]
        return self._origin(end) + (value if end & 1 else -value)

    def _origin(self, end: int) -> int:
        return 0 if self.domain.limits[end] == OPEN else self.domain.limits[end]

    def coefficient(self, place: int) -> int:
        """Of v, for the column at this place of `base`."""
        end = self.ends.items[place]
        return self.base.values[end >> 1] if end & 1 else -self.base.values[end >> 1]

    def right_side(self) -> int:
        total = self.base.bound
        for place in range(self.ends.size):
            total += self.coefficient(place) * self._origin(self.ends.items[place])
        return total

    def promise(self, divisor: int) -> float:
        """About how far the cut for this divisor cuts the point off."""
        right = self.right_side()
        rest = right % divisor
        if not LEAST_FRACTION * divisor < rest < (1 - LEAST_FRACTION) * divisor:
            return 0.0
        self.ticks += self.ends.size
        violation, squares = float(rest * (right // divisor + 1)), 1e-9
        for place in range(self.ends.size):
            if distance := self.distance(self.ends.items[place]):
                violation -= _rounded(self.coefficient(place), divisor, rest) * distance
        for place in range(self.rows.size):
            violation -= (
                _rounded(-self.multipliers.items[place], divisor, rest) * self.slacks[place]
            )
        if violation <= 0:
            return 0.0
        self.ticks += 2 * self.ends.size
        for place in range(self.ends.size):
            rounded = float(_rounded(self.coefficient(place), divisor, rest))
            squares += rounded * rounded
        return violation / sqrt(squares)

    def draft(self, divisor: int) -> Draft | None:
        """None unless the cut for this divisor cuts the point off."""
        scale = self._round(divisor, False)
        efficacy = self.result.violation(self.point) if scale else 0.0
        if efficacy < LEAST_EFFICACY:
            return None
        flipped = []
        for place in range(self.ends.size):
            if self.ends.items[place] != self.nearest_end(self.ends.items[place] >> 1):
                flipped.append(place)
        length = self.result.columns.size
        return Draft(efficacy, length, self.given_rows, self.given_multipliers, flipped, divisor)

    def cut(self, draft: Draft) -> Cut:
        """Spells a draft out, with its proof. The point and the bounds must still be the same."""
        self.combine(draft.rows, draft.multipliers)
        for place in draft.flipped:
            self.ends.items[place] ^= 1
        scale, rest = self._round(draft.divisor, True), self.right_side() % draft.divisor
        sides = (rest, self.above), (draft.divisor - rest, self.below)
        return Cut(draft.efficacy, *self.result.row(), Split(self.split.row(), scale, sides))

    def _round(self, divisor: int, with_proof: bool) -> int:
        """Makes the cut in `result`. Gives what it was divided by, or 0 if there is no cut."""
        right = self.right_side()
        rest = right % divisor
        if not LEAST_FRACTION * divisor < rest < (1 - LEAST_FRACTION) * divisor:
            return 0
        if self.load + self.spread * divisor > LARGEST_SUM / 8:
            return 0
        self.result.clear()
        self.split.clear()
        self.split.bound = right // divisor + 1
        self.result.bound = rest * self.split.bound
        self.ticks += 10 * self.ends.size
        for place in range(self.ends.size):
            end, coefficient = self.ends.items[place], self.coefficient(place)
            if self.domain.limits[end] == OPEN and coefficient % divisor:
                return 0  # a column with no bound at all must need none
            self._add_measured(self.result, end, _rounded(coefficient, divisor, rest))
            if with_proof:
                self._add_measured(self.split, end, _split(coefficient, divisor, rest))
        self._substitute_slacks(divisor, rest, with_proof)
        return self._shrink()

    def _add_measured(self, total: SparseSum, end: int, amount: int) -> int:
        """Adds so many times v, which is the end's limit plus or minus the column."""
        total.bound -= amount * self._origin(end)
        return total.add(end >> 1, amount if end & 1 else -amount)

    def _substitute_slacks(self, divisor: int, rest: int, with_proof: bool) -> int:
        """Adds the slacks' terms to the cut and the split, and finds each side's multipliers."""
        matrix, self.above, self.below = self.matrix, [], []
        for place in range(self.rows.size):
            row, multiplier = self.rows.items[place], self.multipliers.items[place]
            in_cut = in_split = 0
            if not matrix.is_equation(row):
                in_cut = _rounded(-multiplier, divisor, rest)
                in_split = _split(-multiplier, divisor, rest)
            if in_cut:
                self._add_row(self.result, row, in_cut)
            if not with_proof:
                continue
            if in_split:
                self._add_row(self.split, row, in_split)
            first, second = (
                in_cut - rest * in_split,
                in_cut + multiplier + (divisor - rest) * in_split,
            )
            if second < 0:  # only for an equation
                row, second = matrix.twins.items[row], -second
            if first and matrix.numbers.items[row]:
                self.above.append((matrix.numbers.items[row], first))
            if second and matrix.numbers.items[row]:
                self.below.append((matrix.numbers.items[row], second))
        return 0

    def _shrink(self) -> int:
        """Divides the cut, by a Chvátal-Gomory rounding. Gives the divisor, or 0 if it cannot."""
        total, limits = self.result, self.domain.limits
        total.drop_zeros()
        common = largest = 0
        for place in range(total.columns.size):
            size = abs(total.values[total.columns.items[place]])
            largest = max(largest, size)
            if common != 1 and (common == 0 or size % common):
                common = gcd(common, size)
        exact = largest <= LARGEST_COEFFICIENT * float(common)
        scale = max(common, 1) if exact else largest // LARGEST_COEFFICIENT + 1
        shift = 0  # what the new coefficients add to the bound, in going back from v to the column
        for place in range(total.columns.size):
            column = total.columns.items[place]
            end, width = self.nearest_end(column), limits[2 * column] + limits[2 * column + 1]
            old = total.values[column] if end & 1 else -total.values[column]
            if limits[end] == OPEN and old % scale:
                return 0
            new = -(-old // scale)
            total.bound += old * self._origin(end)
            if (
                not exact
                and limits[end ^ 1] != OPEN
                and 0 < float(old) * width <= NEGLIGIBLE * scale
            ):
                total.bound, new = total.bound - old * width, 0
            shift -= new * self._origin(end)
            total.values[column] = new if end & 1 else -new
        total.bound = shift - (-total.bound // scale)
        return scale

    def is_fractional(self, place: int) -> bool:
        """Whether the column at this place of `base` is off the bound that it is measured from."""
        return self.distance(self.ends.items[place]) > TOLERANCE


def _rounded(coefficient: int, divisor: int, rest: int) -> int:
    return rest * (coefficient // divisor) + min(coefficient % divisor, rest)


def _split(coefficient: int, divisor: int, rest: int) -> int:
    return coefficient // divisor + (coefficient % divisor >= rest)
