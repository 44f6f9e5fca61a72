cimport cython

from certify.engines.linear.integer.domain cimport Domain
from certify.engines.linear.integer.knapsack cimport complemented_mir
from certify.engines.linear.integer.matrix cimport Matrix
from certify.engines.linear.integer.rounding cimport Rounding

cdef int NONE, MOST_ROWS
cdef double TOLERANCE


@cython.final
cdef class Aggregator:
    cdef Rounding rounding
    cdef Domain domain
    cdef Matrix matrix
    cdef int[::1] bounds, signs
    cdef long long[::1] sizes
    cdef double[::1] slacks
    cdef dict uses
    cdef list starts

    cdef object _note_bound(self, Py_ssize_t row, Py_ssize_t place)
    @cython.locals(has_wide=bint)
    cdef object _note_row(self, Py_ssize_t row)
    cdef double _gap(self, Py_ssize_t column) noexcept
    cdef object _aggregate(self, Py_ssize_t first, list found)
    @cython.locals(widest=double, column=Py_ssize_t)
    cdef object _next_row(self, list rows)
    @cython.locals(is_taken=bint, is_below=bint)
    cdef tuple _substitutions(self, int sign)
    @cython.locals(demand=double)
    cdef double _demand(self) noexcept
