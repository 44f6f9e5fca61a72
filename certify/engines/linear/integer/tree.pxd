cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.linear.integer.branching cimport Brancher
from certify.engines.linear.integer.node cimport Node
from certify.engines.linear.integer.simplex cimport Simplex

cdef int INFEASIBLE


@cython.final
cdef class Tree:
    cdef readonly Node node
    cdef object heuristics
    cdef Brancher brancher
    cdef long long nodes, next_number
    cdef double objective, share, explored
    cdef list path, holes
    cdef Vector hint
    cdef bint has_few_prices

    @cython.locals(simplex=Simplex, closed=bint, is_empty=bint, reached=double)
    cdef object _visit(self, object branch)
    cdef bint _closes_with_more_rows(self, Simplex simplex) except -1
    @cython.locals(simplex=Simplex)
    cdef object _take_first_branch(self, object branch)
    @cython.locals(simplex=Simplex)
    cdef object _next_branch(self, double deadline, double small)
