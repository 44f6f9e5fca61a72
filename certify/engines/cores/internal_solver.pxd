cimport cython

from certify.engines.common.sat.derivations cimport Derivations
from certify.engines.common.sat.solver cimport Solver
from certify.engines.common.sat.trail cimport Trail
from certify.engines.common.vector cimport Vector
from certify.engines.cores.clauses cimport Clauses
from certify.engines.cores.trimming cimport Trimmer

cdef int NONE, SATISFIABLE, UNDECIDED, UNSATISFIABLE
cdef long long SLICE_WORK, WORK_PER_POLL, FIRST_ASSUMPTIONS


@cython.final
cdef class InternalSolver:
    cdef Clauses clauses
    cdef object poll
    cdef list rows
    cdef readonly Solver solver
    cdef Trail trail
    cdef readonly Trimmer trimmer
    cdef Vector literals, candidates
    cdef long long[::1] retired
    cdef long long loaded, next_poll, round
    cdef readonly long long calls, passed
    cdef readonly list core
    cdef readonly int lemma

    cdef int load(self) except -1
    cdef int _next_clause(self) except -1
    cpdef int tidy(self) except -1
    @cython.locals(literal=int)
    cpdef int prefer(self, list literals) except -1
    @cython.locals(same=Py_ssize_t)
    cpdef int solve(self, list assumptions, long long conflicts, long long work) except -2
    @cython.locals(answer=int)
    cpdef int solve_from(self, Py_ssize_t start, long long conflicts) except -2
    @cython.locals(literal=int)
    cpdef int set_assumptions(self, list literals) except -1
    @cython.locals(candidates=Vector, literal=int, place=Py_ssize_t)
    cpdef int replace(self, list core, int first, list added) except -1
    cdef int _cover_atoms(self) except -1
    cpdef void retire(self, int literal) noexcept
    cpdef list live_assumptions(self)
    @cython.locals(answer=int)
    cdef int _search(self, long long last_conflict, long long last_work) except -2
    @cython.locals(place=int)
    cpdef list falsified_by(self, int literal, set wanted)
    cdef int _poll_if_due(self) except -1


cdef int _code(int literal) noexcept
cdef int _signed(int code) noexcept
