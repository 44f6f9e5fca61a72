cimport cython

from certify.engines.search.chains cimport Chains
from certify.engines.search.propagation cimport Propagator
from certify.engines.common.vector cimport Vector
from certify.engines.search.store cimport ClauseStore

cdef int NONE, TRIANGLE, LOCAL_VARIABLES


@cython.final
cdef class Rules:
    cdef ClauseStore store
    cdef Vector premises, pending, sources
    cdef Chains chains
    cdef Propagator propagator
    cdef bint paths, cycles
    cdef int first, fork

    cdef bint match(self, int conflict) except -1
    cdef bint match_cycle(self, int conflict, int start, int longest) except -1
    cdef bint match_local(self, int conflict) except -1
    cdef int _take(self, int clause, int pivot) except -1
    cdef bint _cycle(self, int conflict, int one, int other, int longest) except -1
    cdef bint _follow(self, int variable) except -1
    cdef inline int _other_variable(self, int clause, int known) noexcept
