cimport cython

from certify.engines.improve.chance cimport Chance
from certify.engines.improve.scores cimport MoveScores

cdef int LUCKS


@cython.final
cdef class Annealing:
    cdef MoveScores scores
    cdef Chance chance
    cdef double[::1] luck
    cdef int shift
    cdef readonly long long lightest, heaviest

    @cython.locals(hard=bint, soft=cython.longlong)
    cpdef int begin(self) except -1
    @cython.locals(end=cython.longlong, target=int, allowed=double)
    cpdef int advance(self, long long work, double temperature) except -1
