cimport cython

cimport formats.tuning

cdef int VALUE_BITS, HEAD_VALUES


@cython.final
cdef class Tuples:
    cdef Py_ssize_t arity
    cdef object pulse
    cdef Py_ssize_t used
    cdef list leaves
    cdef int[::1] order, spare
    cdef long long[::1] cells, heads

    cpdef int add(self, Py_ssize_t cell) except -1
    cpdef int end_tuple(self, object leaf, Py_ssize_t line) except -1
    cdef inline Py_ssize_t value(self, Py_ssize_t index, Py_ssize_t place) except -1
    @cython.locals(place=Py_ssize_t)
    cdef Py_ssize_t shared_length(self, Py_ssize_t first, Py_ssize_t second) except -1
    @cython.locals(place=Py_ssize_t)
    cdef bint precedes(self, Py_ssize_t first, Py_ssize_t second) except -1
    @cython.locals(index=int, place=int)
    cpdef int sort(self) except -1
    @cython.locals(middle=Py_ssize_t, left=Py_ssize_t, right=Py_ssize_t, place=Py_ssize_t)
    cdef int sort_span(self, Py_ssize_t start, Py_ssize_t end) except -1
    @cython.locals(place=Py_ssize_t, earlier=Py_ssize_t, index=Py_ssize_t)
    cdef Py_ssize_t contradicting_line(self) except -1
