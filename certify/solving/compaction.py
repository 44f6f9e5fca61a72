"""Renumbers a formula that leaves most of its variables unused, so that engines never see them."""

from array import array
from collections.abc import Sequence

from formats.limits import UNBOUNDED
from formats.values.formula import Formula
from formats.values.records import evolve
from formats.values.row import Row, Term, WeightedRow, variable_of

# A formula is renumbered only if its variables outnumber its literals and terms by more than this.
FREE_VARIABLES = 100_000


class Compaction:
    """A formula with its unused variables removed, and the mapping back to the original.

    `names[v]` is the original number of the compact variable v. The highest original variable is
    always kept, as the last. If renumbering is not allowed or not worthwhile, `formula` is the
    original itself.
    """

    def __init__(self, original: Formula, allowed: bool) -> None:
        self.original = self.formula = original
        self.names = array("i", [0])
        if allowed and original.variables > original.size + FREE_VARIABLES:
            used = {variable_of(subject) for each in original.rows for _, subject in each.row.terms}
            self.names.extend(sorted({*used, *map(abs, original.signed), original.variables}))
            places = {name: place for place, name in enumerate(self.names)}
            literals = places | {-name: -place for name, place in places.items()}
            self.formula = evolve(
                original,
                variables=len(self.names) - 1,
                signed=array("i", map(literals.__getitem__, original.signed)),
                rows=tuple([_renumbered(each, places) for each in original.rows]),
                ranges={places[x]: span for x, span in original.ranges.items() if x in places},
            )

    def restrict(self, model: Sequence[int]) -> Sequence[int]:
        return model if self.formula is self.original else [model[x - 1] for x in self.names[1:]]

    def expand(self, model: Sequence[int]) -> Sequence[int]:
        original = self.original
        if self.formula is original:
            return model
        kind, filler = ("b", 0) if original.is_boolean else ("i", _any_of(*original.default_range))
        values = array(kind, [filler]) * original.variables
        for variable, (low, high) in original.ranges.items():
            values[variable - 1] = _any_of(low, high)
        for variable, value in zip(self.names[1:], model, strict=True):
            values[variable - 1] = value
        return values


def _any_of(low: int, high: int) -> int:
    """The value for an unused variable: its lowest, if it has one."""
    return min(0, high) if low == -UNBOUNDED else low


def _renumbered(weighted: WeightedRow, places: dict[int, int]) -> WeightedRow:
    terms: list[Term] = [
        (coefficient, places[x] if isinstance(x, int) else x._replace(variable=places[x.variable]))
        for coefficient, x in weighted.row.terms
    ]
    return weighted._replace(row=Row(tuple(terms), weighted.row.bound))
