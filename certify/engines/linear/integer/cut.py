"""A cut, and the two ways in which one is proved once its negation has been assumed."""

from collections.abc import Sequence

from formats.quick_typing import NamedTuple


class Split(NamedTuple):
    """A row, on each side of which the cut's negation is refuted by a sum of rows."""

    row: tuple[list[int], list[int], int]  # columns, coefficients and bound
    scale: int  # the multiplier of the cut's negation
    # For the row and for its negation: its multiplier, and other rows' numbers and multipliers.
    sides: tuple[tuple[int, list[tuple[int, int]]], ...]


class Probe(NamedTuple):
    """What propagation did after `end` was lowered to `limit`."""

    end: int
    limit: int
    fired: Sequence[int]  # each row that narrowed something and the length of `moved` after it
    moved: Sequence[int]  # the ends that were narrowed, in order


class Cut(NamedTuple):
    """If the proof is a list of probes, each is refuted in turn by propagation."""

    efficacy: float  # the distance by which it cuts the solution off
    columns: list[int]
    coefficients: list[int]
    bound: int
    proof: Split | list[Probe]
