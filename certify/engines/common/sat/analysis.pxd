cimport cython

from certify.engines.common.sat.activity cimport Activity
from certify.engines.common.sat.arena cimport Arena
from certify.engines.common.sat.limit cimport CostLimit
from certify.engines.common.sat.rows cimport Rows
from certify.engines.common.sat.trail cimport Trail
from certify.engines.common.vector cimport Vector

cdef int NONE, BY_LIMIT, BY_ROW, SIZE, USED, HEADER, SEEN, IMPLIED, NEEDED, DEEPEST


@cython.final
cdef class Analysis:
    cdef Trail trail
    cdef Arena arena
    cdef Activity activity
    cdef CostLimit limit
    cdef Rows rows
    cdef signed char[::1] mark
    cdef long long[::1] level_stamp
    cdef long long stamp
    cdef Vector marked, clause
    cdef int glue

    cdef int reserve(self, Py_ssize_t atoms) except -1
    @cython.locals(place=int, open_count=int, literal=int, atom=int)
    cdef int learn(self, int conflict, int assumed_levels) except -1
    cdef inline int reason(self, int literal) except -2
    @cython.locals(kept=int)
    cdef int _minimise(self, int assumed_levels) except -1
    @cython.locals(other=int)
    cdef bint _follows(self, int atom, int depth) except -1
    @cython.locals(level=int)
    cdef int _second_watch(self) noexcept
    cdef inline int _set_mark(self, int atom, int mark) except -1
    cdef void _clear_marks(self) noexcept
