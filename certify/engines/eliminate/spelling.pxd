cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.common.writer cimport StepWriter
from certify.engines.eliminate.containers cimport word
from certify.engines.eliminate.frame cimport Frame


@cython.final
cdef class Speller:
    cdef StepWriter proof
    cdef Frame frame
    cdef bint enabled
    cdef Vector clauses

    cdef int merge(self, long long source, long long target) except -1
    cdef int clause(self, long long number, word low, word high) except -1
    cdef int resolve(self, object weight) except -1
