cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.linear.integer.branching cimport PseudoCosts
from certify.engines.linear.integer.domain cimport Domain
from certify.engines.linear.integer.simplex cimport Simplex, nearest

cdef int SOLVED, DIVE_ROWS, DIVE_STEPS
cdef double NO_LIMIT, TOLERANCE


@cython.locals(order=Vector, lowest=Vector, wishes="long long[::1]", column=Py_ssize_t)
cpdef list rounded(Simplex simplex)
@cython.locals(is_whole=bint)
cpdef list agreed_columns(Simplex simplex, double[::1] point, list model)


@cython.final
cdef class Diver:
    cdef object node
    cdef Domain domain
    cdef PseudoCosts costs
    cdef long long state
    cdef list model

    @cython.locals(simplex=Simplex)
    cpdef object dive(self, int rule, double noise)
    @cython.locals(best=Py_ssize_t, is_up=bint, doubt=double)
    cdef Py_ssize_t _choice(self, Simplex simplex, int rule, double noise) except -1
    @cython.locals(solved=bint)
    cdef bint _descend(self, Simplex simplex, Py_ssize_t end, long long limit) except -1
