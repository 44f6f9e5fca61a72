cimport cython
from libc.stdint cimport int64_t

from checker.fast.containers cimport Box, Stack
from checker.fast.definitions cimport Definitions
from checker.fast.domains cimport Domains
from checker.fast.lexer cimport Lexer
from checker.fast.multiset cimport Multiset
from checker.fast.rows cimport Rows

cdef long long END, FACETS, INFINITE, NEGATE, SIDE_BITS, UNBOUNDED

cdef int64_t as_word(object weight) except -1


@cython.final
cdef class Models:
    cdef Lexer lexer
    cdef Multiset multiset
    cdef Rows rows
    cdef Domains point
    cdef long long variables, clauses, first_top
    cdef readonly long long best_cost
    cdef readonly Stack best, falsified
    cdef Stack weights, values

    cdef int load_ranges(self, object formula) except -1
    @cython.locals(starts="const long long[::1]", signs="const int[::1]", bounds="const int[::1]",
                   variable=cython.longlong, bound=cython.longlong, box=Box)
    cdef int load_clauses(self, object formula) except -1
    cdef int load_rows(self, object formula) except -1
    cdef int model(self) except -1
    cdef int read_values(self) except -1
    @cython.locals(cost=cython.longlong, units=cython.longlong, record=Py_ssize_t)
    cdef int64_t cost(self, Stack values) except -1
    @cython.locals(valid=cython.bint, upper=cython.longlong)
    cdef object conclude(self, Definitions definitions)
    @cython.locals(record=Py_ssize_t)
    cdef bint satisfies_rest(self, Definitions definitions) except -1
    cdef bint violates(self, Py_ssize_t record, Py_ssize_t end) except -1
