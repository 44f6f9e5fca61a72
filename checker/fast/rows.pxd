cimport cython
from libc.stdint cimport int64_t

from checker.fast.containers cimport Box, Stack
from checker.fast.domains cimport Domains
from checker.fast.lexer cimport Lexer
from checker.fast.multiset cimport Multiset
from checker.fast.wide cimport wide

cdef long long BOUND, END, FACETS, KIND, NORM, RESIDUAL, TERMS
cdef long long INFINITE, LARGE, LARGEST_BOUND, LARGEST_NORM, NEGATE, REPEATING, ROW, SIDE, SIDE_BITS
cdef long long SIMPLE, VALUE


@cython.final
cdef class Rows:
    cdef Lexer lexer
    cdef readonly Multiset multiset
    cdef readonly Domains domains
    cdef Stack words
    cdef Box seen
    cdef readonly long long exact_uses

    cdef int64_t read(self) except -1
    cdef int64_t read_in_words(self) except -1
    cdef int read_term(self) except -1
    @cython.locals(variable=cython.longlong, bound=cython.longlong)
    cdef int load(self, object row) except -1
    cdef int pack(self, object row) except -1
    @cython.locals(index=Py_ssize_t)
    cdef int load_negation(self, Py_ssize_t record) except -1
    cdef int begin(self) except -1
    cdef int add_term(self, long long coefficient, long long subject) except -1
    cdef int finish(self, long long bound) except -1
    cdef inline int add_to_norm(self, long long number) except -1
    @cython.locals(index=Py_ssize_t)
    cpdef object as_row(self, Stack words, Py_ssize_t start, Py_ssize_t end)
    cpdef object row_at(self, Py_ssize_t record)
    cpdef tuple entry(self, long long number)
    @cython.locals(index=Py_ssize_t, missing=wide, coefficient=wide)
    cdef int64_t shortfall(self, Domains point, Stack words, Py_ssize_t start, Py_ssize_t end) except -1
    cdef int64_t large_shortfall(self, Domains point, object row) except -1
