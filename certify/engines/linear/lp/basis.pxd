cimport cython

from certify.engines.linear.lp.factor cimport Factor
from certify.engines.linear.lp.sparse cimport Sparse

cdef double NO_LIMIT, FAR, SHIFTED
cdef int BASIC


@cython.final
cdef class Snapshot:
    cdef Py_ssize_t rows, updates
    cdef long long numbering, build
    cdef int[::1] basics
    cdef double[::1] weights

    cdef int _copy(self, Basis basis) except -1


@cython.final
cdef class Basis:
    cdef readonly Py_ssize_t width
    cdef readonly Sparse rows
    cdef Sparse columns
    cdef Factor factor
    cdef double[::1] true_costs, costs, weights, vector
    cdef readonly double[::1] lows, highs, values, reduced
    cdef int[::1] directions, basics
    cdef double tolerance
    cdef readonly double objective
    cdef long long numbering, ticks
    cdef bint is_stale, has_new_rows, has_old_duals, has_far_bounds

    cpdef int end_row(self, double low, double high) except -1
    cdef int _grow(self) except -1
    @cython.locals(count=Py_ssize_t)
    cpdef int drop_rows(self, int[::1] dropped) except -1
    @cython.locals(variable=Py_ssize_t, is_old=bint)
    cpdef bint restore(self, Snapshot snapshot) except -1
    @cython.locals(count=Py_ssize_t, variable=Py_ssize_t)
    cpdef int start_from(self, list variables) except -1
    cdef int refresh(self) except -1
    cdef void _compute_duals(self) noexcept
    cdef void _place_nonbasics(self) noexcept
    @cython.locals(wanted=double, other=double, direction=int, is_slight=bint)
    cdef void _place(self, Py_ssize_t variable) noexcept
    cdef void shift(self, Py_ssize_t variable) noexcept
    cdef void _compute_values(self) noexcept
    cdef void add_column(self, Py_ssize_t variable, double factor, double[::1] vector) noexcept
    @cython.locals(at_bound=bint)
    cdef bint rests_on_far_bound(self) noexcept
