cimport cython


@cython.locals(values="int[::1]", starts="long long[::1]", signed="int[::1]", bounds="int[::1]",
               index=Py_ssize_t, place=cython.longlong)
cpdef list falsified_clauses(object formula, object model)
