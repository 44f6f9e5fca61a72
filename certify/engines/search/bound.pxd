cimport cython

from certify.engines.search.chains cimport Chains
from certify.engines.search.cores cimport Cores
from certify.engines.search.propagation cimport Propagator
from certify.engines.search.residual cimport Residual
from certify.engines.search.rules cimport Rules
from certify.engines.search.store cimport ClauseStore

cdef long long NODE_WORK
cdef int NONE, TRIANGLE, SQUARE, SPARSE_DEGREE, PROBING_SAMPLE_DIVISOR


@cython.final
cdef class LowerBound:
    cdef ClauseStore store
    cdef Residual residual
    cdef Chains chains
    cdef Propagator propagator
    cdef Cores cores
    cdef Rules rules
    cdef bint failed_literals, local_rule, weighted
    cdef int longest_cycle, next_unit
    cdef int[::1] unit_place
    cdef long long work_limit, round
    cdef long long[::1] harmless

    cdef bint prunes(self) except -1
    cdef inline long long gap(self) noexcept
    cdef inline bint _wanted(self) noexcept
    cdef int _propagate_units(self) except -1
    cdef int _use_conflict(self, int conflict) except -1
    cdef int _retract(self, int first) noexcept
    @cython.locals(probed=int)
    cdef int _probe_literals(self, int unassigned) except -1
    cdef inline bint _is_hopeless(self, long long gap, int probed, int variables) noexcept
    cdef bint _fails(self, int literal) except -1
    cdef int _use_failure(self, int conflict, int start) except -1
    cdef int _resolve_cycle(self) except -1
    cdef inline int _implications(self, int literal) noexcept
