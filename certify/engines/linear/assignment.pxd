cimport cython

from certify.engines.common.sat.arena cimport Arena
from certify.engines.common.sat.trail cimport Trail
from certify.engines.common.vector cimport Vector
from certify.engines.common.writer cimport StepWriter
from certify.engines.linear.program cimport Program
from certify.engines.linear.rows cimport Rows

cdef int NONE, NAME, GIVEN


@cython.final
cdef class Assignment:
    cdef Program program
    cdef Trail trail
    cdef int conflict, written
    cdef Vector hints

    cdef int _load(self) except -1
    @cython.locals(start=int, place=int)
    cpdef list literals(self, int level)
    cpdef int open_level(self) except -1
    @cython.locals(literal=int)
    cpdef int force(self, object literals) except -1
    cpdef void backtrack(self, int level) noexcept
    @cython.locals(conflict=int, place=int, clause=int)
    cpdef bint propagate(self, StepWriter proof) except -1
    @cython.locals(literal=int, atom=int)
    cpdef list complete(self, list wishes)
    cdef bint _try(self, int literal) except -1
