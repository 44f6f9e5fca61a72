"""The search's integer arrays, and the constants that its compiled modules share.

Boolean variable v has the literals 2v (true) and 2v + 1 (false), so `literal ^ 1` negates.
"""

from array import array

NONE = -1
AGAIN = -2  # in place of a branching literal: look at the node again
PRUNED = -3  # in place of a branching literal: the bound has reached top
INFINITE = 1 << 61  # the weight of a hard clause; two of them still add up in 64 bits
# In a list of hints, LEMMA and a literal open a lemma, and END_LEMMA closes it.
LEMMA = -2
END_LEMMA = -3


def ints(length: int, fill: int = 0) -> "array[int]":
    return array("i", [fill]) * max(length, 1)


def longs(length: int) -> "array[int]":
    return array("q", [0]) * max(length, 1)


def grown(values: "array[int]", length: int) -> "array[int]":
    """A copy with room for at least `length` items."""
    view = memoryview(values)
    bigger = array(view.format, view.tobytes())
    bigger.frombytes(bytes(view.itemsize * max(length, len(view))))
    return bigger
