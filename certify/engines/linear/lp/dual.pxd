cimport cython

from certify.engines.linear.lp.basis cimport Basis
from certify.engines.linear.lp.factor cimport Factor
from certify.engines.linear.lp.ratio cimport RatioTest

cdef double NO_LIMIT, FEASIBLE, RELATIVE, LEAST_ENTRY, DRIFT, LEAST_WEIGHT, TINY, UNKNOWN
cdef Py_ssize_t GROUP, SPARSE_ROWS, NO_POSITION, NO_VARIABLE
cdef int BASIC, SOLVED, CUT_OFF, INFEASIBLE, UNFINISHED


@cython.final
cdef class DualSimplex:
    cdef Basis basis
    cdef Factor factor
    cdef RatioTest ratio
    cdef readonly long long iterations
    cdef long long own_ticks
    cdef readonly double sign
    cdef readonly double[::1] inverse_row
    cdef double[::1] entries, column, spare, merits
    cdef double mean_length
    cdef bint is_sparse
    cdef int[::1] touched, rows, inverse_rows, spare_rows, leaders
    cdef Py_ssize_t count, length, inverse_length

    cdef int _allocate(self) except -1
    cpdef long long ticks(self) noexcept
    cpdef int run(self, double cutoff, long long last_iteration, long long last_tick) except -1
    cdef int _refresh(self) except -1
    @cython.locals(best=Py_ssize_t, group=Py_ssize_t)
    cdef Py_ssize_t _leaving(self) noexcept
    @cython.locals(best=Py_ssize_t, position=Py_ssize_t, is_violated=bint)
    cdef void _find_leader(self, Py_ssize_t group) noexcept
    @cython.locals(is_above=bint)
    cdef bint _iterate(self, Py_ssize_t position) except -1
    cdef void find_inverse_row(self, Py_ssize_t position) noexcept
    cdef void _add_column(self, Py_ssize_t variable, double factor, double[::1] vector) noexcept
    cdef Py_ssize_t _solve(self, double[::1] vector, int[::1] rows) noexcept
    @cython.locals(count=Py_ssize_t, size=Py_ssize_t, row=Py_ssize_t, is_sparse=bint)
    cdef void _price(self) noexcept
    cdef Py_ssize_t _entering(self, double violation) noexcept
    cdef void _offer_if_inside(self, Py_ssize_t variable, double size) noexcept
    cdef bint _find_column(self, Py_ssize_t entering, Py_ssize_t position) noexcept
    cdef void _flip(self) noexcept
    cdef void _update_weights(self, Py_ssize_t entering, Py_ssize_t position) noexcept
    @cython.locals(is_fixed=bint, is_nonbasic=bint)
    cdef void _pivot(self, Py_ssize_t entering, Py_ssize_t position, double bound) except *


cdef void _clear(double[::1] vector, int[::1] rows, Py_ssize_t length) noexcept
