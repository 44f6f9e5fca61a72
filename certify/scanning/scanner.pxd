cimport cython
cimport formats.tuning

from certify.engines.common.vector cimport Vector
from certify.scanning.summary cimport Summary

cdef long long ASSUME, CLOSE, CONCLUDE, COUNT, LEARN, LEAVE, LINK, MODEL, TOP, WEIGH
cdef long long LARGEST, NO_STEP

cdef bint is_digit(unsigned char symbol) noexcept


@cython.final
cdef class Scanner:
    cdef readonly Summary summary
    cdef Vector openings, lengths
    cdef bytes block
    cdef const unsigned char[::1] text
    cdef Py_ssize_t start, at, end

    cpdef bint next_step(self) except -1
    cpdef bint next_of_kind(self, int kind) except -1
    cdef bytes line(self)
    @cython.locals(end=size_t)
    cdef bint advance(self) except -1
    @cython.locals(opening=cython.longlong, place=Py_ssize_t, kind=Py_ssize_t, is_leave=bint)
    cdef int keyword(self) except -2
    cdef int read_step(self, int kind) except -1
    @cython.locals(start=Py_ssize_t)
    cdef int read_assumption(self) except -1
    @cython.locals(at=size_t, value=cython.longlong)
    cdef inline Py_ssize_t number(self) except -1
    @cython.locals(start=Py_ssize_t)
    cdef bytes clause(self)
    @cython.locals(symbol=cython.uchar, first=cython.longlong, number=cython.longlong)
    cdef int read_cited(self, Vector cited, Vector priced) except -1
    cdef inline int skip_blanks(self) except -1
    @cython.locals(at=size_t)
    cdef int pass_to(self, unsigned char symbol) except -1
