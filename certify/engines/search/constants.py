"""The constants that the search's compiled modules share.

Boolean variable v has the literals 2v (true) and 2v + 1 (false), so `literal ^ 1` negates.
"""

from certify.engines.common.constants import HARD_WEIGHT

NONE = -1
AGAIN = -2  # in place of a branching literal: simplify and bound the node again
PRUNED = -3  # in place of a branching literal: the bound has reached top
INFINITE = HARD_WEIGHT  # the weight of a hard clause
TOTAL_WEIGHT = 1 << 56  # the soft clauses together must weigh less
TRIANGLE = 3  # the number of binary clauses in the cycle of MaxSatz's Rules 5 and 6
