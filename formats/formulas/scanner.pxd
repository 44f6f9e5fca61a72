cimport cython

from formats.values.clause_store cimport ClauseStore
from formats.formulas.tokens cimport Tokens

cdef long long NOT_SMALL, LARGEST_VARIABLE, LARGEST_VALUE
cdef unsigned char END_OF_FILE_MARK


@cython.final
cdef class ClauseScanner:
    cdef bint weighted
    cdef bint regular
    cdef tuple top
    cdef long long whole_top
    cdef long long exact_top
    cdef readonly ClauseStore store
    cdef readonly dict ranges
    cdef readonly list remarks
    cdef readonly list statements
    cdef readonly long long rows
    cdef readonly tuple wide_range
    cdef readonly Tokens tokens
    cdef readonly object weight
    cdef int places
    cdef readonly long long open_line
    cdef readonly long long open_literals
    cdef readonly long long last_line
    cdef readonly long long doubtful_breaks
    cdef readonly long long first_break
    cdef readonly long long lone_zero_line
    cdef readonly long long above_top_line
    cdef long long closing_line

    @cython.locals(tokens=Tokens)
    cpdef int scan(self, long long line, bytes block) except -1
    cpdef int end_clause(self) except -1
    @cython.locals(inside=bint)
    cdef bint take_word(self) except -1
    @cython.locals(tokens=Tokens)
    cdef int take_statement(self) except -1
    @cython.locals(tokens=Tokens, third=cython.uchar)
    cdef int note_comment(self) except -1
    cdef int take_range(self, list fields) except -1
    cdef int take_weight(self, long long value) except -1
    cdef int take_literal(self, long long value) except -1
    @cython.locals(variable=cython.longlong, bound=cython.longlong, at_least=bint)
    cdef int take_regular_literal(self) except -1
    cdef int note_break(self, long long value) except -1
    cdef int refuse_open_clause(self) except -1
    cdef int refuse_literal(self) except -1
    cdef object after_the_end(self)
