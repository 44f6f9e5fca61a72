cimport cython

from certify.engines.common.vector cimport Vector

cdef int NONE


@cython.final
cdef class Matrix:
    cdef Vector starts, columns, coefficients, bounds, numbers, twins

    @cython.locals(place=Py_ssize_t)
    cpdef Py_ssize_t add(self, list columns, list coefficients, long long bound,
                         long long number) except -1
    @cython.locals(place=Py_ssize_t)
    cpdef Py_ssize_t add_alone(self, list columns, list coefficients, long long bound,
                               long long number) except -1
    cdef bint _mirrors_previous(self, Py_ssize_t index) noexcept
    cpdef Py_ssize_t length(self, Py_ssize_t index) noexcept
    cpdef bint is_equation(self, Py_ssize_t index) noexcept
    cpdef tuple row(self, Py_ssize_t index)
    @cython.locals(total=double)
    cdef double slack(self, Py_ssize_t index, double[::1] point) noexcept
    @cython.locals(squares=double)
    cdef double norm(self, Py_ssize_t index) except -1
