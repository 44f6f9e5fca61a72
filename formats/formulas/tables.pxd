cimport cython

from formats.formulas.tuples cimport Tuples
from formats.values.clause_store cimport ClauseStore


@cython.final
@cython.no_gc
cdef class Node:
    cdef tuple runs
    cdef readonly tuple cost
    cdef readonly long long clauses
    cdef readonly long long literals


@cython.final
cdef class Level:
    cdef int size
    cdef Node unlisted
    cdef dict nodes
    cdef list runs
    cdef Node child
    cdef int low
    cdef int end

    cdef int add(self, int value, Node child) except -1
    cdef int extend(self, int end, Node child) except -1
    cdef int end_run(self) except -1
    @cython.locals(node=Node, child=Node, low=int, high=int, sides=int)
    cdef Node close(self)


@cython.final
cdef class Table:
    cdef readonly list sizes
    cdef readonly Node default
    cdef readonly Py_ssize_t distinct_tuples
    cdef object pulse
    cdef long long steps
    cdef readonly Node root

    cdef int step(self) except -1
    @cython.locals(
        level=Level, unlisted=Node, place=Py_ssize_t, index=Py_ssize_t, shared=Py_ssize_t
    )
    cdef Node build(self, Tuples tuples)
    @cython.locals(level=Level, node=Node, place=Py_ssize_t)
    cdef Node enter(self, list levels, Tuples tuples, Py_ssize_t index, Py_ssize_t shared)
    @cython.locals(place=Py_ssize_t, count=Py_ssize_t, node=Node, run=tuple)
    cpdef int expand(self, list scope, ClauseStore store) except -1
    @cython.locals(node=Node, count=Py_ssize_t, variable=int, size=int, low=int, high=int)
    cdef int add_literals(self, list scope, list path, list taken, ClauseStore store) except -1
