cimport cython

from certify.engines.eliminate.containers cimport PairTable
from certify.engines.eliminate.inputs cimport Levels


@cython.final
cdef class Graph:
    cdef long long[::1] mass, mass_around, fill
    cdef int[::1] degree, gone, first_arc, next_arc, target, around, changed, is_changed
    cdef PairTable edges
    cdef int changes
    cdef long long effort

    cdef int weigh(self, Levels levels) except -1
    cdef bint joined(self, int one, int other) noexcept
    cdef int join(self, int one, int other) except -1
    cdef int add_arc(self, int arc, int source, int target) except -1
    cdef int live(self, int arc) noexcept
    cdef int start(self, int variable) noexcept
    cdef int after(self, int arc) noexcept
    cdef int gather(self, int variable) noexcept
    cdef int count_fill(self, int variable) except -1
    cdef int eliminate(self, int variable) except -1
    @cython.locals(shared=cython.longlong)
    cdef int fill_in(self, int one, int other) except -1
    cdef void note_change(self, int variable) noexcept
    cdef int next_change(self) noexcept


@cython.locals(starts="long long[::1]", signed="int[::1]", latest="int[::1]", earlier="int[::1]",
               clause_at="int[::1]", seen="signed char[::1]", queue="int[::1]", head=int, tail=int,
               clause=Py_ssize_t, place=Py_ssize_t, variable=int, root=int, occurrence=int)
cpdef bint is_strip(object formula, Py_ssize_t clauses, int widest) except -1
