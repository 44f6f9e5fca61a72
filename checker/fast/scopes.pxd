cimport cython

from checker.fast.containers cimport Box, Stack
from checker.fast.domains cimport Domains
from checker.fast.lexer cimport Lexer
from checker.fast.multiset cimport Multiset
from checker.fast.propagation cimport Propagation
from checker.fast.rows cimport Rows

cdef long long ARENA_AT, ASSUMED_AT, FRAME, JOURNAL_AT, LOWER_AT, ROOM_AT, ROW_AT, TRAIL_AT
cdef long long INFINITE, NEGATE, SCOPE_DEPTH


@cython.final
cdef class Scopes:
    cdef Lexer lexer
    cdef Multiset multiset
    cdef Domains domains
    cdef Rows rows
    cdef Propagation propagation
    cdef readonly Stack frames
    cdef readonly Box assumed
    cdef Stack hints
    cdef Box clause, subclause

    cdef int top(self) except -1
    cdef int harden(self) except -1
    cdef int absorb(self) except -1
    cdef Py_ssize_t cite_subclause(self, long long number) except -1
    cdef int assume(self) except -1
    cdef int assume_row(self) except -1
    cdef inline int open_scope(self, Py_ssize_t row) except -1
    cdef inline Py_ssize_t innermost(self) except -1
    cdef int fix(self) except -1
    cdef int core(self) except -1
    cdef inline bint run_of_hints(self, bint conflict) except -1
    cdef bint lemma(self, bint conflict) except -1
    cdef int close(self, bint checked_elsewhere) except -1
    cdef int drop(self) except -1
    cdef int leave(self) except -1
    cdef int undo(self, Py_ssize_t frame) except -1
