"""How the compiled replay packs its values into 64-bit words.

A *facet* is one bound of a box, `x >= k` or `x <= k`, so it is the negation of one of the clause's
literals. A clause is false where all its facets hold. A facet's low bits are its *side*: 2x for a
lower bound and 2x + 1 for an upper one. The bits above grow as the bound gets tighter, so a facet
implies the numerically smaller ones of its side. `facet ^ NEGATE` is its negation.

A *record* is a clause's offset in the multiset's arena, where a few fields are followed by its
facets. Record 0 stands for no clause, so the first real one is at FACETS.

A row has a record too. In the place of the facets stand the mark ROW, four fields, and a pair of
words for each term: its coefficient and its *subject*. The subject is the facet that holds where
the term's literal does, or VALUE plus 2x for the variable x itself.

A compiled module declares the constants that it imports in its .pxd, to hold them as C values.
"""


class Declined(Exception):
    """The line is wrong, or beyond the compiled replay. The reference checker will say which."""


class TooLarge(Declined):
    """A number does not fit. Where `exact` cannot take over, the line is declined."""


SIDE_BITS = 30
SIDE = (1 << SIDE_BITS) - 1
NEGATE = ~SIDE | 1
STEP = 1 << SIDE_BITS  # Adding this to a facet makes its bound tighter by 1.
# Variable numbers and bounds up to these magnitudes fit in a facet. Larger ones are declined.
LARGEST_VARIABLE = 1 << 28
LARGEST_BOUND = 1 << 31
# Variable 0 is always 0, and this facet says that it is at least 1. It marks a tautology.
NEVER = 1 << SIDE_BITS

# The weight of a hard clause. Two finite weights are added only if their sum stays below it.
INFINITE = (1 << 63) - 2
LEARNED = INFINITE + 1  # The weight of a learned clause, which is hard too.

# The fields of a record.
NUMBER = 0
OLDER = 1  # The next record in the same hash bucket, or 0.
WEIGHT = 2  # 0 once the clause has left the multiset
COUNTED = 3  # A stamp, by which a step recognises a clause that it has already counted.
END = 4  # The offset after its last facet. After the input clauses, the next record starts there.
FACETS = 5

# Like NEVER, this facet cannot hold. So the rules that take only clauses see a row as a satisfied
# clause, and decline it.
ROW = 2 << SIDE_BITS
VALUE = 1 << 62  # This is above every facet.
# The fields of a row, counted from its mark.
KIND = 1
NORM = 2  # This is at least the sum of the magnitudes of the coefficients and the bound.
BOUND = 3
RESIDUAL = 4  # Where `residuals` may have a shorter copy of the row.
TERMS = 5
# The kinds of row.
SIMPLE = 0  # No variable has two terms.
REPEATING = 1
LARGE = 2  # Its numbers do not fit in words. From TERMS on, it is a marshalled Python value.

# The fields of an open scope's frame. They hold the sizes of four stacks, `lower` and the room as
# they were when the scope was opened. FRAME is the number of fields.
ASSUMED_AT = 0
JOURNAL_AT = 1
TRAIL_AT = 2
ARENA_AT = 3
LOWER_AT = 4
ROOM_AT = 5
ROW_AT = 6  # The record of the row that the scope assumed, or 0.
FRAME = 7
