cimport cython

from certify.engines.common.order cimport OrderEncoding
from certify.engines.common.vector cimport Vector
from certify.engines.linear.program cimport Program
from certify.engines.linear.rows cimport Rows

cdef int COVERED
cdef long long MOST_WORK
cdef double TOLERANCE, VIOLATION


@cython.final
cdef class Cliques:
    cdef Program program
    cdef Rows rows
    cdef int[::1] begin, rivals, edges
    cdef long long[::1] seen
    cdef double[::1] score
    cdef long long stamp
    cdef readonly long long work
    cdef Vector members, candidates

    @cython.locals(side=int, literal=Py_ssize_t)
    cdef int _index(self) except -1
    cdef bint _is_edge(self, int index) noexcept
    cpdef list cover(self)
    @cython.locals(total=double, within_reach=double, rival=int, place=Py_ssize_t)
    cpdef list separate(self, double[::1] point)
    @cython.locals(member=int)
    cpdef list clauses_among(self, list members)
    cdef inline int _degree(self, int literal) noexcept
    cdef int _start(self, int literal) except -1
    @cython.locals(kept=Py_ssize_t, place=Py_ssize_t)
    cdef int _take(self, int literal, double reward) except -1
    cdef int _best_candidate(self) noexcept
    cdef list _covering_members(self)
