cimport cython

from certify.engines.search.log cimport StepLog
from certify.engines.common.vector cimport Vector
from certify.engines.search.store cimport ClauseStore

cdef int NONE


@cython.final
cdef class Occurrences:
    cdef int stride, used
    cdef int[::1] pool, begin, end, limit

    cdef void clear(self) noexcept
    cdef inline int append(self, int literal, int clause, int other) except -1
    cdef int _move(self, int literal) except -1


@cython.final
cdef class Residual:
    cdef ClauseStore store
    cdef StepLog log
    cdef Occurrences binary, longer
    cdef int[::1] unit_of, open
    cdef Vector units, fresh
    cdef int binaries

    cdef int rebuild(self) except -1
    cdef inline bint enter(self, int clause) except -1
    cdef int derive(self, Vector literals, long long weight) except -1
    cdef int merge(self, int clause, int target) except -1
    cdef inline bint _index(self, int clause, int length) except -1
    cdef bint _index_unit(self, int clause, int literal) except -1
    cdef long long unit_weight(self, int literal) noexcept
