cimport cython

cimport formats.tuning
from formats.formulas.tuples cimport Tuples
from formats.formulas.tokens cimport Tokens

cdef long long NOT_SMALL


@cython.final
cdef class Words:
    cdef object blocks
    cdef object pulse
    cdef readonly Tokens tokens
    cdef readonly bint has_more
    cdef readonly long long line
    cdef long long taken
    cdef public tuple top
    cdef dict leaves
    cdef dict small_leaves

    cdef int advance(self) except -1
    cdef inline bint skip_remark(self) except -1
    cpdef bytes take(self, str what)
    cdef inline long long small(self) except? 2147483647
    @cython.locals(unusual=object)
    cpdef int index(self, str what, int count) except -1
    cpdef object cost(self, str what)
    @cython.locals(tuples=Tuples)
    cpdef Tuples tuples(self, list sizes, Py_ssize_t count)
