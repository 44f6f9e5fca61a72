cimport cython

from certify.engines.search.log cimport StepLog
from certify.engines.search.residual cimport Residual
from certify.engines.common.vector cimport Vector
from certify.engines.search.store cimport ClauseStore

cdef long long INFINITE
cdef int NONE, UNNUMBERED


@cython.final
cdef class Chains:
    cdef readonly ClauseStore store
    cdef readonly Residual residual
    cdef readonly StepLog log
    cdef readonly bint many_valued
    cdef readonly Vector premises
    cdef Vector resolvent, premise, conclusion, narrowed

    cdef int of_pair(self, int one, int other) except -1
    cdef bint is_valid(self) except -1
    @cython.locals(resolvent_hard=bint, premise_hard=bint)
    cdef int apply(self) except -1
    cdef int _pivot(self) noexcept
    cdef int _extend(self, Vector base, Vector other, int pivot, long long weight) except -1
    cdef int _cut(self, int pivot) except -1
    cdef inline int _add(self, Vector clause, int literal) except -1
    cdef inline bint _covers(self, Vector clause, int literal) noexcept
    cdef inline bint _implies(self, int one, int other) noexcept
