cimport cython
cimport formats.tuning

from checker.fast.containers cimport Stack
from checker.fast.definitions cimport Definitions
from checker.fast.domains cimport Domains
from checker.fast.lexer cimport Lexer
from checker.fast.multiset cimport Multiset
from checker.fast.residuals cimport Residuals
from checker.fast.rows cimport Rows
from checker.fast.totals cimport Total, Wides
from checker.fast.wide cimport FAILED, wide

cdef long long COUNTED, END, FACETS, INFINITE, NEGATE, NUMBER, ROW, WEIGHT
cdef wide LARGEST_SUM, SAFE_FACTOR


@cython.final
cdef class Linear:
    cdef Lexer lexer
    cdef Multiset multiset
    cdef Domains domains
    cdef Rows rows
    cdef Definitions definitions
    cdef Residuals residuals
    cdef Total total
    cdef wide denominator, heaviest
    cdef long long first_mark, first_unit, last_unit
    cdef Wides allowed
    cdef Stack literals

    cdef int weigh(self) except -1
    @cython.locals(minimum=wide)
    cdef int weigh_in_words(self) except -1
    cdef bint term(self) except -1
    @cython.locals(number=cython.longlong)
    cdef int add_span(self, long long first, long long last) except -1
    cdef inline bint names_soft_entry(self) except -1
    cdef inline wide scaled(self, long long weight) except? FAILED
    @cython.locals(left=wide)
    cdef inline int add_entry(self, Py_ssize_t record, wide multiplier) except -1
    cdef inline int add_selected(self, wide multiplier) except -1
    cdef int add_count(self, long long variable, wide multiplier) except -1
    cdef int cut(self) except -1
    cdef int require_enough(self, wide value) except -1
