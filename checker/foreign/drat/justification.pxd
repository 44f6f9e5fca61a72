cimport cython
cimport formats.tuning
from libc.stdint cimport int64_t

from checker.foreign.drat.propagation cimport Propagator
from checker.foreign.drat.store cimport Store
from checker.foreign.drat.vector cimport Vector


@cython.final
cdef class Justifier:
    cdef Store store
    cdef Propagator propagator
    cdef int[::1] cells, occurrences, stack
    cdef signed char[::1] core
    cdef long long[::1] seen
    cdef int64_t stamp
    cdef Vector hints
    cdef size_t pivot

    @cython.locals(lemma=size_t, size=size_t, conflict=size_t, holds=bint)
    cdef bint justify(self, size_t number) except -1
    @cython.locals(head=size_t, code=size_t)
    cdef Py_ssize_t refute(self, size_t clause) except -1
    @cython.locals(first=size_t, place=size_t)
    cdef bint find_pivot(self, size_t number, size_t size) except -1
    @cython.locals(lemma=size_t, missing=int)
    cdef bint is_rat(self, Py_ssize_t number, Py_ssize_t size) except -1
    cdef inline bint contains(self, size_t clause, int code) except -1
    @cython.locals(propagator=Propagator, place=size_t, size=Py_ssize_t, earliest=Py_ssize_t,
                   code=size_t, conflict=size_t)
    cdef bint refute_resolvent(self, size_t lemma, size_t candidate) except -1
    cdef int forget(self, size_t lemma, size_t candidate) except -1
    @cython.locals(clause=size_t, place=size_t, depth=size_t, variable=size_t)
    cdef int explain(self, size_t conflict) except -1
    @cython.locals(clause=size_t)
    cdef int join_core(self, size_t number) except -1
    @cython.locals(code=size_t)
    cdef int count(self, size_t clause, int change) except -1
