cimport cython

from certify.engines.eliminate.bucket cimport Bucket
from certify.engines.eliminate.containers cimport PairTable, word
from certify.engines.eliminate.frame cimport Frame

cdef int LEAF, BELOW, ABOVE, ACROSS


@cython.final
cdef class Index:
    cdef Bucket bucket
    cdef PairTable boxes
    cdef Frame frame
    cdef int[::1] children, size, slots, found, pending
    cdef word[::1] mask, cut, low, high
    cdef signed char[::1] member
    cdef int nodes
    cdef long long visits

    cdef void clear(self) noexcept
    @cython.locals(node=int)
    cdef int add(self, int slot) except -1
    @cython.locals(count=int, depth=int)
    cdef int search(self, word at_most, word at_least, int wanted) noexcept
    @cython.locals(fits=word, place=int, stale=cython.bint)
    cdef int scan(self, int leaf, word at_most, word at_least, int count) noexcept
    cdef void append(self, int leaf, int slot) noexcept
    cdef int side(self, int slot, word mask, word cut) noexcept
    @cython.locals(end=int, place=int)
    cdef int sweep(self, int leaf) noexcept
    cdef int divide(self, int leaf) except -1
    @cython.locals(best=int, edge=int, cut=word)
    cdef void choose_cut(self, int leaf) noexcept
    @cython.locals(below=int, above=int)
    cdef int merit(self, int leaf, word mask, word cut) noexcept
