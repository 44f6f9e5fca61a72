cimport cython

from certify.engines.common.sat.derivations cimport Derivations
from certify.engines.common.sat.trail cimport Trail
from certify.engines.common.vector cimport Vector
from certify.engines.cores.steps cimport Steps

cdef int LEMMAS_PER_POLL


@cython.final
cdef class Trimmer:
    cdef Derivations log
    cdef Steps steps
    cdef object poll
    cdef Vector numbers, pending, literals
    cdef readonly long long written

    cpdef int justify(self, int lemma) except -1
    @cython.locals(lemma=Py_ssize_t)
    cdef int forget(self) except -1
    cdef inline int _reserve(self) except -1
    cdef int _write_pending(self) except -1
    cdef int _push_unwritten(self, int lemma) except -1
    cdef int _write(self, int lemma) except -1
    cdef int _give_hints(self, int lemma) except -1
