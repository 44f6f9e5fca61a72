"""A small CDCL solver, for the many short SAT calls on which a library's overhead is too high.

Unlike PySAT's solvers, it propagates rows and a limit on the cost without an encoding, and can keep
to given phases. Its Boolean variables are called atoms, to tell them from the formula's many-valued
variables. Atom a has the literals 2a (true) and 2a + 1 (false), so `literal ^ 1` negates.

The solver measures its effort in ticks, in `Trail.work`. A tick is about one visit to a clause. The
engines convert ticks to units of the work clock.
"""
