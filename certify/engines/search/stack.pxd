cimport cython


@cython.final
cdef class Stack:
    cdef int[::1] items
    cdef int size

    cdef int push(self, int item) except -1
    cdef int pop(self) noexcept
    cdef bint holds(self, int item) noexcept
    cdef int insert_sorted(self, int item) except -1
    cdef void reverse(self) noexcept
