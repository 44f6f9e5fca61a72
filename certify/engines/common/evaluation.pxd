cimport cython


@cython.locals(values="int[::1]", starts="long long[::1]", signed="int[::1]", bounds="int[::1]",
               index=Py_ssize_t, place=cython.longlong)
cpdef list falsified_clauses(object formula, object model)

@cython.locals(starts="long long[::1]", signed="int[::1]", bounds="int[::1]",
               index=Py_ssize_t, place=cython.longlong, low=int, high=int)
cpdef list empty_clauses(object formula)

@cython.locals(weights=list)
cpdef list soft_weights(object formula)

@cython.locals(starts="long long[::1]", signed="int[::1]", weights=list, index=Py_ssize_t)
cpdef list priced_variables(object formula)

@cython.locals(values=list, terms=tuple, shortfall=object, coefficient=object)
cpdef list missed_rows(object formula, object model)
