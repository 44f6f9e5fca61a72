cimport cython

from certify.engines.eliminate.bucket cimport Bucket
from certify.engines.eliminate.containers cimport word

cdef int BLOCK


@cython.final
cdef class LaterBuckets:
    cdef int[::1] first, next, source
    cdef word[::1] low, high
    cdef long long[::1] number
    cdef list weights
    cdef int first_free

    @cython.locals(entry=int)
    cdef int put(self, int position, int source, Bucket bucket, int slot) except -1
    cdef int take(self, int position) noexcept
    cdef int new_entry(self) except -1


@cython.final
cdef class Leftovers:
    cdef long long[::1] ends
    cdef list blocks
    cdef word[::1] block
    cdef long long count
    cdef word low, high

    cdef int add(self, word low, word high) except -1
    cdef int pop(self) except -1
