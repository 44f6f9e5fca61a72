cimport cython

from certify.engines.improve.pools cimport Pool

cdef double TINY, NO_MODEL


@cython.final
cdef class JumpScores:
    cdef int variables, rows
    cdef int[::1] low, high, first_cell, first_jump, variable, threshold, row, cells, first_use
    cdef int[::1] value, target, best
    cdef double[::1] bound, scale, price, slope, height, slack, penalty, reach, change, score
    cdef Pool promising, missed_hard, missed_soft, moved
    cdef double cost
    cdef readonly double best_cost
    cdef readonly long long work

    @cython.locals(cell=int, variable=int, row=int, jump=int, reach=double)
    cdef void _index(self) noexcept
    @cython.locals(variable=int)
    cpdef int take(self, object model) except -1
    @cython.locals(row=int, cell=int, variable=int, slack=double)
    cdef void recount(self) noexcept
    @cython.locals(total=double, jump=int)
    cdef inline double term(self, int cell, int value) noexcept
    @cython.locals(total=double, value=int, use=int, cell=int, change=double, row=int)
    cdef double gain(self, int variable, int target) noexcept
    @cython.locals(total=double, value=int, use=int, cell=int, row=int)
    cdef void aim(self, int variable, int target) noexcept
    @cython.locals(use=int, row=int, cell=int, before=double, after=double, penalty=double,
                   reach=double, difference=double)
    cdef void move(self, int variable) noexcept
    @cython.locals(cell=int)
    cdef void raise_penalty(self, int row, double amount) noexcept
    cdef inline void _credit(self, int variable, double amount) noexcept
    @cython.locals(missed=Pool)
    cdef inline void _set_slack(self, int row, double slack) noexcept
    @cython.locals(place=int)
    cdef void _keep_if_best(self) noexcept


cdef double _relief(double slack, double change) noexcept
