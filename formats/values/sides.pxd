# Every number here is a Python object, of any size.
cimport cython

cdef object TOO_LARGE, TOO_SMALL

@cython.locals(whole=list)
cpdef list sides_of(constraint)

@cython.locals(index=Py_ssize_t, kept=list)
cdef object row_of(terms, list coefficients, bound, bint negate)

@cython.locals(power=object)
cpdef tuple made_whole(list numbers, line)

cpdef int check_digits(number, line) except -1
