cimport cython

from certify.engines.common.vector cimport Vector
from certify.explanation.reasons.dependencies cimport DependencyGraph
from certify.scanning.scanner cimport Scanner
from certify.scanning.summary cimport Summary

cdef long long ASSUME, CLOSE, CONCLUDE, COUNT, DELETE, FIX, LEARN, LEAVE, LINK, MODEL, TOP, WEIGH
cdef long long CASES, GIVEN, NO_POOL, NUMBERS_A_STEP, SOFT, SPARE_NUMBERS


@cython.final
cdef class Skimmer:
    cdef DependencyGraph graph
    cdef Summary step
    cdef Vector nodes, uses, is_cited, tallies, assumes_row, case_hints
    cdef readonly dict unread, weighed_counts
    cdef readonly list deleted
    cdef object assumed
    cdef bint case_is_hard
    cdef readonly bint is_lost
    cdef readonly long long by_cases, empty_lemma, steps, cases, cuts
    cdef long long depth, floor

    cpdef bytes next_line(self, Scanner scanner)
    @cython.locals(number=cython.longlong)
    cpdef bint takes(self) except -1
    @cython.locals(node=cython.longlong)
    cdef bint lemma(self) except -1
    cdef bint open_scope(self) except -1
    @cython.locals(node=cython.longlong, place=Py_ssize_t)
    cdef bint end_scope(self, bint closes) except -1
    @cython.locals(place=Py_ssize_t)
    cdef bint push_nodes(self, Vector found) except -1
    @cython.locals(place=Py_ssize_t, number=cython.longlong)
    cdef int note_uses(self, Vector numbers) except -1
    @cython.locals(number=Py_ssize_t)
    cpdef list cited_inputs(self)
    cpdef Py_ssize_t node_of(self, long long number) except -2
    cpdef int define(self, long long number, long long node) except -1
    cpdef int set_node(self, long long number, long long node) except -1
