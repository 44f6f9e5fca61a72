cimport cython

from certify.engines.eliminate.containers cimport word
from certify.engines.eliminate.inputs cimport Inputs, Levels
from certify.engines.eliminate.ordering cimport Plan


@cython.locals(bits=int)
cdef int bits_for(int levels) noexcept


@cython.final
cdef class Frame:
    cdef Plan plan
    cdef Levels levels
    cdef int[::1] field_of, variable, shift
    cdef word[::1] mask
    cdef int fields
    cdef bint two_valued
    cdef word guards, full, low, high

    @cython.locals(shift=int, one=word)
    cdef void open(self, int position) noexcept
    cdef int get(self, word packed, int field) noexcept
    cdef word put(self, word packed, int field, word level) noexcept
    cdef bint holds(self, word low, word high, int field) noexcept
    cdef int pack_input(self, Inputs inputs, int index) except -1
    @cython.locals(place=Py_ssize_t, first=int, last=int)
    cdef void repack(self, int source, word low, word high) noexcept
    cdef void confine(self, int variable, int first, int last) noexcept
