cimport cython

from certify.engines.common.vector cimport Vector
from certify.engines.common.writer cimport StepWriter
from certify.engines.linear.integer.matrix cimport Matrix

cdef int NONE
cdef long long OPEN, SPARE_FIRINGS
cdef double EXACT_IN_FLOATS


@cython.final
cdef class Domain:
    cdef readonly Matrix matrix
    cdef Py_ssize_t columns, head
    cdef readonly long long[::1] limits
    cdef public long long ticks
    cdef long long[::1] threshold, slacks, widest, first_use, use_size
    cdef int[::1] owner, first_atom, open_ends, queued, use_row
    cdef Vector trail, levels, queue, hints, fired, atom_list

    @cython.locals(column=Py_ssize_t, atom=Py_ssize_t)
    cdef int _index_atoms(self, dict atoms) except -1
    @cython.locals(matrix=Matrix, row=Py_ssize_t, end=Py_ssize_t, size=cython.longlong,
                   entries=Py_ssize_t)
    cpdef int index_rows(self, list propagating) except -1
    @cython.locals(row=Py_ssize_t)
    cpdef list loose(self, object rows)
    @cython.locals(matrix=Matrix, largest=cython.longlong, common=cython.longlong,
                   degree=cython.longlong, size=cython.longlong, is_bounded=bint, is_capped=bint)
    cdef bint _is_loose(self, Py_ssize_t row) except -1
    cdef inline Py_ssize_t _end_of(self, Py_ssize_t place) noexcept
    cpdef long long width(self, Py_ssize_t column) noexcept
    cpdef bint is_open(self, Py_ssize_t column) noexcept
    @cython.locals(count=Py_ssize_t)
    cpdef Py_ssize_t count_open(self) noexcept
    @cython.locals(row=Py_ssize_t)
    cpdef list restrictive(self, object rows)
    cdef bint _can_fail(self, Py_ssize_t row) noexcept
    @cython.locals(place=Py_ssize_t, root_size=Py_ssize_t)
    cpdef list root_changes(self)
    @cython.locals(end=Py_ssize_t, limit=cython.longlong, consistent=bint)
    cpdef bint tighten_all(self, object changes) except -1
    @cython.locals(column=Py_ssize_t, value=cython.longlong, is_inside=bint)
    cpdef bint fix_softly(self, object values) except -1
    cpdef int open_level(self) except -1
    @cython.locals(place=Py_ssize_t)
    cpdef list changes(self, Py_ssize_t level)
    cpdef int backtrack(self, Py_ssize_t level) except -1
    @cython.locals(column=Py_ssize_t, side=cython.longlong, decided=bint)
    cpdef bint tighten(self, Py_ssize_t end, long long limit) except -1
    @cython.locals(tight=bint)
    cdef int _record(self, Py_ssize_t end, long long limit) except -1
    @cython.locals(change=cython.longlong, opened=int)
    cdef void _move(self, Py_ssize_t end, long long limit) noexcept
    @cython.locals(consistent=bint)
    cpdef bint propagate(self) except -1
    @cython.locals(place=Py_ssize_t)
    cpdef int write_hints(self, StepWriter proof, set cited) except -1
    @cython.locals(consistent=bint)
    cpdef bint fails(self, Py_ssize_t end) except -1
    @cython.locals(matrix=Matrix, size=cython.longlong)
    cdef int _fire(self, Py_ssize_t row) except -1
    cdef void _clear_queue(self) noexcept
    @cython.locals(consistent=bint, column=Py_ssize_t, wish=cython.longlong)
    cpdef list complete(self, Vector order, long long[::1] wishes)
    cdef bint _try(self, Py_ssize_t column, long long value) except -1
    cdef inline double magnitude(self, Py_ssize_t column) noexcept
    @cython.locals(matrix=Matrix, size=double, coefficient=double)
    cpdef double row_size(self, Py_ssize_t row) noexcept
