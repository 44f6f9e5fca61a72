cimport cython

from certify.engines.common.sat.trail cimport Trail
from certify.engines.common.vector cimport Vector

cdef int NONE, BY_ROW, GARBAGE


@cython.final
cdef class Rows:
    cdef Trail trail
    cdef int[::1] name, first_ladder, unsettled, latest, row_of, first_step, reached
    cdef int[::1] literal, ladder_of, first_use, uses, forced_step, forced_after
    cdef int[::1] event_step, event_place, old_reached, old_unsettled, old_latest
    cdef long long[::1] slack, loss, spare, explained_in
    cdef int events, head
    cdef long long explanations
    cdef Vector waiting, clause

    @cython.locals(row=int, ladder=int, step=int, literal=int, ladders=list, steps=list)
    cdef int _store(self, list rows) except -1
    @cython.locals(step=int, literal=int)
    cdef void _index(self, int steps) noexcept
    @cython.locals(trail=Trail, known=int, false=int, use=int, row=int)
    cdef int propagate(self) except -2
    @cython.locals(ladder=int, row=int, event=int)
    cdef inline int _count(self, int step) except -1
    cdef inline bint _may_force(self, int row, int ladder) noexcept
    @cython.locals(trail=Trail, ladder=int, step=int, last=int, bearable=cython.longlong,
                   literal=int, settled=bint)
    cdef void _force(self, int row) noexcept
    @cython.locals(event=int, ladder=int, row=int)
    cdef void undo(self) noexcept
    @cython.locals(step=int, row=int)
    cdef int explain(self, int atom) except -1
    cdef int _conflict(self, int row) except -1
    @cython.locals(step=int, before=int, ladder=int)
    cdef int _blame(self, int row, int event, long long spare) except -1
