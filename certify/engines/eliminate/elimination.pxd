cimport cython

from certify.engines.eliminate.bucket cimport Bucket
from certify.engines.eliminate.containers cimport word
from certify.engines.eliminate.frame cimport Frame
from certify.engines.eliminate.inputs cimport Inputs
from certify.engines.eliminate.ordering cimport Plan
from certify.engines.eliminate.rule cimport Rule
from certify.engines.eliminate.saturation cimport Saturation
from certify.engines.eliminate.later_buckets cimport Leftovers, LaterBuckets


@cython.final
cdef class Elimination:
    cdef Inputs inputs
    cdef Plan plan
    cdef Frame frame
    cdef readonly Bucket bucket
    cdef readonly Rule rule
    cdef Saturation saturation
    cdef LaterBuckets waiting
    cdef Leftovers leftovers
    cdef int[::1] first_input, next_input

    cpdef int sort_inputs(self) except -1
    cpdef int eliminate(self, int position) except -1
    @cython.locals(entry=int)
    cdef int load(self, int position) except -1
    cdef int admit(self, long long number, object weight) except -1
    @cython.locals(field=int)
    cdef int partition(self, int position) except -1
    @cython.locals(levels="int[::1]", point=word, level=int, position=int, x=int)
    cpdef list model(self)
