cimport cython

from certify.engines.common.vector cimport Vector

cdef int NONE
cdef long long OPEN, SMALL, LARGEST_PLAIN_SUM


@cython.final
cdef class Matrix:
    cdef Vector starts, columns, coefficients, bounds, numbers, twins

    @cython.locals(place=Py_ssize_t)
    cpdef Py_ssize_t add(self, list columns, list coefficients, long long bound,
                         long long number) except -1
    @cython.locals(place=Py_ssize_t)
    cpdef Py_ssize_t add_alone(self, list columns, list coefficients, long long bound,
                               long long number) except -1
    cdef Py_ssize_t _pair(self, Py_ssize_t index) except -1
    @cython.locals(rest=cython.longlong, size=cython.longlong, coefficient=cython.longlong,
                   variable=Py_ssize_t, factor=object)
    cpdef Py_ssize_t add_plain(self, object terms, object bound, long long number,
                               long long[::1] marks) except -2
    cdef int _reserve(self, Py_ssize_t entries) except -1
    cdef Py_ssize_t _end_row(self, long long bound, long long number) except -1
    @cython.locals(old=Matrix, new=Matrix, index=Py_ssize_t)
    cpdef object rewrite(self, long long[::1] limits, dict replaced)
    @cython.locals(bound=cython.longlong)
    cdef Py_ssize_t _add_open_part(self, Matrix old, Py_ssize_t index,
                                   long long[::1] limits) except -1
    @cython.locals(twin=Matrix)
    cpdef Matrix snapshot(self)
    cdef bint _mirrors_previous(self, Py_ssize_t index) noexcept
    cpdef Py_ssize_t length(self, Py_ssize_t index) noexcept
    cpdef bint is_equation(self, Py_ssize_t index) noexcept
    cpdef tuple row(self, Py_ssize_t index)
    @cython.locals(total=double)
    cdef double slack(self, Py_ssize_t index, double[::1] point) noexcept
    @cython.locals(squares=double)
    cdef double norm(self, Py_ssize_t index) except -1
