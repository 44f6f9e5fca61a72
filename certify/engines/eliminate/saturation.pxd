cimport cython

from certify.engines.eliminate.bucket cimport Bucket
from certify.engines.eliminate.containers cimport Heap, PairTable, word
from certify.engines.eliminate.frame cimport Frame
from certify.engines.eliminate.index cimport Index
from certify.engines.eliminate.rule cimport Rule
from certify.engines.eliminate.scoring cimport Scorer

cdef int SLOT_BITS, SCORE_BITS, SLOT_MASK, SCORE_MASK
cdef int HARD_PAIRS, ALL, POLL_EFFORT, STEP_EFFORT


@cython.final
cdef class Saturation:
    cdef Rule rule
    cdef Bucket bucket
    cdef PairTable boxes
    cdef Frame frame
    cdef object poll
    cdef Heap lefts
    cdef signed char[::1] queued
    cdef Scorer scorer
    cdef Index rights, hards
    cdef bint any_hard
    cdef int level
    cdef long long effort, next_poll

    @cython.locals(left=int)
    cdef int run(self) except -1
    cdef int file(self, int slot) except -1
    @cython.locals(key=cython.longlong)
    cdef int enqueue(self, int left, int score) except -1
    cdef int advance(self, int left, int score) except -1
    cdef int find_partners(self, int left) noexcept
    cdef int resolve_hard_pairs(self, int left) except -1
    @cython.locals(best=int, least=int)
    cdef int best_partner(self, int left) except -2
    cdef bint absorbed(self, int slot) noexcept
    cdef int resolve(self, int left, int right) except -1
    cdef int spend(self, int effort) except -1
    cdef inline long long spent(self) noexcept
