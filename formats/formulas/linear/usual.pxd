cimport cython

cpdef bint is_number(bytes word) except -1

@cython.locals(symbol=cython.uchar)
cdef bint is_identifier(bytes text) except -1


@cython.final
cdef class Splitter:
    cdef list words, lines
    cdef tuple marks
    cdef object trim, split
    cdef dict known

    @cython.locals(found=list, text=bytes, line=object)
    cpdef add_block(self, first_line, bytes block)


cpdef Py_ssize_t read_opb_terms(list words, Py_ssize_t place, dict numbers, dict subjects, list terms) except -1


@cython.final
cdef class LpLoops:
    cdef list words, lines
    cdef dict variables, numbers
    cdef object columns, name
    cdef set keywords

    @cython.locals(words=list, at=Py_ssize_t, coefficient=object)
    cpdef Py_ssize_t read_terms(self, Py_ssize_t place, list terms, bint opens_sum) except -1
    cpdef Py_ssize_t read_names(self, Py_ssize_t place, list found) except -1


@cython.locals(numbers=dict, names=list, variables=dict, fields=list, one=list, other=list,
               place=Py_ssize_t, variable=object)
cpdef Py_ssize_t read_mps_entries(list lines, Py_ssize_t index, Py_ssize_t first_line, columns, dict terms_of, bint is_integer) except -1

@cython.locals(variables=dict, numbers=dict, lows=dict, highs=dict, fields=list)
cpdef Py_ssize_t read_mps_bounds(list lines, Py_ssize_t index, Py_ssize_t first_line, columns, bytes set_name, dict low_lines, dict high_lines) except -1

cpdef bint has_term(list terms, variable) except -1
