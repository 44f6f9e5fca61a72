# Cython takes `wide` for a 64-bit type, and would not warn of a truncation. So every local that
# holds one is declared, and a product of two words is formed with one of them in a `wide` local.
cdef extern from *:
    """
    #ifdef __SIZEOF_INT128__
    typedef __int128 maxcert_wide;
    #else
    typedef long long maxcert_wide;
    #endif
    """
    ctypedef long long wide "maxcert_wide"
    # It signals an exception. Cython spells a plain -1 wrongly for this type.
    enum: FAILED "-1"

cdef wide as_wide(object value) except? FAILED
