cimport cython
cimport checker.fast.tuning

cdef Py_ssize_t SHORT


@cython.final
cdef class Stack:
    cdef long long[::1] items
    cdef readonly Py_ssize_t size

    cdef int reserve(self, Py_ssize_t extra) except -1
    cdef int push(self, long long item) except -1
    cdef int pad(self, Py_ssize_t size) except -1


@cython.final
cdef class Box:
    cdef long long[::1] variables
    cdef long long[::1] lows
    cdef long long[::1] highs
    cdef long long[::1] places
    cdef readonly Py_ssize_t size

    cdef inline Py_ssize_t find(self, long long variable) except -1
    cdef inline int put(self, Py_ssize_t place, long long variable, long long low, long long high) except -1
    cdef inline int append(self, long long variable, long long low, long long high) except -1
    cdef int grow(self, Py_ssize_t extra, long long variable) except -1
    cdef int append_all(self, Box other) except -1
    cdef int copy(self, Box other) except -1
    cdef int intersect(self, Box other) except -1
    cdef bint equals(self, Box other) except -1
    cdef bint lies_within(self, Box other) except -1
    cdef int sort(self) except -1
    cdef int sort_long(self) except -1
    cpdef list as_list(self, Py_ssize_t start, Py_ssize_t end)
