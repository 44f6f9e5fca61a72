cimport cython
cimport formats.tuning
from libc.stdint cimport int64_t

from checker.fast.containers cimport Stack
from checker.fast.domains cimport Domains
from checker.fast.residuals cimport Residuals
from checker.fast.rows cimport Rows
from checker.fast.totals cimport Total
from checker.fast.wide cimport wide

cdef size_t BOUND, FACETS, KIND, TERMS
cdef long long NEGATE, ROW, SIDE, SIDE_BITS, SIMPLE, UNBOUNDED, VALUE


@cython.final
cdef class Propagation:
    cdef Rows rows
    cdef Domains domains
    cdef Stack arena, tightest
    cdef Total total
    cdef Residuals residuals

    @cython.locals(record=size_t)
    cdef bint propagate(self, Stack records, Py_ssize_t start) except -1
    @cython.locals(start=size_t, end=size_t)
    cdef bint row(self, size_t record) except -1
    @cython.locals(slack=wide, size=wide, index=size_t, open_at=size_t, opened=size_t,
                   greatest=cython.longlong)
    cdef bint simple_row(self, Stack words, size_t start, size_t end) except -1
    @cython.locals(size=wide, needed=wide, side=size_t, value=cython.longlong)
    cdef inline int tighten(self, Stack words, size_t index, wide slack, bint is_open) except -1
    cdef inline int64_t least(self, size_t side) except? -1
    @cython.locals(side=size_t)
    cdef inline bint fails(self, long long facet) except -1
