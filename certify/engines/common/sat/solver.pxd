cimport cython

from certify.engines.common.sat.activity cimport Activity
from certify.engines.common.sat.analysis cimport Analysis
from certify.engines.common.sat.arena cimport Arena
from certify.engines.common.sat.derivations cimport Derivations
from certify.engines.common.sat.limit cimport CostLimit
from certify.engines.common.sat.reduction cimport Reduction
from certify.engines.common.sat.rows cimport Rows
from certify.engines.common.sat.trail cimport Trail
from certify.engines.common.vector cimport Vector

cdef int NONE, SIZE, HEADER, GIVEN, SATISFIABLE, UNDECIDED, UNSATISFIABLE
cdef long long RESTART_CONFLICTS, CALM_ATOMS, LONGEST_JUMP, MOST_SHORTENED, UNDONE_PER_CONFLICT


@cython.final
cdef class Solver:
    cdef Arena arena
    cdef readonly Trail trail
    cdef Activity activity
    cdef Analysis analysis
    cdef CostLimit limit
    cdef Rows rows
    cdef Reduction reduction
    cdef Derivations log
    cdef int atoms, calm, sweep, outside, refutation
    cdef signed char[::1] phase
    cdef bint guided, deciding
    cdef readonly bint refuted
    cdef Vector assumptions, scope
    cdef readonly long long conflicts
    cdef long long shortened, shortened_at, last_restart, next_restart, restart_index, restart_factor

    cdef int reserve(self, Py_ssize_t atoms) except -1
    cdef int load(self, Vector literals, int name) except -1
    cdef int start(self) except -1
    @cython.locals(open_count=int)
    cdef int add(self, Vector literals, int name) except -1
    cdef int _force(self, int literal, int clause) except -1
    cdef int set_prices(self, dict prices) except -1
    cdef int set_rows(self, list rows) except -1
    cdef bint settle(self) except -1
    @cython.locals(atom=int)
    cdef int focus(self, list atoms) except -1
    @cython.locals(end=cython.longlong, literal=int, atom=int)
    cpdef int solve(self, long long work) except -2
    cdef int _open_atom(self) noexcept
    cdef int propagate(self) except -2
    cdef inline int decide(self, int literal) except -1
    @cython.locals(kept=int, place=int)
    cdef void backtrack(self, int level) noexcept
    @cython.locals(level=int)
    cdef int _learn(self, int conflict) except -1
    @cython.locals(decisions=Vector)
    cdef int _jump_target(self, int level) except -1
    cdef int _refute(self, int conflict) except -1
    cdef int _restart(self) except -1
