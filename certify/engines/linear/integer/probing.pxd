cimport cython

from certify.engines.linear.integer.domain cimport Domain

cdef long long OPEN
cdef double LARGEST_SUM, TOLERANCE, LEAST_VIOLATION


@cython.final
cdef class Prober:
    cdef Domain domain
    cdef double[::1] point
    cdef readonly list failed, cuts, bounds
    cdef dict probes, excluded

    cdef bint _has_two_values(self, Py_ssize_t column) noexcept
    cdef double _truth(self, Py_ssize_t literal) noexcept
    cdef double _value(self, Py_ssize_t end) noexcept
    @cython.locals(end=Py_ssize_t, place=Py_ssize_t, consistent=bint)
    cdef object _probe(self, Py_ssize_t literal)
    @cython.locals(literal=Py_ssize_t, efficacy=double)
    cdef object _imply(self, object probe, Py_ssize_t end, long long new)
