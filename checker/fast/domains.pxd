cimport cython
from libc.stdint cimport int64_t

from checker.fast.containers cimport Box, Stack

cdef size_t END, FACETS
cdef long long NEGATE, NEVER, ROW, SIDE, SIDE_BITS

cdef long long at_least(long long variable, long long low) noexcept
cdef long long at_most(long long variable, long long high) noexcept
cdef long long low_of(long long facet) noexcept
cdef long long high_of(long long facet) noexcept


@cython.final
cdef class Domains:
    cdef Stack declared
    cdef Stack tightest
    cdef readonly Stack trail
    cdef Box scratch

    cdef int declare(self, long long variable, long long low, long long high) except -1
    @cython.locals(side=size_t)
    cdef inline int require_variable(self, long long facet) except -1
    cpdef bint is_variable(self, long long variable) except -1
    cpdef tuple range_of(self, long long variable)
    cdef bint in_range(self, long long variable, long long value) except -1
    @cython.locals(side=size_t)
    cpdef inline int64_t low(self, long long variable) except? -1
    @cython.locals(side=size_t)
    cpdef inline int64_t high(self, long long variable) except? -1
    @cython.locals(side=size_t)
    cdef inline bint holds(self, long long facet) except -1
    @cython.locals(side=size_t, size=size_t)
    cdef inline int impose(self, long long facet) except -1
    cpdef int restrict(self, long long variable, long long low, long long high) except -1
    @cython.locals(place=size_t)
    cdef int narrow(self, Box box) except -1
    @cython.locals(place=size_t, side=size_t)
    cpdef int undo(self, size_t mark) except -1
    cdef bint satisfy(self, Stack facets, Py_ssize_t start, Py_ssize_t end) except -1
    cdef bint falsify(self, Stack facets, Py_ssize_t start, Py_ssize_t end) except -1
    @cython.locals(index=size_t, record=size_t, place=size_t, end=size_t,
                   is_open=cython.longlong, last=cython.longlong, undecided=cython.longlong)
    cdef Py_ssize_t propagate(self, Stack arena, Stack records, Py_ssize_t start) except -1
    @cython.locals(place=size_t, variable=size_t)
    cdef int cut(self, Box box, long long facet) except -1
    @cython.locals(place=size_t)
    cdef int enclose(self, Box box, Stack facets, Py_ssize_t start, Py_ssize_t end) except -1
    @cython.locals(kept=size_t, place=size_t)
    cdef bint reduce(self, Box box) except -1
    @cython.locals(place=size_t, previous=cython.longlong)
    cdef int read(self, Box box, Stack arena, size_t record) except -1
    @cython.locals(size=size_t, place=size_t, side=size_t, tautology=cython.bint)
    cdef int write(self, Stack facets, Box box, Py_ssize_t start, Py_ssize_t end) except -1
    cpdef dict box_of(self, Stack facets, Py_ssize_t start, Py_ssize_t end)
