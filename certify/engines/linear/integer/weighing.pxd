cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.linear.integer.domain cimport Domain
from certify.engines.linear.integer.matrix cimport Matrix

cdef int NONE, REPAIRS
cdef long long NO_BOUND, OPEN
cdef double LARGEST_SUM, PRECISION, RAY_PRECISION, LEAST_DUAL


@cython.final
cdef class Weighing:
    cdef Domain domain
    cdef Matrix matrix
    cdef long long[::1] prices, slopes
    cdef double[::1] magnitudes
    cdef int[::1] is_open
    cdef long long fixed_cost, constant
    cdef double fixed_load
    cdef readonly long long ticks
    cdef Vector columns, rows, multipliers
    cdef readonly long long denominator, least
    cdef readonly Py_ssize_t blocker

    cdef int _list_columns(self) except -1
    cpdef object weigh(self, Vector indexes, double[::1] duals, bint priced)
    cdef inline Py_ssize_t _side(self, Py_ssize_t index, double dual) noexcept
    @cython.locals(load=double, spread=double, wanted=double, place=Py_ssize_t)
    cdef bint _choose_denominator(self, Vector indexes, double[::1] duals, bint priced) except -1
    @cython.locals(multiplier=cython.longlong, bits=cython.longlong, place=Py_ssize_t)
    cdef int _round(self, Vector indexes, double[::1] duals) except -1
    cdef void _sum_slopes(self, bint priced) noexcept
    @cython.locals(matrix=Matrix, amount=cython.longlong)
    cdef void _subtract(self, Py_ssize_t row, long long multiplier) noexcept
    cdef inline bint _falls_for_ever(self, Py_ssize_t column) noexcept
    cdef Py_ssize_t _find_blocker(self) noexcept
    @cython.locals(matrix=Matrix, excess=cython.longlong)
    cdef int _repair(self) except -1
    @cython.locals(least=cython.longlong)
    cdef void _minimise(self) noexcept
    cpdef list terms(self)
    @cython.locals(size=double, coefficient=double)
    cdef double _size(self, Py_ssize_t row) noexcept
    @cython.locals(cheap=Py_ssize_t, slope=cython.longlong, limit=cython.longlong)
    cpdef list fixings(self, long long room, Py_ssize_t columns)
