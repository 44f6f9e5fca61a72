"""Functions that are a constant plus one function of each variable, and their least values."""

from collections import Counter, defaultdict
from itertools import chain

from checker.semantic.search import Region
from formats.limits import UNBOUNDED
from formats.values.literal import Literal
from formats.values.row import Row


class Separable:
    """Build it up, then call `minimise`, and then ask for `least_with`."""

    def __init__(self) -> None:
        self.constant = 0
        self.per_unit: Counter[int] = Counter()  # times the variable's value
        self.on_interval: defaultdict[int, Counter[tuple[int, int]]] = defaultdict(Counter)

    def add_miss(self, row: Row, factor: int) -> None:
        """Adds `factor` times the amount by which the row's sum is below its bound."""
        self.constant += factor * row.bound
        for coefficient, subject in row.terms:
            if isinstance(subject, Literal):
                variable, at_least, bound = subject
                true = (bound, UNBOUNDED) if at_least else (-UNBOUNDED, bound)
                self.on_interval[variable][true] -= factor * coefficient
            else:
                self.per_unit[subject] -= factor * coefficient

    def variables(self) -> set[int]:
        return {*self.per_unit, *self.on_interval}

    def minimise(self, region: Region) -> None:
        """`region` must give an interval for each of the variables."""
        parts = {
            variable: self._lowest(variable, *region[variable]) for variable in self.variables()
        }
        self._parts = {variable: part for variable, part in parts.items() if part is not None}
        self._bottomless = parts.keys() - self._parts.keys()
        self._sum = self.constant + sum(self._parts.values())

    def least_with(self, changes: Region) -> int | None:
        """The minimum over the region, with these intervals in the place of its own, if any."""
        if not self._bottomless <= changes.keys():
            return None
        total = self._sum
        for variable, interval in changes.items():
            if (part := self._lowest(variable, *interval)) is None:
                return None
            total += part - self._parts.get(variable, 0)
        return total

    def _lowest(self, variable: int, first: int, last: int) -> int | None:
        """Tries the ends of the range, and the values on both sides of each interval's ends."""
        per_unit, intervals = self.per_unit[variable], self.on_interval.get(variable, Counter())
        # An open end stands for all the values beyond it, and only `per_unit` tells those apart.
        if (last == UNBOUNDED and per_unit < 0) or (first == -UNBOUNDED and per_unit > 0):
            return None
        near = chain.from_iterable((low - 1, low, high, high + 1) for low, high in intervals)
        return min(
            per_unit * value
            + sum(factor for (low, high), factor in intervals.items() if low <= value <= high)
            for value in {first, last, *near}
            if first <= value <= last
        )
