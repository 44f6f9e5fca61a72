cimport cython

from certify.engines.common.vector cimport Vector


@cython.final
cdef class Clauses:
    cdef Vector variables
    cdef Vector thresholds
    cdef Vector literals
    cdef Vector starts
    cdef Vector origins
    cdef public list rows

    cpdef Py_ssize_t atom_count(self) except -1
    cpdef Py_ssize_t new_atom(self, long long variable, long long threshold) except -1
    cpdef Py_ssize_t add(self, object literals, long long origin) except -1
    cdef Py_ssize_t close(self, long long origin) except -1
    @cython.locals(index=Py_ssize_t, place=Py_ssize_t)
    cpdef int feed(self, object add, object solver, Py_ssize_t first, Py_ssize_t end) except -1


cdef int _reserve(Vector vector, Py_ssize_t extra) except -1
