cimport cython
cimport formats.tuning
from libc.stdint cimport int64_t, uint64_t

cdef uint64_t WORD, GOLDEN


@cython.final
cdef class Table:
    cdef long long[::1] keys
    cdef int[::1] links, heads
    cdef int shift
    cdef Py_ssize_t count

    cdef inline size_t bucket(self, uint64_t key) noexcept
    cdef Py_ssize_t find(self, int64_t key) except -1
    cdef Py_ssize_t find_next(self, size_t index) except -1
    cdef inline Py_ssize_t search(self, size_t index, int64_t key) except -1
    cdef int insert(self, int64_t key, size_t index) except -1
    @cython.locals(bucket=size_t)
    cdef int link(self, size_t index) except -1
    @cython.locals(bucket=size_t, before=size_t)
    cdef int remove(self, size_t index) except -1
    @cython.locals(old="int[::1]", bucket=size_t, index=size_t, following=size_t)
    cdef int rehash(self) except -1
