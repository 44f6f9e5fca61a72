"""Renumbers a formula that leaves most of its variables unused, so that engines never see them."""

from array import array
from collections.abc import Sequence

import attrs

from formats.values.formula import Formula

# A formula is renumbered only if its variables outnumber its literal occurrences by more than this.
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
        if (
            allowed
            and not original.rows
            and original.variables > len(original.signed) + FREE_VARIABLES
        ):
            self.names.extend(sorted({*map(abs, original.signed), original.variables}))
            places = {name: place for place, name in enumerate(self.names)}
            self.formula = attrs.evolve(
                original,
                variables=len(self.names) - 1,
                signed=array("i", [places[x] if x > 0 else -places[-x] for x in original.signed]),
                ranges={places[x]: span for x, span in original.ranges.items() if x in places},
            )

    def restrict(self, model: Sequence[int]) -> Sequence[int]:
        return model if self.formula is self.original else [model[x - 1] for x in self.names[1:]]

    def expand(self, model: Sequence[int]) -> Sequence[int]:
        original = self.original
        if self.formula is original:
            return model
        kind, lowest = ("b", 0) if original.is_boolean else ("i", original.default_range[0])
        values = array(kind, [lowest]) * original.variables
        for variable, (low, _) in original.ranges.items():
            values[variable - 1] = low
        for variable, value in zip(self.names[1:], model, strict=True):
            values[variable - 1] = value
        return values
