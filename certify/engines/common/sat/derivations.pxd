cimport cython

from certify.engines.common.sat.arena cimport Arena
from certify.engines.common.sat.rows cimport Rows
from certify.engines.common.sat.trail cimport Trail
from certify.engines.common.vector cimport Vector

cdef int NONE, BY_ROW, SIZE, NAME, HEADER


@cython.final
cdef class Derivations:
    cdef Trail trail
    cdef Arena arena
    cdef Rows rows
    cdef bint keeps
    cdef int[::1] cells, unit
    cdef long long[::1] visited
    cdef long long used, stamp
    cdef int named
    cdef Vector starts, stack, hints, literals

    cdef int reserve(self, Py_ssize_t atoms) except -1
    cdef int name_units(self) except -1
    cdef int learned(self, Vector clause, int conflict) except -1
    cdef int failed(self, int assumption, Vector clause) except -1
    @cython.locals(atom=int)
    cdef int _trace(self, Vector clause, int conflict) except -1
    cdef inline int _reason(self, int atom) except -2
    cdef inline int _expand(self, int reason) except -1
    cdef int _keep(self, Vector clause) except -1
    cdef void forget(self) noexcept
