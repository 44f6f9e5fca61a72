cimport cython

from certify.engines.common.vector cimport Vector

cdef long long NO_STEP


@cython.final
cdef class Summary:
    cdef readonly int kind
    cdef readonly long long number
    cdef readonly object literals, row
    cdef Vector cited, priced

    cdef int begin(self, int kind) except -1
    @cython.locals(place=Py_ssize_t)
    cpdef list cited_numbers(self)
    @cython.locals(place=Py_ssize_t)
    cpdef list priced_numbers(self)
