cimport cython

from certify.engines.common.vector cimport Vector

cdef long long CASES, GIVEN, NO_POOL


@cython.final
cdef class DependencyGraph:
    cdef Vector parents, ends, pools, visits, leaders
    cdef long long visit

    @cython.locals(start=Py_ssize_t, place=Py_ssize_t, inherited=cython.longlong)
    cdef Py_ssize_t end_node(self, long long pool) except -1
    cpdef Py_ssize_t pool_of(self, Py_ssize_t node) except -2
    cpdef Py_ssize_t leader(self, long long pool) except -1
    cpdef Py_ssize_t join(self, long long one, long long other) except -2
    @cython.locals(waiting=Vector, node=Py_ssize_t, start=Py_ssize_t, end=Py_ssize_t, place=Py_ssize_t)
    cpdef list leaves(self, list roots)
    cdef inline int reach(self, Py_ssize_t node, Vector waiting) except -1
