cimport cython

from certify.engines.search.chains cimport Chains
from certify.engines.search.log cimport StepLog
from certify.engines.search.propagation cimport Propagator
from certify.engines.search.residual cimport Occurrences, Residual
from certify.engines.common.vector cimport Vector
from certify.engines.search.store cimport ClauseStore

cdef long long INFINITE, ABSORPTION_WORK, JOIN_WORK
cdef int NONE, UNNUMBERED, JOIN_LENGTH


@cython.final
cdef class Simplifier:
    cdef ClauseStore store
    cdef Residual residual
    cdef StepLog log
    cdef Chains chains
    cdef Propagator propagator
    cdef int neighbour_length
    cdef bint joins
    cdef Vector literals, others, deferred

    cdef int simplify(self) except -1
    cdef int absorb(self) except -1
    cdef int _absorb_with(self, int hard) except -1
    cdef int _harden(self, int clause) except -1
    @cython.locals(is_fresh=bint, clause=int)
    cdef int _resolve_fresh_clauses(self, long long work_limit) except -1
    cdef int _resolve_neighbours(self, int clause) except -1
    cdef int _scan_neighbours(self, int clause, Occurrences lists, int index) except -1
    cdef int _combine(self, int clause, int other) except -1
    @cython.locals(rest=int)
    cdef int _join_neighbours(self, int clause, bint on_last) except -1
    @cython.locals(offset=int)
    cdef int _scan_joins(self, int clause, Occurrences lists, int pivot, int rest) except -1
    @cython.locals(fits=bint)
    cdef inline bint _fits(self, int literal, int source) noexcept
    cdef int _join(self, int clause, int other, int pivot, int rest) except -1
    cdef int _resolve_opposite_units(self) except -1
    cdef bint _reduce_hard_units(self) except -1
