cimport cython

from certify.engines.search.store cimport ClauseStore

cdef long long INFINITE
cdef int NONE, SAMPLED_CLAUSES


@cython.final
cdef class TabuSearch:
    cdef ClauseStore store
    cdef long long random, flips, best_cost, cost, hard_step
    cdef int hard_falsified, falsified_count
    cdef int[::1] truth, best, true_count, true_variables, falsified, place_of, begin, clauses
    cdef long long[::1] gain, free_at, penalty

    cdef void _index(self) noexcept
    cdef void _start(self, int shift) noexcept
    cpdef bint run(self, int flips) noexcept
    @cython.locals(few=bint, older=bint)
    cdef int _choose(self) noexcept
    cdef void _flip(self, int variable) noexcept
    cdef void _make_true(self, int literal) noexcept
    cdef void _make_false(self, int literal) noexcept
    cdef inline void _falsify(self, int clause) noexcept
    cdef inline void _satisfy(self, int clause) noexcept
    cdef inline void _count(self, int clause, int sign) noexcept
    cdef inline void _shift_gains(self, int clause, long long change) noexcept
    cdef inline bint _is_hard(self, int clause) noexcept
    cdef inline int _below(self, int limit) noexcept
