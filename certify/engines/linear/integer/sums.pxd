cimport cython

from certify.engines.common.vector cimport Vector


@cython.final
cdef class SparseSum:
    cdef long long[::1] values
    cdef int[::1] listed
    cdef Vector columns
    cdef long long bound

    cdef void clear(self) noexcept
    cdef int add(self, Py_ssize_t column, long long amount) except -1
    @cython.locals(kept=Py_ssize_t)
    cdef void drop_zeros(self) noexcept
    @cython.locals(lack=double, squares=double, value=double)
    cdef double violation(self, double[::1] point) except? -1
    cdef tuple row(self)
