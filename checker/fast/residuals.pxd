cimport cython
from libc.stdint cimport int64_t

from checker.fast.containers cimport Box, Stack
from checker.fast.domains cimport Domains
from checker.fast.multiset cimport Multiset
from checker.fast.rows cimport Rows

cdef long long BOUND, END, FACETS, KIND, NORM, RESIDUAL, TERMS
cdef long long INFINITE, LARGE, LARGEST_NORM, SIDE, USES_PER_RENEWAL, VALUE


@cython.final
cdef class Residuals:
    cdef Rows rows
    cdef Multiset multiset
    cdef Domains domains
    cdef Stack arena, words, copies, sources, units
    cdef Py_ssize_t start, end, trail_seen, lasting_end
    cdef Box fixed
    cdef size_t fixed_before
    cdef long long first, last, last_unit, reweighings, words_made, words_read

    cdef int forget(self) except -1
    cdef int drop_copies(self) except -1
    @cython.locals(index=Py_ssize_t)
    cdef int before_scope(self, bint is_second) except -1
    cdef inline bint is_fixed(self, long long variable) except -1
    @cython.locals(source=cython.longlong, start=cython.longlong, end=cython.longlong)
    cdef int select_row(self, Py_ssize_t record) except -1
    cdef int64_t select_units(self, long long first, long long last) except? -1
    @cython.locals(number=cython.longlong)
    cdef int64_t load_units(self, long long first, long long last) except? -1
    @cython.locals(index=Py_ssize_t)
    cdef int append_residual(self, Stack target, Stack words, Py_ssize_t start, Py_ssize_t end) except -1
    cdef inline int select(self, Stack words, Py_ssize_t start, Py_ssize_t end) except -1
