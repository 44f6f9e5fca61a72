cimport cython

from certify.engines.cores.clauses cimport Clauses
from certify.engines.common.order cimport OrderEncoding
from certify.engines.common.vector cimport Vector
from certify.engines.common.writer cimport StepWriter

cdef long long FIRST_ROW


@cython.final
cdef class Steps:
    cdef readonly dict hardened
    cdef dict shared
    cdef bint has_rows
    cdef OrderEncoding order
    cdef StepWriter proof
    cdef Clauses clauses
    cdef long long next_number
    cdef long long next_variable
    cdef long long first_selector
    cdef Vector free_numbers
    cdef Vector hints
    cdef Vector written
    cdef Vector selectors

    cpdef Py_ssize_t new_variable(self) except -1
    cdef Py_ssize_t new_numbers(self, long long count) except -1
    cpdef Py_ssize_t soft_number(self, long long literal, long long number) except -1
    @cython.locals(index=Py_ssize_t)
    cdef Py_ssize_t define(self, long long atom) except -1
    cpdef Py_ssize_t cite(self, Py_ssize_t index) except -1
    @cython.locals(place=Py_ssize_t)
    cdef Py_ssize_t link(self, Py_ssize_t index, long long output) except -1
    cdef Py_ssize_t harden(self, long long literal) except -1
    cpdef int hint(self, long long number) except -1
    @cython.locals(place=Py_ssize_t)
    cdef Py_ssize_t learn(self, Vector literals) except -1
    @cython.locals(place=Py_ssize_t)
    cdef int delete(self, Vector numbers) except -1
    cpdef object learn_clause(self, object clause)
    cpdef int resolve(self, long long literal, object weight, long long soft,
                      long long hard) except -1
    cdef int push_unit(self, long long number, long long literal) except -1
    cdef inline int push_literal(self, long long literal) except -1
