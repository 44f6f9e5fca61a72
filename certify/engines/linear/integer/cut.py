"""A cut, and the ways in which one is proved once its negation has been assumed."""

from collections.abc import Sequence

from certify.engines.linear.integer.matrix import Matrix
from formats.quick_typing import NamedTuple


class Split(NamedTuple):
    """A row, on each side of which the cut's negation is refuted by a sum of rows."""

    # Columns, coefficients and bound. With no columns, the second side is the whole proof.
    row: tuple[list[int], list[int], int]
    scale: int  # the multiplier of the cut's negation
    # For the row and for its negation: its multiplier, and other rows' numbers and multipliers.
    sides: tuple[tuple[int, list[tuple[int, int]]], ...]


class Probe(NamedTuple):
    """What propagation did after `end` was lowered to `limit`."""

    end: int
    limit: int
    fired: Sequence[int]  # each row that narrowed something and the length of `moved` after it
    moved: Sequence[int]  # the ends that were narrowed, in order
    matrix: Matrix  # the rows as they were then


class Draft(NamedTuple):
    """How to make a rounding cut. Most are never chosen, so they are not spelled out yet."""

    efficacy: float
    length: int
    rows: list[int]
    multipliers: list[int]
    flipped: list[int]  # the places of the columns that are measured from their farther bound
    divisor: int


class Cut(NamedTuple):
    """If the proof is a list of probes, each is refuted in turn by propagation.

    A cut with no proof of its own bounds the cost, and its negation reaches `top`.
    """

    efficacy: float  # the distance by which it cuts the solution off
    columns: list[int]
    coefficients: list[int]
    bound: int
    proof: Split | list[Probe] | None

    @property
    def length(self) -> int:
        return len(self.columns)
