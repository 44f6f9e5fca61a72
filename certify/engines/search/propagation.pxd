cimport cython

from certify.engines.search.residual cimport Occurrences, Residual
from certify.engines.search.store cimport ClauseStore

cdef int NONE, BATCH


@cython.final
cdef class Propagator:
    cdef ClauseStore store
    cdef Residual residual
    cdef Occurrences binary, longer
    cdef int[::1] value, trail, reason, position, sifted
    cdef int size
    cdef bint eager_units
    cdef long long least_weight
    cdef readonly long long work

    cdef inline void assign(self, int literal, int reason) noexcept
    cdef void undo(self, int size) noexcept
    cdef int propagate_unit(self, int literal) noexcept
    cdef int propagate(self, int literal, int reason) noexcept
    @cython.locals(usable=int, found=int)
    cdef inline int _visit_binary(self, int false) noexcept
    @cython.locals(usable=int, found=int)
    cdef inline int _visit_longer(self, int false) noexcept
    cdef inline int _usable_unit(self, int literal) noexcept
    cdef inline bint _is_conflict(self, int entry) noexcept
    cdef int _only_candidate(self, int clause) noexcept
