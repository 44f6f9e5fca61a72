cimport cython

from certify.engines.eliminate.bucket cimport Bucket
from certify.engines.eliminate.containers cimport PairTable, word
from certify.engines.eliminate.frame cimport Frame

cdef int HALVING
cdef word ODD_BITS, BIT_PAIRS, NIBBLES

cdef int count_bits(word bits) noexcept


@cython.final
cdef class Scorer:
    cdef Bucket bucket
    cdef PairTable boxes
    cdef Frame frame
    cdef int[::1] logarithm

    cdef int score(self, int left, int right, int bound) noexcept
    @cython.locals(total=int, field=int, span=word)
    cdef int smallness(self, int one, int other) noexcept
    cdef int extensions(self, int premise, int other) noexcept
    cdef bint weighs_better(self, int left, int right, int rival) except -1
