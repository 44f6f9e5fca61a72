"""The constants that the engine's modules share."""

# The name of a row which says that one threshold of a variable implies the one below. The checker
# knows such rows, so no step cites them.
LADDER = 0
TOLERANCE = 1e-4  # an LP value this close to an integer or a row's bound counts as equal to it

# A row's state.
IDLE = 0  # not in the linear program, but added once a solution violates it
ACTIVE = 1  # in the linear program
COVERED = 2  # implied by a clique

# Infinity for the integer sums of `Weighing`. It is the target while `top` is out of reach, and its
# negation is the result of a sum that would overflow.
UNBOUNDED = 1 << 62
