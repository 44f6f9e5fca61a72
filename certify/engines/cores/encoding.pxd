cimport cython

from certify.engines.common.order cimport OrderEncoding
from certify.engines.common.vector cimport Vector
from certify.engines.cores.clauses cimport Clauses


@cython.final
cdef class Encoding:
    cdef readonly OrderEncoding order
    cdef readonly Clauses clauses
    cdef readonly long long next_variable
    cdef readonly list softs
    cdef Vector first_member
    cdef readonly dict shared
    cdef dict sharing

    @cython.locals(order=OrderEncoding, literals=Vector, atom=int, index=Py_ssize_t,
                   place=Py_ssize_t)
    cdef int encode(self, list weights) except -1
    cdef int selector(self, Py_ssize_t index, object weight) except -1
    cpdef list members(self, Py_ssize_t place)
    @cython.locals(order=OrderEncoding, earlier=Py_ssize_t, place=Py_ssize_t, middle=Py_ssize_t,
                   end=Py_ssize_t, begins=int, lowest=int)
    cdef bint follows(self, Py_ssize_t index) except -1
    @cython.locals(group_of="int[::1]", atom=int, place=Py_ssize_t)
    cpdef list softs_by_group(self, list groups)
    @cython.locals(place=Py_ssize_t, index=Py_ssize_t, total=object)
    cdef object cost(self, list places, signed char[::1] value)
    @cython.locals(place=Py_ssize_t, literal=Py_ssize_t)
    cdef bint holds(self, Py_ssize_t index, signed char[::1] value) except -1


cpdef list at_least_as_heavy(dict weights, object level)
@cython.locals(heaviest=object)
cpdef object heaviest_below(dict weights, object level)
cpdef list enter_softs(list softs, dict weights, dict numbers)
