cimport cython
cimport formats.tuning
from libc.stdint cimport int64_t

from checker.foreign.table cimport Table

cdef int64_t DELETION
cdef size_t LINE, NUMBER, LITERALS, HINTS, HEADER


@cython.final
cdef class Numbering:
    cdef int64_t inputs, last_moved, highest
    cdef list between

    cpdef int64_t define(self, int64_t written) except -1
    cpdef int64_t of(self, int64_t written) except? -1


@cython.final
cdef class Slots:
    cdef int64_t variables, inputs
    cdef readonly int64_t last_slot, line, steps
    cdef readonly bint has_empty_clause
    cdef unsigned char[::1] weightless
    cdef readonly Numbering numbering
    cdef Table lemmas, new_variables
    cdef list free, freed
    cdef long long[::1] batch
    cdef int[::1] items
    cdef size_t size

    @cython.locals(at=size_t, middle=size_t, end=size_t, number=int64_t)
    cpdef int rewrite(self, long long[::1] batch) except -1
    @cython.locals(at=size_t, place=size_t, literal=int64_t, variable=int64_t, hint=int64_t,
                   slot=int64_t)
    cdef int add(self, int64_t written, size_t start, size_t middle, size_t end) except -1
    @cython.locals(place=size_t, slot=int64_t)
    cdef int delete(self, size_t start, size_t end) except -1
    @cython.locals(number=int64_t, index=int64_t)
    cdef inline int64_t slot_of(self, int64_t written) except -1
    @cython.locals(number=int64_t, slot=int64_t)
    cdef int64_t new_slot(self, int64_t written) except -1
    @cython.locals(index=int64_t)
    cdef int64_t new_variable(self, int64_t written) except -1
    cpdef int64_t written_number(self, int64_t slot) except? -1
    @cython.locals(variable=int64_t)
    cpdef int64_t written_literal(self, int64_t literal) except? -1
