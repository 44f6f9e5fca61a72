cimport cython

from checker.fast.definitions cimport Definitions
from checker.fast.domains cimport Domains
from checker.fast.lexer cimport Lexer
from checker.fast.linear cimport Linear
from checker.fast.models cimport Models
from checker.fast.multiset cimport Multiset
from checker.fast.resolution cimport Resolution
from checker.fast.rows cimport Rows
from checker.fast.scopes cimport Scopes

cdef long long STEP_ROOM


@cython.final
cdef class Machine:
    cdef Lexer lexer
    cdef Resolution resolution
    cdef Linear linear
    cdef readonly Multiset multiset
    cdef readonly Rows rows
    cdef readonly Models models
    cdef readonly Scopes scopes
    cdef readonly Definitions definitions
    cdef readonly long long version
    cdef readonly object outcome
    cdef public long long steps, step_line
    cdef readonly long long line
    cdef bint outlined
    cdef Py_ssize_t line_start, journal_size, trail_size
    cdef long long lower, room

    cdef int run_lines(self) except -1
    cdef int other_line(self) except -1
    cdef bint step(self) except -1
    cdef bint unscoped_step(self) except -1
    cdef bint rare_step(self) except -1
