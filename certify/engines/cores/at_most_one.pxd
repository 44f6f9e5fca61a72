cimport cython

from certify.engines.cores.internal_solver cimport InternalSolver


@cython.locals(excluded=dict, rivals=list)
cpdef tuple probe(InternalSolver internal, list fresh, list literals)
