cimport cython

cdef double SMALL_PIVOT, NO_LIMIT
cdef Py_ssize_t NO_VARIABLE


@cython.final
cdef class RatioTest:
    cdef double tolerance, violation, longest
    cdef int[::1] heap, passed
    cdef double[::1] steps, sizes, takes
    cdef Py_ssize_t count, flips

    cdef void start(self, double violation) noexcept
    cdef void offer(self, Py_ssize_t variable, double size, double cost, double width) noexcept
    @cython.locals(count=Py_ssize_t, best=Py_ssize_t)
    cdef Py_ssize_t choose(self) noexcept
    @cython.locals(best=Py_ssize_t)
    cdef Py_ssize_t _largest_of_ties(self, Py_ssize_t first) noexcept
    @cython.locals(kept=Py_ssize_t)
    cdef void _make_heap(self) noexcept
    cdef inline Py_ssize_t _pop(self) noexcept
    @cython.locals(child=Py_ssize_t)
    cdef void _sink(self, Py_ssize_t place, Py_ssize_t variable) noexcept
