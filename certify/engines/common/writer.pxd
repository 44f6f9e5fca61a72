cimport cython

from certify.engines.common.text cimport TextBuffer
from certify.engines.common.vector cimport Vector

cdef long long HARD_WEIGHT, VARIABLE_MASK, BOUND_MASK
cdef int LEMMA, END_LEMMA


@cython.final
cdef class SoftTerms:
    cdef bytes _text


@cython.final
cdef class StepWriter:
    cdef readonly bint enabled
    cdef readonly int[::1] names
    cdef readonly int version
    cdef TextBuffer _text
    cdef long long _named
    cdef list _upgrades

    cpdef long long size(self) noexcept
    cpdef int flush(self) except -1
    cpdef int splice(self, bytes steps, int version) except -1
    @cython.locals(shifted=cython.longlong)
    cpdef long long at_least(self, int variable, int bound) noexcept

    @cython.locals(place=Py_ssize_t)
    cpdef int resolve(self, long long pivot, object weight, Vector clauses) except -1
    cpdef int chain(self, long long weight, Vector premises, long long number) except -1
    cpdef int merge(self, long long source, long long target) except -1

    cpdef int harden(self, long long number) except -1
    cpdef int absorb(self, long long number, long long subclause) except -1
    cpdef int assume(self, Vector literals=*) except -1
    cpdef int fix(self, Vector hints) except -1
    @cython.locals(place=Py_ssize_t)
    cpdef int core(self, long long weight, Vector hints) except -1
    cpdef int close(self, long long number) except -1

    cpdef int learn(self, long long number, Vector literals, Vector hints) except -1
    cpdef int delete(self, Vector numbers) except -1
    cpdef int sum(self, long long variable, object weight, object members,
                  long long number) except -1
    cpdef int relax(self, long long variable, long long premise, long long number) except -1
    cpdef int link(self, long long number, Vector literals, long long variable) except -1

    cpdef int count(self, long long variable, Vector members) except -1
    @cython.locals(name=cython.longlong)
    cpdef int weigh(self, object denominator, SoftTerms softs, object terms,
                    Vector literals=*) except -1

    cdef int _require(self, int version) except -1
    cdef int _end(self) except -1
    cdef int _end_with_result(self, long long number) except -1
    cdef int _integer(self, unsigned char prefix, object value) except -1
    cdef int _weight(self, object weight) except -1
    cdef int _machine_weight(self, long long weight) except -1
    cdef inline long long _name(self, long long variable) noexcept
    cdef int _variable(self, long long variable) except -1
    cdef inline int _literal(self, unsigned char prefix, long long literal) except -1
    @cython.locals(shifted=cython.longlong)
    cdef int _comparison(self, unsigned char prefix, long long literal) except -1
    @cython.locals(place=Py_ssize_t)
    cdef int _numbers(self, Vector numbers) except -1
    @cython.locals(place=Py_ssize_t)
    cdef int _literals(self, Vector literals) except -1
    @cython.locals(place=Py_ssize_t)
    cdef int _clause(self, long long number, Vector literals, Py_ssize_t start,
                     Py_ssize_t end) except -1
    @cython.locals(end=Py_ssize_t)
    cdef Py_ssize_t _next_clause(self, Vector clauses, Py_ssize_t start) except -1
