cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.common.writer cimport StepWriter
from certify.engines.linear.integer.domain cimport Domain
from certify.engines.linear.integer.simplex cimport Simplex
from certify.engines.linear.integer.weighing cimport Weighing

cdef int CUT_OFF, INFEASIBLE, SOLVED
cdef long long NO_BOUND
cdef double NO_LIMIT, POOL_SHARE, SIMPLEX_WORK


@cython.final
cdef class Node:
    cdef readonly object run, program, objective
    cdef readonly Domain domain
    cdef public StepWriter proof
    cdef public set cited
    cdef public dict tier_rows
    cdef public object dual
    cdef public Py_ssize_t first_droppable
    cdef Simplex _simplex, _root_simplex
    cdef Vector _literals, _no_rows
    cdef object _cutoff_top
    cdef double _cutoff
    cdef long long _other_iterations, _counted, _pool_ticks, _simplex_ticks

    cpdef bint propagate(self) except -1
    @cython.locals(work=cython.longlong, ticks=cython.longlong)
    cpdef object count_work(self)
    cpdef object poll(self)
    @cython.locals(simplex=Simplex)
    cpdef bint shrinks(self, double share) except -1
    cpdef object use(self, Simplex simplex)
    cpdef bint needs_more_rows(self) noexcept
    @cython.locals(simplex=Simplex)
    cpdef bint add_violated(self, Py_ssize_t most) except -1
    @cython.locals(simplex=Simplex, cutoff=double)
    cpdef bint closes(self) except -1
    cdef bint _is_infeasible(self, Simplex simplex) except -1
    cdef object _weigh(self, Simplex simplex, double[::1] duals)
    @cython.locals(column=Py_ssize_t)
    cdef list _terms(self, Weighing weighing)
    cpdef bint dual_closes(self) except -1
    @cython.locals(simplex=Simplex, weighing=Weighing)
    cpdef bint fix_by_costs(self) except -1
    @cython.locals(simplex=Simplex)
    cpdef object weigh_prices(self)
    cpdef object write(self, object dual, object changes=*)
    @cython.locals(end=Py_ssize_t, limit=cython.longlong)
    cpdef Vector literals(self, object changes)
