cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.common.writer cimport StepWriter
from certify.engines.search.store cimport ClauseStore

cdef int NONE, UNNUMBERED, LEMMA, END_LEMMA


@cython.final
cdef class StepLog:
    cdef ClauseStore store
    cdef public StepWriter proof
    cdef Vector written
    cdef long long[::1] literals

    cdef int assume(self, int literal) except -1
    cdef int close(self, int number) except -1
    cdef int fix_number(self, int number) except -1
    cdef int fix(self, Vector clauses) except -1
    cdef int harden(self, int clause) except -1
    cdef int absorb(self, int clause, int subclause) except -1
    cdef int merge(self, int clause, int target) except -1
    cdef int chain(self, long long weight, Vector premises) except -1
    cdef int falsified(self, int clause) except -1
    cdef int core(self, long long weight, Vector hints, int begin, int end) except -1
    cdef Vector _only(self, long long item)
    cdef Vector _hints(self, Vector hints, int place, int end)
