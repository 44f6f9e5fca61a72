cimport cython
cimport formats.tuning
from libc.stdint cimport int64_t, uint64_t

ctypedef const unsigned char *bytes_pointer

cdef int64_t LARGEST, UNNUMBERED, DELETION, COMMENT
cdef size_t LINE, NUMBER, LITERALS, HINTS, HEADER


@cython.final
cdef class Scanner:
    cdef bint hinted, lacks_number
    cdef readonly int64_t line
    cdef int64_t[::1] items
    cdef size_t size, whole, latest
    cdef int open_lists, shift
    cdef uint64_t value

    @cython.locals(symbols=bytes_pointer, at=Py_ssize_t, is_remark=bint)
    cpdef int read_text(self, bytes block) except -1
    cdef Py_ssize_t read_remark(self, bytes block, Py_ssize_t start) except -1
    @cython.locals(symbols=bytes_pointer, at=Py_ssize_t, start=Py_ssize_t, words=Py_ssize_t,
                   negative=bint, value=int64_t, digit=int64_t)
    cdef Py_ssize_t read_line(self, bytes block, Py_ssize_t first) except -1
    @cython.locals(symbol=cython.uchar, value=uint64_t, bits=uint64_t, shift=int, magnitude=int64_t)
    cpdef int read_binary(self, bytes block) except -1
    cdef int begin(self, int64_t kind, int lists) except -1
    cdef inline int take_number(self, int64_t number) except -1
    @cython.locals(header=size_t, count=int64_t)
    cdef int end_list(self) except -1
    cdef inline int push(self, int64_t item) except -1
    cdef int grow(self) except -1
