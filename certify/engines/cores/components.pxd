cimport cython

from certify.engines.cores.clauses cimport Clauses


@cython.final
cdef class Components:
    cdef int atoms
    cdef int[::1] parent

    @cython.locals(atom=int, root=int, other=int)
    cdef void _join(self, Clauses clauses) noexcept
    cdef inline int _root(self, int atom) noexcept
    @cython.locals(atom=int, place="int[::1]", components=list, component=list)
    cpdef list groups(self)
