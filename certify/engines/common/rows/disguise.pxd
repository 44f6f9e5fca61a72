cimport cython


@cython.locals(bits=dict, ramps=list, literals=list, ranges=dict, degree=object,
               together=object)
cpdef object as_clause(object row, object formula, bint soft=*, dict known=*)
