cimport cython
cimport formats.tuning

from checker.foreign.drat.justification cimport Justifier
from checker.foreign.drat.propagation cimport Propagator
from checker.foreign.drat.store cimport Store
from checker.foreign.drat.vector cimport Vector

cdef int DELETION
cdef Py_ssize_t STEPS_AT_ONCE, NUMBERS_AT_ONCE


@cython.final
cdef class Passes:
    cdef Store store
    cdef Propagator propagator
    cdef Justifier justifier
    cdef int[::1] steps
    cdef Py_ssize_t done
    cdef Vector output

    @cython.locals(number=int, conflict=size_t)
    cpdef bint forward(self) except -1
    @cython.locals(propagator=Propagator, clause=size_t, first=size_t)
    cdef Py_ssize_t add(self, int number) except -1
    cdef int delete(self, size_t clause) except -1
    @cython.locals(number=int, clause=size_t)
    cpdef bint backward(self) except -1
    @cython.locals(propagator=Propagator, lemma=size_t, code=size_t)
    cdef int retract(self, size_t number) except -1
    @cython.locals(justifier=Justifier, hints=Vector, output=Vector, start=size_t, place=size_t,
                   hint=int, code=size_t)
    cdef int write(self, int number, int line, size_t lemma) except -1
    @cython.locals(start=size_t, number=size_t)
    cdef int delete_unused_inputs(self) except -1
    cdef Py_ssize_t begin(self, int line, int number) except -1
    @cython.locals(output=Vector)
    cdef int end(self, size_t start, size_t hints) except -1


@cython.locals(items="long long[::1]", size=size_t, start=size_t, end=size_t, place=size_t)
cpdef object as_batch(int[::1] written)
