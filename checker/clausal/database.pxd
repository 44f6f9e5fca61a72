cimport cython
cimport formats.tuning
from libc.stdint cimport int64_t

# Every number that comes from outside has 32 bits, and every sum is taken in 64.
cdef int64_t LARGEST_VARIABLE


@cython.locals(starts="const long long[::1]", signed="const int[::1]", bounds="const int[::1]",
               index=Py_ssize_t, place=Py_ssize_t, literal=int64_t, bound=int64_t)
cpdef object clauses_of(object formula)


@cython.final
cdef class Database:
    cdef int[::1] cells, trail, steps
    cdef long long[::1] starts
    cdef readonly long long[::1] occurrences
    cdef signed char[::1] false
    cdef readonly signed char[::1] cited
    cdef readonly size_t used
    cdef size_t assigned
    cdef readonly int64_t lemmas
    cdef readonly bint has_rat, refuted

    @cython.locals(at=size_t, slot=int64_t)
    cpdef void run(self, int[::1] steps)
    @cython.locals(hints=size_t, end=size_t, length=size_t)
    cdef int64_t add(self, size_t slot, size_t at) except -1
    @cython.locals(literal=int64_t, variable=int64_t)
    cdef int64_t assume(self, size_t at) except -1
    @cython.locals(hint=int64_t, slot=size_t)
    cdef int64_t cite(self, size_t at) except -1
    @cython.locals(place=size_t)
    cdef bint is_contradictory(self) except -1
    @cython.locals(slot=int64_t, place=size_t, not_false=size_t, unit=size_t, code=size_t,
                   satisfied=bint)
    cdef bint propagate(self, size_t at) except -1
    @cython.locals(at=size_t, hint=int64_t, slot=size_t)
    cdef void require_rat(self, size_t pivot, size_t hints, size_t end)
    @cython.locals(place=size_t, assigned=size_t, code=size_t, satisfied=bint)
    cdef void require_resolvent(self, size_t slot, size_t pivot, size_t hints)
    cdef inline void falsify(self, size_t code)
    @cython.locals(place=size_t)
    cdef void backtrack(self, size_t assigned)
    cdef inline bint holds(self, size_t slot) except -1
    @cython.locals(place=size_t)
    cdef bint contains(self, size_t slot, int64_t code) except -1
    @cython.locals(place=size_t)
    cdef void store(self, size_t slot, size_t length)
    @cython.locals(place=size_t, code=size_t)
    cdef void delete(self, size_t slot)
    @cython.locals(place=size_t, code=int64_t)
    cpdef list literals(self, size_t slot)
    cdef void make_room_for_variable(self, size_t variable)
    cdef void make_room_for_slot(self, size_t slot)
    @cython.locals(old="int[::1]", slot=size_t, place=size_t)
    cdef void make_room_for_clause(self, size_t length)
