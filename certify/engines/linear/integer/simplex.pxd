cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.linear.integer.domain cimport Domain
from certify.engines.linear.integer.matrix cimport Matrix
from certify.engines.linear.integer.weighing cimport Weighing
from certify.engines.linear.lp.basis cimport Basis, Snapshot
from certify.engines.linear.lp.dual cimport DualSimplex
from certify.engines.linear.lp.sparse cimport Sparse

cdef int NONE, BASIC, SOLVED, CUT_OFF, UNFINISHED
cdef long long OPEN, SLICE_TICKS, ITERATIONS_PER_LINE
cdef double NO_LIMIT, TOLERANCE, PERTURBATION


@cython.final
cdef class Simplex:
    cdef Matrix matrix
    cdef Domain domain
    cdef Basis basis
    cdef DualSimplex method
    cdef readonly Weighing weighing
    cdef Vector columns, waiting, fractional
    cdef readonly Vector active
    cdef readonly int[::1] places
    cdef int[::1] idle_for
    cdef long long[::1] fixed
    cdef readonly double[::1] point, duals
    cdef double[::1] prices, scales
    cdef double offset
    cdef readonly double objective
    cdef readonly int ending
    cdef long long own_ticks, reported

    @cython.locals(total=object)
    cdef object _choose_columns(self, list prices, set unlinked)
    @cython.locals(costs="double[::1]", state=cython.longlong, salt=cython.longlong, size=double, change=double)
    cdef object _perturbed(self, long long rows, object seed)
    @cython.locals(count=Py_ssize_t)
    cpdef Py_ssize_t count_open(self) noexcept
    cpdef long long ticks(self) noexcept
    cpdef long long new_ticks(self) noexcept
    @cython.locals(fixed=cython.longlong, largest=cython.longlong, scale=double, high=double)
    cdef double _add_row(self, Py_ssize_t index) except -1
    @cython.locals(place=Py_ssize_t)
    cpdef bint add_violated(self, Py_ssize_t most) except -1
    @cython.locals(count=Py_ssize_t, dropped="int[::1]")
    cpdef bint drop_idle(self, int age, Py_ssize_t first) except -1
    @cython.locals(is_slack=bint)
    cdef inline bint _is_idle(self, Py_ssize_t row, int age, Py_ssize_t first) noexcept
    @cython.locals(variable=Py_ssize_t)
    cpdef object take_basis(self, Simplex other)
    cpdef Snapshot save(self)
    cpdef object restore(self, Snapshot snapshot)
    cpdef int solve(self, double cutoff, double iterations, object poll) except -1
    @cython.locals(level=double)
    cdef int _run(self, double cutoff, long long iterations, object poll) except -1
    cdef double _true_objective(self) noexcept
    cdef void _follow_limits(self) noexcept
    @cython.locals(is_used=bint, value=double)
    cpdef object fetch(self)
    @cython.locals(duals="double[::1]")
    cpdef object unperturbed_duals(self)
    cpdef bint is_cut_off(self) noexcept
    @cython.locals(ray="double[::1]", largest=double)
    cpdef object ray(self)
    cpdef list fractional_basics(self, double least)
    cpdef bint is_optimal(self) noexcept
    cdef double[::1] inverse_row(self, Py_ssize_t position)


@cython.locals(shifted=cython.longlong)
cpdef long long nearest(double value) noexcept
