cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.linear.integer.domain cimport Domain
from certify.engines.linear.integer.matrix cimport Matrix
from certify.engines.linear.integer.sums cimport SparseSum

cdef int NONE
cdef long long OPEN, LARGEST_COEFFICIENT, NEGLIGIBLE
cdef double LARGEST_SUM, TOLERANCE, LEAST_FRACTION, LEAST_EFFICACY


@cython.final
cdef class Rounding:
    cdef Domain domain
    cdef Matrix matrix
    cdef double[::1] point, slacks, sizes, row_slacks
    cdef list given_rows, given_multipliers, above, below
    cdef Vector rows, multipliers, ends
    cdef SparseSum base, result, split
    cdef double load, spread
    cdef public long long ticks

    @cython.locals(matrix=Matrix, row=Py_ssize_t, multiplier=cython.longlong, place=Py_ssize_t,
                   is_range=bint)
    cpdef bint combine(self, list indexes, list multipliers) except -1
    @cython.locals(matrix=Matrix, limits="long long[::1]")
    cdef int _add_row(self, SparseSum total, Py_ssize_t row, long long multiplier) except -1
    cdef Py_ssize_t nearest_end(self, Py_ssize_t column) noexcept
    cdef double distance(self, Py_ssize_t end) noexcept
    cdef inline long long _origin(self, Py_ssize_t end) noexcept
    cdef long long coefficient(self, Py_ssize_t place) noexcept
    cdef long long right_side(self) noexcept
    @cython.locals(violation=double, squares=double, rounded=double, distance=double)
    cdef double promise(self, long long divisor) except? -1
    @cython.locals(efficacy=double)
    cpdef object draft(self, long long divisor)
    @cython.locals(place=Py_ssize_t)
    cpdef object cut(self, object draft)
    cdef Py_ssize_t _round(self, long long divisor, bint with_proof) except -1
    cdef double size(self, Py_ssize_t row) except -1
    cdef double slack(self, Py_ssize_t row) except? -1
    cdef int _add_measured(self, SparseSum total, Py_ssize_t end, long long amount) except -1
    @cython.locals(matrix=Matrix, in_cut=cython.longlong, in_split=cython.longlong)
    cdef int _substitute_slacks(self, long long divisor, long long rest, bint with_proof) except -1
    @cython.locals(total=SparseSum, limits="long long[::1]", common=cython.longlong,
                   largest=cython.longlong, size=cython.longlong, scale=cython.longlong,
                   shift=cython.longlong, new=cython.longlong, exact=bint)
    cdef Py_ssize_t _shrink(self) except -1
    cdef bint is_fractional(self, Py_ssize_t place) noexcept


cdef long long _rounded(long long coefficient, long long divisor, long long rest) noexcept
cdef long long _split(long long coefficient, long long divisor, long long rest) noexcept
