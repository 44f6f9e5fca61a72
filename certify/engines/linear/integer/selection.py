# cython: boundscheck=False, cpow=True
"""Chooses a round's cuts: deep and sparse ones first, and none that is nearly parallel to one."""

from certify.engines.linear.integer.cut import Cut
from certify.engines.linear.lp.sparse import Sparse, doubles
from formats.quick_typing import Any

MOST_PARALLELISM = 0.9  # the cosine between two cuts of one round


def select(found: list[Cut], columns: int, most: int, room: float) -> list[Cut]:
    """At most so many, with at most `room` entries in all."""
    chosen: list[Cut] = []
    directions, dense = Sparse(), doubles(columns)
    for cut in sorted(found, key=_demerit):
        if len(chosen) == most or len(cut.columns) > room:
            continue
        start = directions.size
        _push_direction(directions, cut.columns, cut.coefficients)
        for entry in range(start, directions.size):
            dense[directions.indexes[entry]] = directions.values[entry]
        is_new = _is_new(directions, dense)
        for entry in range(start, directions.size):
            dense[directions.indexes[entry]] = 0.0
        if is_new:
            directions.end_line()
            chosen.append(cut)
            room -= len(cut.columns)
        else:
            directions.size = start
    return chosen


def _demerit(cut: Cut) -> float:
    return float(-cut.efficacy / (20.0 + len(cut.columns)) ** 0.25)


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
