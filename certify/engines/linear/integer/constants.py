"""The constants that the modules of this package share."""

from formats import limits

OPEN = limits.UNBOUNDED  # the value of an end that has no bound
TOLERANCE = 1e-6  # a value this near to an integer counts as that integer
# Exact sums are kept below this, which leaves room in 64 bits here and in the compiled replay.
LARGEST_SUM = 2.0**59
NO_BOUND = -(1 << 62)  # in place of a weighed sum that has no minimum, or that would overflow
ROW_SCALE = 8  # a row is multiplied by this for a cut, so that a divisor can be halved three times

NONE = -1
# In place of a number, for a row that only ties one variable's columns together. The checker
# knows such facts from the variable's domain, so no step cites them.
UNNUMBERED = 0
