cimport cython

cdef unsigned long long STATE_MASK


@cython.final
cdef class Chance:
    cdef unsigned long long state

    cdef int below(self, unsigned int limit) noexcept
