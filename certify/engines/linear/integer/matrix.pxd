cimport cython

from certify.engines.common.vector cimport Vector

cdef int NONE
cdef double TOLERANCE


@cython.final
cdef class Matrix:
    cdef Vector starts, columns, coefficients, bounds, numbers, twins, active

    @cython.locals(place=Py_ssize_t)
    cpdef Py_ssize_t add(self, list columns, list coefficients, long long bound,
                         long long number) except -1
    cdef bint _mirrors_previous(self, Py_ssize_t index) noexcept
    cpdef Py_ssize_t length(self, Py_ssize_t index) noexcept
    cpdef bint is_equation(self, Py_ssize_t index) noexcept
    cpdef tuple row(self, Py_ssize_t index)
    @cython.locals(index=Py_ssize_t)
    cpdef void mark(self, object indexes, bint active) except *
    @cython.locals(total=double)
    cdef double slack(self, Py_ssize_t index, double[::1] point) noexcept
    @cython.locals(squares=double)
    cdef double norm(self, Py_ssize_t index) except -1
    @cython.locals(first=Py_ssize_t)
    cpdef list violated(self, double[::1] point)
    @cython.locals(first=Py_ssize_t, least=double, end=Py_ssize_t, found=list)
    cpdef list restrictive(self, Py_ssize_t count, double[::1] limits)
    @cython.locals(index=Py_ssize_t, size=Py_ssize_t, columns="int[::1]", factors="double[::1]",
                   start=Py_ssize_t, end=Py_ssize_t, fixed=cython.longlong,
                   largest=cython.longlong, scale=double)
    cpdef tuple for_solver(self, list indexes, int[::1] places, long long[::1] values)
