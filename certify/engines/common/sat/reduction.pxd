cimport cython

from certify.engines.common.sat.arena cimport Arena
from certify.engines.common.sat.trail cimport Trail

cdef int NONE, SIZE, GLUE, USED, HEADER, GARBAGE, GIVEN, KEPT_GLUE, USEFUL_GLUE, RANKS
cdef long long FIRST_PAUSE, PAUSE_GROWTH, SPARE_CELLS


@cython.final
cdef class Reduction:
    cdef Trail trail
    cdef Arena arena
    cdef long long pause, due, kept_cells

    cdef bint is_due(self, long long conflicts) noexcept
    cdef bint is_crowded(self) noexcept
    cdef int reduce(self, long long conflicts) except -1
    @cython.locals(clause=int, kept=int, length=int, wanted=bint)
    cdef int drop_beyond(self, int worst_kept) except -1
    @cython.locals(counts="int[::1]", clause=int, candidates=int, rank=int, dropped=int)
    cdef int _median_rank(self) except -1
    cdef int _rank(self, int clause) noexcept
    @cython.locals(place=int, end=int)
    cdef bint _is_satisfied(self, int clause) noexcept
