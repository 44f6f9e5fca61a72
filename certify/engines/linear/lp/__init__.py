"""A dual simplex method in floating point, made for the many small changes of branch and bound.

HiGHS sets itself up again for each call, which takes ten times as long as the few iterations that
a node of a small program needs. Here a call costs about as much as one iteration.

Nothing in this package is trusted. A numerical failure gives poor multipliers, whose exact bound is
then weak.
"""
