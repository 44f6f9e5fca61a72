"""The little that a quick pass needs to know about one step."""

from collections.abc import Iterable
from typing import TypeAlias

from certify.engines.common.vector import Vector
from certify.scanning.constants import LARGEST, NO_STEP
from formats.values.literal import Literal
from formats.values.row import Row

# The scanner leaves literals as text, because few are ever needed. An empty list of literals is
# falsy in both forms.
Literals: TypeAlias = bytes | tuple[Literal, ...]


class Summary:
    """The kind of one step, and the entries that it cites. One object is reused for all steps."""

    def __init__(self) -> None:
        self.kind = NO_STEP
        self.number = 0  # of what a `learn`, a `link`, a `close` or the `assume` of a row adds
        self.literals: Literals = ()  # of a `learn`, `link` or `assume`
        # The row of an `assume` that has one, and then `literals` is empty. The scanner leaves it
        # as text, with its braces.
        self.row: bytes | Row | None = None
        self.cited = Vector()  # the numbers of the step's premises and hints
        # What a `weigh` gives multipliers to: clause numbers, and the negated variables of counts.
        self.priced = Vector()

    def begin(self, kind: int) -> int:
        self.kind = kind
        self.number = self.cited.size = self.priced.size = 0
        self.literals = ()
        self.row = None
        return 0

    def fill(
        self,
        kind: int,
        number: int,
        literals: Literals,
        cited: Iterable[int],
        priced: Iterable[int],
        row: Row | None = None,
    ) -> None:
        self.begin(kind)
        self.number = min(number, LARGEST)
        self.literals = literals
        self.row = row
        for each in cited:
            self.cited.push(min(each, LARGEST))
        for each in priced:
            self.priced.push(max(-LARGEST, min(each, LARGEST)))

    def cited_numbers(self) -> list[int]:
        return [self.cited.items[place] for place in range(self.cited.size)]

    def priced_numbers(self) -> list[int]:
        return [self.priced.items[place] for place in range(self.priced.size)]
