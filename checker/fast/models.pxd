cimport cython
from libc.stdint cimport int64_t

from checker.fast.containers cimport Stack
from checker.fast.definitions cimport Definitions
from checker.fast.domains cimport Domains
from checker.fast.lexer cimport Lexer
from checker.fast.multiset cimport Multiset
from checker.fast.rows cimport Rows

cdef long long END, FACETS, INFINITE, UNBOUNDED


@cython.final
cdef class Models:
    cdef Lexer lexer
    cdef Multiset multiset
    cdef Rows rows
    cdef Domains point
    cdef long long variables, clauses, first_top
    cdef readonly long long best_cost
    cdef readonly Stack best, falsified
    cdef Stack row_weights, values

    @cython.locals(variable=cython.longlong)
    cdef int load_ranges(self, object formula) except -1
    @cython.locals(multiset=Multiset, place=cython.longlong, index=cython.longlong)
    cdef int load_clauses(self) except -1
    @cython.locals(place=size_t, end=size_t)
    cdef bint falsifies(self, Domains domains, size_t index) except -1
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
