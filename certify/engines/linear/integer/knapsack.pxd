cimport cython

from certify.engines.linear.integer.rounding cimport Rounding

cdef long long OPEN, ROW_SCALE
cdef double TOLERANCE

@cython.locals(index=Py_ssize_t, sign=int)
cpdef list knapsack_cuts(Rounding rounding, list indexes)
@cython.locals(uneven=bint, fractional=bint)
cdef bint _is_uneven(Rounding rounding) except -1
@cython.locals(place=Py_ssize_t, inner=list, largest=cython.longlong)
cpdef object complemented_mir(Rounding rounding)
@cython.locals(best=double, chosen=cython.longlong, divisor=cython.longlong)
cdef Py_ssize_t _best_divisor(Rounding rounding, list divisors) except -1
@cython.locals(place=Py_ssize_t, limits="long long[::1]", divisor=cython.longlong)
cdef object _cover(Rounding rounding)
