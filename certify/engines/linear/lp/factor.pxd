cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.linear.lp.sparse cimport Sparse

cdef double TINY, LEAST_PIVOT, THRESHOLD
cdef Py_ssize_t MOST_UPDATES, ROWS_PER_UPDATE, BLOCK, WINDOW, FREE


@cython.final
cdef class Factor:
    cdef Sparse lower, upper, upper_rows, updates, kernel, kernel_rows
    cdef Vector variables, singletons, row_singletons, touched, left, order
    cdef Py_ssize_t rows, first_filling, first_line
    cdef long long builds, ticks, build_ticks, update_ticks
    cdef double[::1] work, inverses
    cdef int[::1] listed, pivoted, row_counts, column_counts, pivot_rows, blocks, marks

    cdef bint is_worn(self) noexcept
    cpdef int build(self, Sparse columns, int[::1] basics, Py_ssize_t rows) except -1
    cdef int _clear(self, Py_ssize_t rows) except -1
    cdef int _count_kernel(self, Sparse columns) except -1
    cdef int _note_row_singleton(self, Py_ssize_t row) except -1
    @cython.locals(place=Py_ssize_t, best=Py_ssize_t, least=Py_ssize_t)
    cdef Py_ssize_t _next_column(self) except -1
    cdef int _eliminate(self, Sparse columns, Py_ssize_t place) except -1
    cdef int _apply_lower(self) except -1
    @cython.locals(best=Py_ssize_t, fewest=Py_ssize_t, is_alone=bint, is_large=bint,
                   is_larger=bint, largest=double, size=double)
    cdef Py_ssize_t _choose_pivot(self) noexcept
    cdef int _store(self, Py_ssize_t pivot) except -1
    cdef int _shorten_columns(self, Py_ssize_t pivot) except -1
    @cython.locals(size=Py_ssize_t)
    cdef int update(self, Py_ssize_t position, double[::1] column, int[::1] rows,
                    Py_ssize_t length) except -1
    cdef inline void mark(self, Py_ssize_t row) noexcept
    cdef void mark_line(self, Sparse lines, Py_ssize_t line) noexcept
    @cython.locals(count=Py_ssize_t, is_entry=bint, row=Py_ssize_t, block=Py_ssize_t, place=Py_ssize_t)
    cdef Py_ssize_t gather(self, double[::1] vector, int[::1] rows, bint is_sparse) noexcept
    @cython.locals(factor=double, visited=Py_ssize_t, block=Py_ssize_t, start=Py_ssize_t, end=Py_ssize_t, line=Py_ssize_t)
    cpdef void solve(self, double[::1] vector, bint is_sparse) noexcept
    @cython.locals(factor=double)
    cdef void _apply(self, Sparse etas, double[::1] vector, bint is_sparse) noexcept
    @cython.locals(factor=double, visited=Py_ssize_t, block=Py_ssize_t, place=Py_ssize_t)
    cpdef void solve_transposed(self, double[::1] vector, bint is_sparse) noexcept
    cdef void _apply_transposed(self, Sparse etas, double[::1] vector, bint is_sparse) noexcept
