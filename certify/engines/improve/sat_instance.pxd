cimport cython

from certify.engines.common.order cimport OrderEncoding
from certify.engines.common.sat.solver cimport Solver
from certify.engines.common.vector cimport Vector


@cython.final
cdef class SatInstance:
    cdef OrderEncoding order
    cdef Solver solver
    cdef Vector clause, relaxed
    cdef int strict

    @cython.locals(atoms=int, atom=int, index=int, place=Py_ssize_t, prices=dict)
    cdef int _load(self, long long[::1] weights) except -1
    cdef int _add(self) except -1
    cdef bint needs_relaxing(self, int atom) noexcept
