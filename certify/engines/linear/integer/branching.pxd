cimport cython

from certify.engines.linear.integer.domain cimport Domain
from certify.engines.linear.integer.simplex cimport Simplex, nearest

cdef int CUT_OFF, INFEASIBLE, RELIABLE, LOOKAHEAD, WIDE
cdef double NO_LIMIT, SLIGHT, WIDE_SHARE


@cython.final
cdef class PseudoCosts:
    cdef double[::1] rises, counts, inferences, total_rise, total_count

    cpdef object observe(self, Py_ssize_t end, double distance, double rise, double inferences)
    cdef double mean(self, Py_ssize_t side) noexcept
    cdef double expected(self, Py_ssize_t end, double share) noexcept
    cdef double score(self, Py_ssize_t column, double down, double up) noexcept
    cdef double _inferences(self, Py_ssize_t end) noexcept


@cython.final
cdef class Brancher:
    cdef object node
    cdef Domain domain
    cdef readonly PseudoCosts costs
    cdef long long started, trial_work
    cdef double down, up

    @cython.locals(column=Py_ssize_t, score=double, in_vain=int, best=double)
    cpdef object choose(self, Simplex simplex)
    cdef list _candidates(self, Simplex simplex)
    cdef void _estimate(self, Py_ssize_t column, double fraction) noexcept
    cdef bint _may_try(self) except -1
    @cython.locals(cutoff=double, ending=int, changes=Py_ssize_t, is_closed=bint)
    cdef double _try(self, Simplex simplex, Py_ssize_t end, long long limit, double objective,
                     object basis) except -1
