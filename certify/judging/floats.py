"""Decides whether a value that was computed and printed in floating point means an exact one.

The comparison itself is in exact fractions. It only concerns the claim of a model's value: whether
the model is feasible, and whether it is optimal, is never judged with a tolerance.
"""

from fractions import Fraction

from formats.values.weight import Cost

SOLVER_ERROR = Fraction(1, 10**6)  # The solvers' own tolerance, relative to values above 1.
SUM_ERROR = Fraction(1, 10**9)  # The relative error of a long sum of values that are nearly whole.
DOUBLE_ERROR = Fraction(1, 10**14)  # The relative error of a double that is printed in 15 digits.
FEW_DECIMALS = 6


def stands_for(printed: Cost, exact: Cost, decimals: int, printing_error: Fraction) -> bool:
    """`decimals` is that of the formula, so that the objective moves in steps of 10**-decimals."""
    error, size = abs(Fraction(printed) - Fraction(exact)), abs(Fraction(exact))
    if 2 * error * 10**decimals < 1 and error <= SOLVER_ERROR * max(Fraction(1), size):
        return True  # Of all the values that the objective can take, this one is the nearest.
    # The steps may be finer than the solver can tell apart.
    return error <= printing_error + size * (SUM_ERROR if decimals > FEW_DECIMALS else DOUBLE_ERROR)
