cimport cython
from libc.stdint cimport int64_t

from checker.fast.containers cimport Box, Stack
from checker.fast.domains cimport Domains
from checker.fast.lexer cimport Lexer
from checker.fast.multiset cimport Multiset
from checker.fast.propagation cimport Propagation
from checker.fast.rows cimport Rows

cdef long long END, FACETS, INFINITE, LARGEST_VARIABLE, LEARNED, NEGATE
cdef long long COUNT, GAP_FOR_EACH, GAP_IN_ALL, RANGE_SIZE, SHORTFALL, SUM, UNBOUNDED


@cython.final
cdef class Definitions:
    cdef Lexer lexer
    cdef Multiset multiset
    cdef Domains domains
    cdef Rows rows
    cdef Propagation propagation
    cdef long long variables, false_members, open_members
    cdef readonly Stack defined
    cdef Stack members, starts, kinds, hints, facets
    cdef Box clause, assumed

    cdef int learn(self) except -1
    cdef int link(self) except -1
    cdef bint assume_false(self) except -1
    cdef int add_learned(self, long long number) except -1
    cdef int count_members(self, Domains domains, long long variable) except -1
    cdef int delete(self) except -1
    cdef int relax(self) except -1
    cdef int sum(self) except -1
    cdef int cite_span(self) except -1
    cdef int count(self) except -1
    cdef int read_member(self) except -1
    cdef int unfold(self) except -1
    cdef int add_row(self, long long number, object row, long long weight) except -1
    cdef inline int64_t kind(self, long long variable) except -1
    cpdef bint is_count(self, long long variable) except -1
    cdef int declare(self, long long variable, long long kind, Py_ssize_t start, long long high) except -1
    cdef int require_fresh(self, long long variable) except -1
    cdef int define(self, long long variable, long long weight, long long number) except -1
    cdef int add_unit(self, long long number, long long variable, long long most, long long weight) except -1
    cdef int copy_member(self, Py_ssize_t record) except -1
    cdef int64_t value_at(self, Domains point, long long variable) except -1
    cpdef object row_of(self, long long variable)
    cpdef list boxes_of(self, long long variable)
