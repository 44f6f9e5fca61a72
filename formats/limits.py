"""Limits on what is read, each set well above real use. docs/limits.md explains them."""

LINE_BYTES = 128 << 20
FORMULA_BYTES = 16 << 30
CERTIFICATE_BYTES = 1 << 40
WEIGHT_DIGITS = 1000  # The most digits of a number in a formula.
# The most digits of a number in a certificate, which holds sums of scaled weights. Python converts
# at most 4300 digits.
CERTIFICATE_DIGITS = 4000
VARIABLE_INDEX = 100_000_000  # The highest variable number in a formula.
VALUE_MAGNITUDE = 1_000_000_000
# The open end of a range. As a value, it stands for itself and for all those beyond it.
UNBOUNDED = VALUE_MAGNITUDE + 1  # The largest absolute value in a formula's ranges and literals.
RANGE_SIZE = 1_000_000  # The most values in a range, and the most members of a definition.
SCOPE_DEPTH = 1_000_000  # The most scopes that may be open at once.
# Room is the budget for clauses that steps create without writing them out, so that a short
# certificate cannot fill the memory. Such a clause uses CLAUSE_ROOM units, plus 1 for each
# variable.
CLAUSE_ROOM = 16
FREE_ROOM = 1_000_000  # Every certificate starts with this many units.
FORMULA_ROOM = 4  # It also gets this many times the units that the formula itself would use.
STEP_ROOM = 1024  # Each step adds this many units.
PREMISE_ROOM = 128  # Each premise of a `chain` adds this many units.
TABLE_CLAUSES = 5_000_000  # The most tuples in one WCSP table, and the most clauses made from it.
TABLE_LITERALS = 100_000_000  # The most literals that all of a WCSP's tables may expand to.
# A table may expand to TABLE_GROWTH literals for each value that it lists. All tables together may
# exceed their allowances by TABLE_SURPLUS literals.
TABLE_GROWTH = 100
TABLE_SURPLUS = 10_000_000
CLAUSES = 200_000_000  # The most clauses in a formula.
LITERALS = 1_000_000_000  # The most literals in a formula.
# A header's count of variables is believed only up to this far above the highest variable used.
UNUSED_VARIABLES = 1_000_000
# Compressed input may expand freely up to EXPANSION_FREE_BYTES, and by this ratio beyond.
EXPANSION_RATIO = 200
EXPANSION_FREE_BYTES = 128 << 20


def first_room(clauses: int, literals: int) -> int:
    """The room that a certificate starts with, for a formula of this size."""
    return FREE_ROOM + FORMULA_ROOM * (CLAUSE_ROOM * clauses + literals)
