cimport cython

from certify.engines.common.order cimport OrderEncoding
from certify.engines.common.sat.trail cimport Trail
from certify.engines.cores.encoding cimport Encoding
from certify.engines.cores.internal_solver cimport InternalSolver


@cython.final
cdef class Incumbent:
    cdef object run, followed
    cdef Encoding encoding
    cdef OrderEncoding order
    cdef InternalSolver internal
    cdef Trail trail
    cdef signed char[::1] truth
    cdef list atoms, softs
    cdef readonly object cost
    cdef bint unpublished
    cdef public bint is_whole
    cdef long long next_publication

    @cython.locals(atom=int)
    cpdef int consider(self, InternalSolver solver) except -1
    cpdef int publish(self) except -1
    @cython.locals(order=OrderEncoding, values="int[::1]", known="int[::1]", atom=int, place=int,
                   bound=int)
    cdef object _combined_model(self)
    @cython.locals(atom=int, values="int[::1]", holds=bint)
    cdef list _truth_in(self, object model)
