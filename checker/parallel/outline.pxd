cimport cython

from checker.fast.containers cimport Stack
from checker.fast.lexer cimport Lexer


@cython.final
cdef class Outliner:
    cdef Lexer lexer
    cdef Stack opened, insides, bounds

    cpdef bytes outline(self, bytes text)
    cdef int scan(self) except -1
    cdef inline bint is_core_or_chain(self, Py_ssize_t start) except -1
    cdef inline Py_ssize_t next_line(self) except -1
    cdef int end_scope(self, Py_ssize_t end) except -1
