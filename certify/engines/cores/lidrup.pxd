cimport cython

from certify.engines.cores.steps cimport Steps
from certify.engines.common.vector cimport Vector


@cython.final
cdef class LidrupReader:
    cdef readonly long long inputs
    cdef readonly long long logged
    cdef readonly long long written
    cdef readonly long long refutation
    cdef long long core
    cdef Steps steps
    cdef object poll
    cdef const unsigned char[::1] log
    cdef long long place
    cdef long long end
    cdef Vector offsets
    cdef Vector holders
    cdef Vector numbers
    cdef Vector pending
    cdef Vector released
    cdef Vector deletions
    cdef Vector literals

    cpdef int read(self, object log, long long end) except -1
    @cython.locals(clause=cython.longlong)
    cdef int read_record(self, unsigned char kind) except -1
    @cython.locals(hint=cython.longlong, offset=cython.longlong)
    cdef int read_lemma(self) except -1
    cdef int enter(self, long long clause, long long offset) except -1
    @cython.locals(hint=cython.longlong)
    cdef int release(self, long long clause) except -1
    @cython.locals(lemma=cython.longlong, hints=cython.longlong)
    cpdef int justify(self) except -1
    @cython.locals(hint=cython.longlong)
    cdef int push_unwritten(self, long long hints) except -1
    @cython.locals(hint=cython.longlong, code=cython.longlong)
    cdef int write(self, long long lemma) except -1
    @cython.locals(hint=cython.longlong, offset=cython.longlong)
    cdef int give_hints(self, long long hints) except -1
    cdef int write_deletions(self) except -1
    cdef Py_ssize_t hints_of(self, long long lemma) except -1
    cdef Py_ssize_t next_id(self) except -1
    @cython.locals(number=cython.longlong, byte=cython.longlong, shift=int)
    cdef Py_ssize_t next_number(self) except -1
    cdef int skip_list(self) except -1
    cdef int skip_status(self) except -1
