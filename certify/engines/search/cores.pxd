cimport cython

from certify.engines.search.log cimport StepLog
from certify.engines.search.propagation cimport Propagator
from certify.engines.common.vector cimport Vector
from certify.engines.search.store cimport ClauseStore

cdef long long INFINITE
cdef int NONE, LEMMA, END_LEMMA


@cython.final
cdef class Cores:
    cdef ClauseStore store
    cdef Propagator propagator
    cdef StepLog log
    cdef Vector hints, ends, weights, lemmas
    cdef long long[::1] needed, charged
    cdef long long total, stamp
    cdef int failed

    cdef void clear(self) noexcept
    cdef int record_lemma(self, int conflict, int trial_start) except? -1
    @cython.locals(count=int)
    cdef inline int _use_in_lemma(self, int clause, int trial_start) except -1
    cdef int claim(self, int conflict) except -1
    cdef int first_spent_lemma(self, int end) noexcept
    cdef int write(self) except -1
    cdef int _use_reason(self, int literal) except -1
    cdef inline int _use(self, int clause) except -1
    cdef int _charge(self, int begin) except -1
    @cython.locals(last=bint)
    cdef inline bint _is_clause(self, int place) noexcept
