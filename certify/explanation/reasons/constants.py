"""Constants that the compiled modules import, and that their .pxd files declare as C values."""

GIVEN = 0  # the node of what is true by definition
SOFT = -1  # in place of a node, for a number that holds no hard clause
NO_POOL = -1
# The pool of everything that rests on a case ruled out by its cost. It is never merged with another
# pool.
CASES = 0

# Clause numbers index an array, so tracing gives up if they grow too sparse. The highest number
# that it accepts grows by NUMBERS_A_STEP with each step, on top of SPARE_NUMBERS and four for each
# input clause.
NUMBERS_A_STEP = 64
SPARE_NUMBERS = 1 << 22
