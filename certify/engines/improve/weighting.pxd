cimport cython

from certify.engines.improve.chance cimport Chance
from certify.engines.improve.scores cimport MoveScores
from certify.engines.improve.pools cimport Pool

cdef long long UNIT


@cython.final
cdef class Weighting:
    cdef MoveScores scores
    cdef Chance chance
    cdef long long[::1] moved_at, step
    cdef long long moves, hard_step, ceiling
    cdef int samples

    @cython.locals(hard=bint)
    cpdef int begin(self, long long hard_step, long long start, long long ceiling,
                    int samples) except -1
    @cython.locals(end=cython.longlong)
    cpdef int advance(self, long long work) except -1
    @cython.locals(best=int, best_gain=cython.longlong, tried=int, few=bint)
    cdef int _improving_variable(self) noexcept
    cdef void _raise_penalties(self) noexcept
    @cython.locals(pool=Pool, best=int, best_gain=cython.longlong)
    cdef int _escape(self) noexcept
    cdef inline long long _gain(self, int variable) noexcept
    cdef inline bint _beats(self, int variable, long long gain, int best,
                            long long best_gain) noexcept
