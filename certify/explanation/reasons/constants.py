"""Values that the compiled modules here import, and hold as C values."""

GIVEN = 0  # the node of what is true by definition
SOFT = -1  # in place of a node, for a number that holds no hard clause
NO_POOL = -1
CASES = 0  # the pool of all that rests on a case ruled out by its cost. It joins no other.

# Clause numbers index an array, so they are followed only while they stay this dense.
NUMBERS_A_STEP = 64
SPARE_NUMBERS = 1 << 22
