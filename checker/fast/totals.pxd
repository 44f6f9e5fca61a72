cimport cython
cimport formats.tuning
from libc.stdint cimport int64_t

from checker.fast.containers cimport Box, Stack
from checker.fast.domains cimport Domains
from checker.fast.wide cimport FAILED, wide

cdef long long BOUND, KIND, LARGE, NEGATE, NORM, SIDE, SIDE_BITS, STEP, TERMS, UNBOUNDED, VALUE
cdef long long INDEX, INDEX_BITS, LOW_PART
cdef wide LARGEST_SUM, NO_BOUND, SAFE_FACTOR


@cython.final
cdef class Wides:
    cdef long long[::1] items
    cdef size_t size

    @cython.locals(value=wide)
    cdef inline wide get(self, size_t index) except? FAILED
    cdef inline int put(self, size_t index, wide value) except -1
    cdef inline int add(self, size_t index, wide value) except -1
    cdef inline int push(self, wide value) except -1
    cdef int grow(self) except -1


@cython.final
cdef class Total:
    cdef Domains domains
    cdef Stack tightest, links, heads, keys, first_keys
    cdef Box variables
    cdef Wides slopes, last_jumps, jumps
    cdef wide constant, spent, finite
    cdef long long unbounded

    cdef int clear(self) except -1
    @cython.locals(size=size_t)
    cdef inline int push(self, Stack stack, long long item) except -1
    @cython.locals(side=size_t)
    cdef inline bint holds(self, long long facet) except -1
    @cython.locals(place=size_t)
    cdef inline int64_t place_of(self, size_t variable) except -1
    cdef int64_t new_place(self, size_t variable) except -1
    cdef inline bint is_bit(self, long long side) except -1
    cdef inline wide checked(self, wide value) except? FAILED
    @cython.locals(size=wide, factor=wide)
    cdef inline wide product(self, wide one, long long other) except? FAILED
    cdef inline int spend(self, wide multiplier, long long times) except -1
    @cython.locals(count=cython.longlong, end=size_t)
    cdef int add_count(self, wide multiplier, long long variable, Stack members, size_t start) except -1
    cdef int add_clause(self, wide multiplier, Stack facets, size_t start, size_t end) except -1
    @cython.locals(index=size_t, times=cython.longlong)
    cdef inline int add_bracket(self, wide multiplier, Stack facets, size_t start, size_t end) except -1
    @cython.locals(index=size_t, amount=wide)
    cdef int add_row(self, wide multiplier, Stack words, size_t start, size_t end) except -1
    cdef inline int add_jump(self, long long facet, wide jump) except -1
    @cython.locals(part=wide, place=cython.longlong)
    cdef wide minimum(self) except? FAILED
    @cython.locals(part=wide)
    cdef wide without(self, long long place) except? FAILED
    @cython.locals(own=wide, others=wide, place=cython.longlong)
    cdef wide least_where_false(self, long long facet) except? FAILED
    @cython.locals(others=wide, place=cython.longlong)
    cdef int narrow(self) except -1
    @cython.locals(middle=cython.longlong)
    cdef int64_t first_value(self, long long place, wide most) except? -1
    @cython.locals(middle=cython.longlong)
    cdef int64_t last_value(self, long long place, wide most) except? -1
    @cython.locals(slope=wide, least=wide, level=wide, start=cython.longlong, stop=cython.longlong,
                   index=size_t)
    cdef inline wide least(self, size_t place, long long low, long long high) except? FAILED
    cdef inline wide lowered(self, wide least, wide level, wide slope, long long low, long long high) except? FAILED
    @cython.locals(gap=Py_ssize_t, index=Py_ssize_t, at=Py_ssize_t, start=Py_ssize_t)
    cdef int sort_jumps(self, long long place) except -1
