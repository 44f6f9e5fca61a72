cimport cython

from certify.engines.eliminate.containers cimport Heap
from certify.engines.eliminate.graph cimport Graph
from certify.engines.eliminate.inputs cimport Inputs

cdef long long VARIABLE_BITS, MASS_BITS, HEAVY, UNREACHED, POLL_EFFORT


@cython.final
cdef class Plan:
    cdef int[::1] position, scopes
    cdef long long[::1] starts
    cdef int length
    cdef readonly int width
    cdef readonly double cells

    cdef int add(self, int variable, Graph graph) except -1
    @cython.locals(end=Py_ssize_t, place=Py_ssize_t)
    cdef int sort_scopes(self) except -1
    @cython.locals(position=int)
    cpdef tuple order(self)


@cython.final
cdef class Planner:
    cdef Inputs inputs
    cdef object should_stop
    cdef double scope_cells, total_cells
    cdef long long patience, next_poll
    cdef int most_neighbours, most_mass
    cdef Graph graph
    cdef readonly Plan plan
    cdef Heap heap
    cdef long long[::1] key
    cdef int[::1] fill_known, reached
    cdef bint sweeping
    cdef readonly bint complete, too_wide, stopped

    @cython.locals(variable=int, chosen=int)
    cdef bint place_all(self, object first) except -1
    cdef bint connect(self) except -1
    @cython.locals(key=cython.longlong)
    cdef int rank(self, int variable) except -1
    @cython.locals(cells=double)
    cdef bint place(self, int variable) except -1
    cdef double least_cells(self) except -1
    cdef void note_width(self, int width) noexcept
    cdef bint affords(self, long long clique) except -1
    cdef bint goes_on(self) except -1
