cimport cython
cimport formats.tuning


@cython.final
cdef class Vector:
    cdef readonly object storage
    cdef int[::1] items
    cdef readonly size_t size

    cdef int push(self, int item) except -1
    cdef int reserve(self, size_t extra) except -1
