cimport cython

from certify.engines.common.order cimport OrderEncoding
from certify.engines.common.vector cimport Vector
from certify.engines.common.writer cimport StepWriter
from certify.engines.linear.rows cimport Rows


@cython.final
cdef class Program:
    cdef readonly OrderEncoding order
    cdef readonly Rows rows
    cdef readonly object shift
    cdef readonly long long denominator, constant, next_number, next_variable
    cdef readonly int atoms, ladders, clauses
    cdef readonly long long[::1] prices
    cdef readonly list relaxed
    cdef list softs, spans

    @cython.locals(reach=int, number=int, place=Py_ssize_t, first=int, last=int)
    cdef int _add_clauses(self, list weights) except -1
    cdef void _price(self, int index, long long weight) noexcept
    @cython.locals(literal=int, variable=int, bound=int)
    cpdef Vector literals_for(self, StepWriter proof, object literals)
