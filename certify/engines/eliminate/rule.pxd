cimport cython

from certify.engines.eliminate.bucket cimport Bucket
from certify.engines.eliminate.containers cimport PairTable, word
from certify.engines.eliminate.frame cimport Frame
from certify.engines.eliminate.spelling cimport Speller


@cython.final
cdef class Rule:
    cdef Bucket bucket
    cdef Frame frame
    cdef PairTable boxes
    cdef Speller speller
    cdef readonly object lower
    cdef word[::1] low, high
    cdef long long[::1] numbers
    cdef int[::1] slots
    cdef int count
    cdef readonly long long applications
    cdef word both_low, both_high

    cdef int apply(self, int left, int right) except -1
    cdef void join(self, int left, int right) noexcept
    cdef void conclude(self, word low, word high) noexcept
    cdef void conclude_overlap(self, int left, int right) noexcept
    cdef void extend(self, int premise) noexcept
    cdef int spell_premise(self, int slot) except -1
    cdef int number_conclusions(self) except -1
    @cython.locals(stored=int)
    cdef int store(self, object weight) except -1
