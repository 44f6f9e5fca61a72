cimport cython
from libc.stdint cimport int64_t

from checker.fast.containers cimport Box, Stack
from checker.fast.domains cimport Domains

cdef size_t COUNTED, END, FACETS, NUMBER, OLDER, WEIGHT
cdef long long ADDED, CLAUSE_ROOM, FEWEST_BUCKETS, INFINITE, LONGEST_SEARCH, ROW, SPARE_WORDS
cdef long long NEGATE, SIDE_BITS


@cython.final
cdef class Multiset:
    cdef readonly Domains domains
    cdef readonly Stack arena
    cdef readonly Stack journal
    cdef long long[::1] buckets
    cdef Py_ssize_t records
    cdef long long clauses
    cdef const long long[::1] starts
    cdef const int[::1] signs, bounds
    cdef list input_weights
    cdef Box input_box
    cdef Stack input_facets
    cdef readonly Py_ssize_t clauses_end, inputs_end
    cdef Py_ssize_t settled_size
    cdef long long counting, reweighings
    cdef public long long lower
    cdef readonly long long top
    cdef public bint relied_on_top
    cdef readonly long long room

    cdef inline int use_room(self, long long variables) except -1
    cdef int64_t as_word(self, object weight) except -1
    cdef int64_t first_weight(self, size_t index) except -1
    cdef int64_t total(self, long long one, long long other) except -1
    cdef inline Py_ssize_t input_place(self, size_t index) except -1
    @cython.locals(variable=cython.longlong, bound=cython.longlong)
    cdef int64_t input_facet(self, size_t place) except? -1
    @cython.locals(record=size_t)
    cdef inline Py_ssize_t input_record(self, long long number) except -1
    @cython.locals(box=Box, facets=Stack, place=cython.longlong, index=size_t)
    cdef int write_input(self, long long number, size_t record) except -1
    cpdef int64_t input_weight(self, long long number) except -1
    @cython.locals(record=size_t)
    cdef inline Py_ssize_t newest(self, long long number, Py_ssize_t before) except -1
    @cython.locals(bucket=size_t, record=size_t)
    cdef inline Py_ssize_t cite(self, long long number) except -1
    @cython.locals(index=size_t)
    cdef int cite_all(self, Stack numbers, Py_ssize_t start) except -1
    cdef int cite_all_hard(self, Stack numbers) except -1
    cdef Py_ssize_t read(self, Box box, long long number) except -1
    cdef inline int64_t weight(self, size_t record) except -1
    cdef bint is_row(self, size_t record) except -1
    cdef inline int set_weight(self, size_t record, long long weight) except -1
    @cython.locals(size=size_t)
    cdef inline int note(self, size_t record, long long old_weight) except -1
    cdef inline int take(self, size_t record, long long weight) except -1
    @cython.locals(index=size_t)
    cdef int take_from_all(self, Stack numbers, long long weight) except -1
    cdef inline int start_counting(self) except -1
    cdef inline bint counts(self, size_t record) except -1
    @cython.locals(index=size_t)
    cdef int take_once_each(self, Stack records, long long weight) except -1
    cdef int add(self, long long number, Box box, Py_ssize_t start, Py_ssize_t end, long long weight) except -1
    cdef inline int require_unused(self, long long number) except -1
    cdef int add_row(self, long long number, Stack row, long long weight) except -1
    cdef int add_hard(self, long long number, Box box, Py_ssize_t start, Py_ssize_t end) except -1
    cdef inline int keep(self, size_t record) except -1
    cdef int add_input_row(self, long long number, Stack row, long long weight) except -1
    cdef Py_ssize_t append_row(self, long long number, Stack row, long long weight) except -1
    @cython.locals(record=size_t)
    cdef inline Py_ssize_t append(self, long long number, Box box, Py_ssize_t start, Py_ssize_t end, long long weight) except -1
    cdef inline Py_ssize_t fill_fields(self, size_t record, long long number, long long weight) except -1
    cdef inline int enter(self, size_t record) except -1
    @cython.locals(bucket=size_t)
    cdef inline int link(self, size_t record) except -1
    @cython.locals(record=Py_ssize_t)
    cdef int link_all(self) except -1
    @cython.locals(place=size_t, record=size_t, bucket=size_t)
    cdef int undo(self, size_t mark) except -1
    cdef bint was_in_use(self, long long number, Py_ssize_t journal_size, Py_ssize_t arena_size) except -1
    cdef int settle(self) except -1
    cdef int compact(self) except -1
