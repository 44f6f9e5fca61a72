cimport cython

from certify.engines.improve.chance cimport Chance
from certify.engines.improve.jump_scores cimport JumpScores
from certify.engines.improve.pools cimport Pool

cdef double TINY
cdef int TARGET_SAMPLES, ESCAPE_SAMPLES


@cython.final
cdef class Jumping:
    cdef JumpScores scores
    cdef Chance chance
    cdef long long[::1] moved_at
    cdef double[::1] step
    cdef long long moves
    cdef double hard_step, ceiling
    cdef int samples, tenure

    @cython.locals(scores=JumpScores, row=int, variable=int)
    cpdef int begin(self, double hard_step, double start, double ceiling, int samples,
                    int tenure) except -1
    @cython.locals(scores=JumpScores, end=cython.longlong, variable=int)
    cpdef bint advance(self, long long work) except -1
    @cython.locals(scores=JumpScores, pool=Pool, best=int, tried=int, few=bint, variable=int)
    cdef int _improving_variable(self) noexcept
    @cython.locals(scores=JumpScores, place=int, row=int)
    cdef void _raise_penalties(self) noexcept
    @cython.locals(scores=JumpScores, pool=Pool, row=int, first=int, size=int, best=int, place=int,
                   cell=int, variable=int)
    cdef int _escape(self) noexcept
    @cython.locals(scores=JumpScores, value=int, low=int, high=int, first=int, uses=int, best=int,
                   best_gain=double, attempt=int, use=int, target=int, gain=double)
    cdef void _aim(self, int variable, int needy) noexcept
    @cython.locals(scores=JumpScores, variable=int, value=int, slope=double, jumps=int,
                   threshold=int, wanted=double, spare=double)
    cdef int _suggestion(self, int cell) noexcept
    cdef inline bint _rests(self, int variable) noexcept
    @cython.locals(lead=double)
    cdef inline bint _beats(self, int variable, int best) noexcept
