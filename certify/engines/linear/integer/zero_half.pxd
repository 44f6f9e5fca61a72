cimport cython

from certify.engines.linear.integer.rounding cimport Rounding

cdef int NONE
cdef double TOLERANCE, MOST_LOSS

@cython.locals(column=Py_ssize_t, distance=double, loss=double, size=Py_ssize_t, tight=list)
cpdef list zero_half_cuts(Rounding rounding, list indexes)
@cython.locals(odd=object, one=object, place=Py_ssize_t)
cdef list _tight_rows(Rounding rounding, list indexes, dict bits)
@cython.locals(parts_of_first=object, place=object)
cdef list _combinations(list rows, Rounding rounding)
@cython.locals(one=object)
cdef list _places(object bits)
