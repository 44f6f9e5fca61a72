cimport cython
cimport formats.tuning

from certify.engines.common.order cimport OrderEncoding
from certify.engines.improve.pools cimport Pool

cdef long long NO_MODEL


@cython.final
cdef class Edges:
    cdef int[::1] begin, entries

    cdef int lay_out(self) except -1
    @cython.locals(place=Py_ssize_t)
    cdef inline void add(self, int cell, int clause, int part, int other_end) noexcept


@cython.final
cdef class MoveScores:
    cdef OrderEncoding order
    cdef readonly int clauses, variables
    cdef int[::1] source, first_cell, first_part, variable, low, high
    cdef int[::1] cell, best_cell, true_count, true_parts
    cdef long long[::1] weight, load, penalty
    cdef Edges lows, highs
    cdef Pool false_hard, false_soft, promising, unsaved
    cdef readonly long long cost, best_cost, work

    @cython.locals(order=OrderEncoding, owner="int[::1]", atom=int, part=int, variable=int,
                   place=Py_ssize_t)
    cdef int _find_parts(self) except -1
    cdef int _index_parts(self) except -1
    cpdef int take_best(self, object model) except -1
    @cython.locals(atom=int)
    cpdef object best_model(self)
    cpdef int recount(self) except -1
    cdef void move(self, int variable, int target) noexcept
    @cython.locals(entry=Py_ssize_t)
    cdef inline void _cross(self, Edges edges, int first, int end, int least, int most,
                            bint leaving) noexcept
    cdef void raise_penalty(self, int clause, long long change) noexcept
    @cython.locals(count=int, best=int, start=int, cell=int)
    cdef int best_move(self, int variable, long long turn) noexcept
    cdef void _falsify(self, int clause, int moved) noexcept
    cdef void _satisfy(self, int clause, int moved) noexcept
    cdef inline void _spread_all(self, int clause, int skipped, long long change) noexcept
    @cython.locals(cell=int)
    cdef inline void _spread(self, int part, long long change) noexcept
    cdef void _keep_if_best(self) noexcept
