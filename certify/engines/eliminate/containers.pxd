cimport cython

ctypedef unsigned long long word

cdef word WORD, ODD_ONE, ODD_OTHER
cdef int FIRST_CELLS


@cython.final
cdef class PairTable:
    cdef word[::1] low, high
    cdef int[::1] cells
    cdef int count
    cdef Py_ssize_t mask

    cdef int clear(self) except -1
    cdef int find(self, word low, word high) noexcept
    cdef int intern(self, word low, word high) except -1
    @cython.locals(mixed=word, cell=Py_ssize_t)
    cdef Py_ssize_t cell_of(self, word low, word high) noexcept
    cdef int spread(self, Py_ssize_t cells) except -1


@cython.final
cdef class Heap:
    cdef long long[::1] keys
    cdef Py_ssize_t count

    cdef int push(self, long long key) except -1
    @cython.locals(place=Py_ssize_t, child=Py_ssize_t)
    cdef long long pop(self) noexcept
