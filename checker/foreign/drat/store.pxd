cimport cython
cimport formats.tuning
from libc.stdint cimport int64_t, uint64_t

from checker.foreign.drat.vector cimport Vector
from checker.foreign.table cimport Table

cdef int64_t DELETION, MOST_ITEMS
cdef size_t LINE, NUMBER, LITERALS, HEADER
cdef uint64_t LOW_BITS, SCATTER


@cython.final
cdef class Store:
    cdef Vector cells, places, pivots, lines, steps
    cdef Table variables, present
    cdef long long[::1] marks
    cdef int64_t stamp, hash
    cdef size_t start
    cdef readonly int64_t inputs, line
    cdef bint has_empty_lemma

    @cython.locals(place=size_t)
    cpdef int read_inputs(self, int[::1] literals) except -1
    @cython.locals(at=size_t, end=size_t, place=size_t)
    cpdef int read(self, long long[::1] batch) except -1
    cdef int begin(self) except -1
    @cython.locals(written=int64_t, variable=size_t, code=size_t, scattered=uint64_t)
    cdef inline int append(self, int64_t literal) except -1
    @cython.locals(variable=Py_ssize_t)
    cdef Py_ssize_t new_variable(self, int64_t written) except -1
    cdef int add(self) except -1
    @cython.locals(length=size_t, number=Py_ssize_t)
    cdef int delete(self) except -1
    @cython.locals(place=size_t)
    cdef bint is_collected(self, size_t clause, size_t length) except -1
    @cython.locals(variable=int64_t)
    cdef int written(self, size_t code) except? 0
