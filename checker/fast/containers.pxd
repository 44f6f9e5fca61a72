cimport cython
cimport formats.tuning

cdef Py_ssize_t SHORT


@cython.final
cdef class Stack:
    cdef long long[::1] items
    cdef readonly Py_ssize_t size

    cdef int reserve(self, Py_ssize_t extra) except -1
    cdef int push(self, long long item) except -1
    cdef int extend(self, Stack other, Py_ssize_t start, Py_ssize_t end) except -1
    cdef int pad(self, Py_ssize_t size) except -1


@cython.final
cdef class Box:
    cdef long long[::1] variables
    cdef long long[::1] lows
    cdef long long[::1] highs
    cdef long long[::1] places
    cdef readonly size_t size

    @cython.locals(place=size_t)
    cdef inline Py_ssize_t find(self, size_t variable) except -1
    cdef inline int put(self, size_t place, size_t variable, long long low, long long high) except -1
    cdef inline int append(self, size_t variable, long long low, long long high) except -1
    cdef int grow(self, size_t variable) except -1
    @cython.locals(place=size_t)
    cdef inline int append_all(self, Box other) except -1
    cdef int copy(self, Box other) except -1
    @cython.locals(index=size_t, place=size_t)
    cdef int intersect(self, Box other) except -1
    cdef bint equals(self, Box other) except -1
    @cython.locals(index=size_t, place=size_t)
    cdef bint lies_within(self, Box other) except -1
    @cython.locals(index=size_t, place=size_t, before=size_t)
    cdef int sort(self) except -1
    cdef int sort_long(self) except -1
    cpdef list as_list(self, Py_ssize_t start, Py_ssize_t end)
