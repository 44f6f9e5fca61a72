# cython: boundscheck=False, cpow=True
"""Chooses a round's cuts: deep and sparse ones first, and none that is nearly parallel to one."""

from certify.engines.linear.integer.cut import Cut, Draft
from certify.engines.linear.integer.rounding import Rounding
from certify.engines.linear.lp.sparse import Sparse, doubles
from formats.quick_typing import Any

SHORT_SHARE = 0.25
MOST_PARALLELISM = 0.9  # the cosine between two cuts of one round


def select(
    found: list[Cut | Draft], rounding: Rounding, most: float, room: float
) -> dict[int, Cut]:
    """At most so many, with at most `room` entries in all, by their places in `found`.

    A short cut counts as only part of one, since it hardly slows the linear program.
    """
    chosen: dict[int, Cut] = {}
    directions, dense = Sparse(), doubles(rounding.domain.columns)
    for _, place in sorted([(_demerit(each), place) for place, each in enumerate(found)]):
        each = found[place]
        if most <= 0 or each.length > room:
            continue
        cut = rounding.cut(each) if isinstance(each, Draft) else each
        start = directions.size
        _push_direction(directions, cut.columns, cut.coefficients)
        for entry in range(start, directions.size):
            dense[directions.indexes[entry]] = directions.values[entry]
        is_new = _is_new(directions, dense)
        for entry in range(start, directions.size):
            dense[directions.indexes[entry]] = 0.0
        if is_new:
            directions.end_line()
            chosen[place] = cut
            most -= SHORT_SHARE if len(cut.columns) == 2 else 1
            room -= len(cut.columns)
        else:
            directions.size = start
    return chosen


def _demerit(cut: Cut | Draft) -> float:
    return float(-cut.efficacy / (20.0 + cut.length) ** 0.25)


def _push_direction(directions: Sparse, columns: list[int], coefficients: list[int]) -> None:
    start, squares = directions.size, 1e-9
    directions.reserve(len(columns), 1)
    for place in range(len(columns)):
        value = float(coefficients[place])
        directions.push(columns[place], value)
        squares += value * value
    inverse = squares**-0.5
    for entry in range(start, directions.size):
        directions.values[entry] *= inverse


def _is_new(directions: Sparse, dense: Any) -> bool:
    for line in range(directions.lines):
        cosine = 0.0
        for entry in range(directions.starts[line], directions.starts[line + 1]):
            cosine += directions.values[entry] * dense[directions.indexes[entry]]
        if cosine >= MOST_PARALLELISM:
            return False
    return True
