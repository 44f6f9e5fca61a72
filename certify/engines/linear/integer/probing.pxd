cimport cython

from certify.engines.linear.integer.domain cimport Domain

cdef int NONE
cdef long long OPEN
cdef double LARGEST_SUM, TOLERANCE, LEAST_VIOLATION


@cython.final
cdef class Prober:
    cdef readonly Domain domain
    cdef public object rows
    cdef public Py_ssize_t turn, unswept
    cdef readonly list failed
    cdef readonly dict probes, excluded
    cdef dict narrowed
    cdef int[::1] is_unlinked

    cpdef object sweep(self, long long last_tick)
    cdef bint _has_two_values(self, Py_ssize_t column) noexcept
    cpdef object open_literals(self)
    cpdef object exclusive_pair(self, Py_ssize_t row)
    @cython.locals(end=Py_ssize_t, place=Py_ssize_t, consistent=bint)
    cpdef object probe(self, Py_ssize_t literal)
    @cython.locals(column=Py_ssize_t, literal=Py_ssize_t)
    cpdef tuple implied_bounds(self, list columns, double[::1] point, long long last_tick)
    @cython.locals(literal=Py_ssize_t, end=Py_ssize_t, new=cython.longlong, is_wanted=bint)
    cdef object _imply(self, object probe, double[::1] point, list found)


cdef double _value(double[::1] point, Py_ssize_t end) noexcept
@cython.locals(member=Py_ssize_t, bits=bytearray)
cpdef object bit_set(list members)
