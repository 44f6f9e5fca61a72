cimport cython

from certify.engines.common.order cimport OrderEncoding
from certify.engines.cores.clauses cimport Clauses


@cython.final
cdef class Thresholds:
    cdef Clauses clauses
    cdef readonly dict bounds, atoms
    cdef readonly set changed

    @cython.locals(atom=int)
    cdef int _take(self, OrderEncoding order) except -1
    @cython.locals(bounds=list, atoms=list, place=Py_ssize_t)
    cpdef object atom(self, object variable, object bound)
