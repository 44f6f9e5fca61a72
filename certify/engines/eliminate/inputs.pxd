cimport cython


@cython.locals(literals="int[::1]", bounds="int[::1]", values=set)
cdef dict _thresholds(object formula)


@cython.final
cdef class Levels:
    cdef int[::1] count, first, starts
    cdef int most

    @cython.locals(variable=int)
    cdef int tabulate(self, object formula) except -1
    cdef int start(self, int variable, int level) noexcept
    @cython.locals(low=int, high=int, middle=int)
    cdef int below(self, int variable, int value) noexcept


@cython.final
cdef class Inputs:
    cdef Levels levels
    cdef int variable_count
    cdef long long[::1] starts, seen_in
    cdef int[::1] signed, bounds, variables, low, high
    cdef list weights
    cdef long long reads

    @cython.locals(length=int, place=Py_ssize_t, variable=int, low=int, high=int, last=int)
    cdef int read(self, Py_ssize_t index) except -2
