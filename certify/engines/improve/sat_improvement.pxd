cimport cython

from certify.engines.common.sat.limit cimport CostLimit
from certify.engines.common.sat.solver cimport Solver
from certify.engines.common.sat.trail cimport Trail
from certify.engines.common.vector cimport Vector
from certify.engines.improve.chance cimport Chance
from certify.engines.improve.sat_instance cimport SatInstance

cdef int SATISFIABLE, UNDECIDED
cdef long long NO_MODEL, SLICE_WORK, ROUND_ATTEMPTS, MOST_ROUNDS


@cython.final
cdef class SatImprovement:
    cdef SatInstance instance
    cdef readonly Solver solver
    cdef Trail trail
    cdef CostLimit limit
    cdef Chance chance
    cdef Vector paid
    cdef int[::1] best
    cdef readonly long long best_cost
    cdef long long patience, hopeful, last_conflict, idle_attempts

    @cython.locals(atom=int, false=bint)
    cpdef int take_best(self, object model) except -1
    @cython.locals(end=cython.longlong, answer=int, atom=int)
    cpdef bint advance(self, long long work, long long patience, long long hopeful) except -1
    @cython.locals(cost=cython.longlong, literal=int, atom=int)
    cdef int _settle(self) except -1
    @cython.locals(hoped=int, place=Py_ssize_t)
    cdef int _next_attempt(self) except -1
    cdef Py_ssize_t _idle_rounds(self) except -1
