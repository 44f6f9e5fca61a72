cimport cython

from certify.engines.linear.integer.rounding cimport Rounding
from certify.engines.linear.lp.sparse cimport Sparse

cdef double MOST_PARALLELISM


@cython.locals(directions=Sparse, dense="double[::1]")
cpdef dict select(list found, Rounding rounding, double most, double room)
@cython.locals(value=double, place=Py_ssize_t)
cdef object _push_direction(Sparse directions, list columns, list coefficients)
cdef bint _is_new(Sparse directions, double[::1] dense) noexcept
