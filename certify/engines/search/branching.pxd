cimport cython

from certify.engines.search.chains cimport Chains
from certify.engines.search.residual cimport Occurrences, Residual
from certify.engines.common.vector cimport Vector
from certify.engines.search.store cimport ClauseStore

cdef long long INFINITE
cdef int NONE, AGAIN, UNNUMBERED, SCORE_BITS, DOMINATED_LENGTH


@cython.final
cdef class Brancher:
    cdef ClauseStore store
    cdef Residual residual
    cdef Chains chains
    cdef bint dominance
    cdef int shift
    cdef long long[::1] load, score, factors
    cdef Vector opposing

    @cython.locals(best=int)
    cdef int choose(self) except? -1
    cdef void _weigh(self) noexcept
    cdef bint _dominates(self, int literal) except -1
    cdef int _collect(self, Occurrences lists, int literal) except -1
    cdef bint _is_satisfied(self, int clause) noexcept
