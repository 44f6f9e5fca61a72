"""The constants that the simplex method shares with its users."""

NO_LIMIT = float("inf")
TINY = 1e-13  # a smaller value is taken for rounding noise
BASIC = 2  # in place of a variable's direction
NO_VARIABLE = -1
# How a solve ended.
SOLVED, CUT_OFF, INFEASIBLE, UNFINISHED = range(4)
