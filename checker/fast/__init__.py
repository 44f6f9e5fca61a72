"""The compiled replay: the kernel's rules again, on 64-bit integers and flat arrays.

It never decides that a step is wrong. Where a line is wrong, unusually spelled or too large, it
*declines* the line, and the reference checker judges it. Only for large coefficients and
multipliers does it go on, by way of `exact`. `layout` explains the data, and `machine` holds the
main loop. The rules are explained in `checker.kernel`.

Many methods return a dummy 0, so that when compiled they can signal an exception by -1.
"""
