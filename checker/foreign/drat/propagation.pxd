cimport cython
cimport formats.tuning

from checker.foreign.drat.store cimport Store
from checker.foreign.drat.vector cimport Vector

cdef size_t BEGIN, END, LIMIT


@cython.final
cdef class Propagator:
    cdef Store store
    cdef int[::1] cells, reasons, positions, trail, lists, pool
    cdef signed char[::1] values
    cdef Vector watches
    cdef size_t size, resume

    cdef inline int assign(self, size_t code, int reason) except -1
    @cython.locals(place=size_t, code=size_t)
    cdef int backtrack(self, size_t size) except -1
    @cython.locals(core_head=size_t, conflict=Py_ssize_t)
    cdef Py_ssize_t propagate(self, size_t head) except -1
    @cython.locals(row=size_t, begin=size_t, end=size_t, place=size_t, other=size_t,
                   clause=Py_ssize_t, conflict=Py_ssize_t)
    cdef inline Py_ssize_t visit(self, size_t false, bint core) except -1
    @cython.locals(other=size_t, cursor=size_t, place=size_t, code=size_t)
    cdef inline Py_ssize_t rewatch(self, size_t clause, size_t false, bint core) except -1
    @cython.locals(end=size_t)
    cdef inline int watch(self, size_t row, int blocker, int entry) except -1
    @cython.locals(begin=size_t, fresh=size_t, length=size_t, room=size_t, place=size_t)
    cdef int relocate(self, size_t row) except -1
    cdef bint is_short(self, size_t clause) except -1
    @cython.locals(first=size_t, best=size_t, place=size_t, code=size_t, latest=int)
    cdef int choose_watches(self, size_t clause) except -1
    @cython.locals(one=size_t, other=size_t, entry=int)
    cdef int attach(self, Py_ssize_t clause, bint core) except -1
    @cython.locals(entry=int, watched=size_t, row=size_t, place=size_t, last=size_t)
    cdef int detach(self, Py_ssize_t clause, bint core) except -1
    @cython.locals(place=size_t, code=size_t)
    cdef Py_ssize_t implied_by(self, size_t clause) except -1
