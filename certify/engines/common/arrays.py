"""Arrays of machine integers, which compiled modules hold as typed memoryviews."""

from array import array

from formats.quick_typing import Any


def ints(length: int, fill: int = 0) -> "array[int]":
    return array("i", [fill]) * max(length, 1)


def longs(length: int) -> "array[int]":
    return array("q", [0]) * max(length, 1)


def grown(items: Any, least: int = 0) -> "array[Any]":
    """A copy followed by zeros: as many as it has items, or `least` if that is more."""
    view = memoryview(items)
    longer = array(view.format, [0]) * (len(view) + max(len(view), least))
    memoryview(longer)[: len(view)] = view
    return longer
