cimport cython


@cython.final
cdef class Vector:
    cdef long long[::1] items
    cdef Py_ssize_t size

    cdef int push(self, long long item) except -1
    cdef int _grow(self) except -1
    cdef Py_ssize_t pop(self) noexcept
    cdef bint holds(self, long long item) noexcept
    cdef int insert_sorted(self, long long item) except -1
    cdef void reverse(self) noexcept
