cimport cython

from certify.engines.linear.integer.rounding cimport Rounding
from certify.engines.linear.integer.simplex cimport Simplex, nearest

cdef long long MOST_PARTS, LARGEST_EXACT_DIVISOR, LARGEST_DIVISOR
cdef double LARGEST_SUM


@cython.locals(all_sizes="double[::1]", values="double[::1]", sizes="double[::1]",
               count=Py_ssize_t, value=double, divisor=cython.longlong)
cpdef list gomory_cuts(Simplex simplex, Rounding rounding, Py_ssize_t most)
@cython.locals(denominator=cython.longlong)
cdef long long _common_denominator(double[::1] values, double[::1] sizes, Py_ssize_t count) noexcept
@cython.locals(before=cython.longlong, factor=cython.longlong)
cdef long long _denominator(double value, double tolerance) noexcept
