"""Arrays of machine integers, which compiled modules hold as typed memoryviews."""

from array import array
from contextlib import suppress

from formats.quick_typing import Any

MAPPED_BYTES = 1 << 20  # From this size on, `zeros` asks the system for fresh pages.


def ints(length: int, fill: int = 0) -> "array[int]":
    return array("i", [fill]) * max(length, 1)


def longs(length: int) -> "array[int]":
    return array("q", [0]) * max(length, 1)


def zeros(typecode: str, length: int) -> Any:
    """A buffer that is only to be indexed. A large one takes memory only where it is written."""
    size = length * array(typecode).itemsize
    if size < MAPPED_BYTES:
        return array(typecode, [0]) * max(length, 1)
    import mmap

    try:
        pages = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    except OSError:
        raise MemoryError from None
    with suppress(AttributeError, OSError):  # Only Linux has huge pages, which fault less often.
        pages.madvise(mmap.MADV_HUGEPAGE)
    view: Any = memoryview(pages)
    return view.cast(typecode)


def grown(items: Any, least: int = 0) -> "array[Any]":
    """A copy followed by zeros: as many as it has items, or `least` if that is more.

    The copy is from `zeros`, so it may lack the methods of an array.
    """
    view = memoryview(items)
    longer: array[Any] = zeros(view.format, len(view) + max(len(view), least))
    memoryview(longer)[: len(view)] = view
    return longer
