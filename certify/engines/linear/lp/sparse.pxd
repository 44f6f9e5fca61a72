cimport cython


@cython.final
cdef class Sparse:
    cdef int[::1] starts, indexes
    cdef double[::1] values
    cdef Py_ssize_t lines, size

    cdef void clear(self) noexcept
    cdef void truncate(self, Py_ssize_t lines) noexcept
    cpdef int reserve(self, Py_ssize_t entries, Py_ssize_t lines) except -1
    cpdef void push(self, Py_ssize_t index, double value) noexcept
    cpdef void end_line(self) noexcept
    @cython.locals(starts="int[::1]", indexes="int[::1]", values="double[::1]")
    cdef int transpose(self, Sparse source, Py_ssize_t lines) except -1
