cimport cython

cdef long long UNBOUNDED


@cython.locals(ranges=dict, terms=tuple, rises=dict, slopes=dict, jumps=dict, heights=dict,
               bits=dict, ramps=list, low=cython.longlong, high=cython.longlong, bound=object,
               coefficient=object, threshold=object, slope=object)
cpdef object normal_form(object row, object formula)
