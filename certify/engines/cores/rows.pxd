cimport cython

from certify.engines.cores.clauses cimport Clauses
from certify.engines.cores.thresholds cimport Thresholds


@cython.final
cdef class RowEncoding:
    cdef object run, formula, rows_of
    cdef Clauses clauses
    cdef readonly Thresholds thresholds
    cdef dict rows, encoded, high_atoms
    cdef readonly dict relaxed

    @cython.locals(bits=dict, literals=dict, bit=int)
    cpdef object normalised(self, object row)
