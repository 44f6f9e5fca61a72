cimport cython
from libc.stdint cimport int64_t

from checker.fast.containers cimport Stack
from checker.fast.wide cimport FAILED, wide

cdef unsigned long long INFINITE, MOST_DIGITS, MOST_WIDE_DIGITS
cdef long long LARGEST_BOUND, LARGEST_VARIABLE, NEGATE, SIDE_BITS

cdef bint is_digit(unsigned char symbol) noexcept
cdef bint is_blank(unsigned char symbol) noexcept


@cython.final
cdef class Lexer:
    cdef const unsigned char[::1] text
    cdef size_t at

    cdef int start(self, object block) except -1
    cdef inline int skip_blanks(self) except -1
    cdef inline int end_token(self) except -1
    cdef inline bint at_line_end(self) except -1
    cdef int end_line(self) except -1
    @cython.locals(at=size_t)
    cdef int skip_line(self) except -1
    cdef bytes line_from(self, size_t start)
    @cython.locals(at=size_t, symbol=cython.uchar)
    cdef bint takes(self, bytes word) except -1
    cdef int expect(self, bytes word) except -1
    cdef inline bint takes_symbol(self, unsigned char symbol) except -1
    cdef inline int expect_symbol(self, unsigned char symbol) except -1
    cdef int closing(self, unsigned char symbol) except -1
    cdef inline bint at_digit(self) except -1
    cdef bint at_literal(self) except -1
    @cython.locals(at=size_t)
    cdef bint at_row(self) except -1
    @cython.locals(at=size_t, value=cython.ulonglong)
    cdef inline int64_t digits(self) except -1
    @cython.locals(at=size_t, word=cython.longlong, value=wide)
    cdef wide wide_digits(self) except FAILED
    cdef int64_t signed_digits(self) except? -1
    cdef inline int64_t number(self) except -1
    cdef int64_t integer(self) except? -1
    @cython.locals(at=size_t, size=size_t, start=size_t, value=cython.ulonglong)
    cdef int numbers(self, Stack found) except -1
    cdef int only_numbers(self, Stack found) except -1
    cdef int64_t span_end(self, long long first) except -1
    cdef int64_t new_number(self) except -1
    cdef int64_t variable(self) except -1
    cdef int64_t weight(self) except -1
    cdef int64_t literal(self) except? -1
    @cython.locals(bound=cython.longlong)
    cdef inline int64_t bare_literal(self) except? -1
    cdef int64_t clause(self, Stack facets) except -1
