"""The steps of a clausal proof, LRAT or DRAT, as numbers.

Proofs have billions of numbers, so steps are handed on in *batches*. A batch is a flat array of
whole steps. Each step is a header of four numbers, followed by its literals and then its hints.
An LRAT deletion lists clause numbers in place of literals, and a comment lists its bytes there.
"""

from array import array
from collections.abc import Iterator
from typing import NamedTuple

# The places in a header. In a binary proof, LINE holds the step's position, counted from 1.
LINE, NUMBER, LITERALS, HINTS, HEADER = 0, 1, 2, 3, 4
# NUMBER holds the number of the clause that an LRAT step adds, or else one of these.
UNNUMBERED, DELETION, COMMENT = 0, -1, -2


class Step(NamedTuple):
    line: int
    number: int
    literals: list[int]
    hints: list[int]

    @property
    def is_comment(self) -> bool:
        return self.number == COMMENT


def steps_in(batch: "array[int]") -> Iterator[Step]:
    at = 0
    while at < len(batch):
        middle = at + HEADER + batch[at + LITERALS]
        end = middle + batch[at + HINTS]
        literals, hints = batch[at + HEADER : middle].tolist(), batch[middle:end].tolist()
        yield Step(batch[at + LINE], batch[at + NUMBER], literals, hints)
        at = end
