cimport cython

cdef Py_ssize_t CAPACITY, LONGEST_NUMBER


@cython.final
cdef class TextBuffer:
    cdef object sink
    cdef bytearray storage
    cdef unsigned char* buffer
    cdef Py_ssize_t used
    cdef long long flushed

    cdef long long size(self) noexcept
    cdef int rewind(self, long long size) except -1
    cdef int flush(self) except -1
    @cython.locals(place=Py_ssize_t, symbol=cython.uchar)
    cdef int put(self, bytes text) except -1
    cdef int symbol(self, unsigned char symbol) except -1
    @cython.locals(magnitude=cython.ulonglong, limit=cython.ulonglong, rest=cython.ulonglong,
                   place=Py_ssize_t)
    cdef int number(self, unsigned char prefix, long long value) except -1
