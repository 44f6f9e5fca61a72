cimport cython

from formats.formulas.tokens cimport Tokens

cdef unsigned char END_OF_FILE_MARK


@cython.final
cdef class Comments:
    cdef readonly long long lines
    cdef readonly bint has_lone_c
    cdef readonly object stated_clauses
    cdef readonly list remarks

    @cython.locals(tokens=Tokens, initial=cython.uchar)
    cpdef Py_ssize_t pass_over(self, bytes text, Py_ssize_t start) except -1
    cpdef int note(self, bytes comment) except -1


@cython.locals(symbol=cython.uchar)
cdef bint holds_digit(bytes text) except -1
@cython.locals(words=list)
cpdef bint is_remark(bytes comment) except -1
@cython.locals(words=list)
cpdef bint is_wcsp_header(bytes line) except -1
