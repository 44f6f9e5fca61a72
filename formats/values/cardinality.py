"""Clauses for "at most k of these", from PySAT's encodings."""

from collections.abc import Sequence
from itertools import combinations

# At-most-one over up to this many literals is encoded pairwise. Binary clauses need no auxiliary
# variables, and the engines find cliques in them.
MOST_PAIRWISE = 64
# A sequential counter for at most k of n needs about k * (n - k) auxiliary variables. Above this
# many, the k-modulo totalizer is used instead.
LARGEST_COUNTER = 2000


def at_most_clauses(literals: Sequence[int], bound: int, variables: int) -> list[list[int]]:
    """Clauses which say that at most `bound` of the DIMACS literals are true.

    Literals may repeat. Auxiliary variables are numbered above `variables`.
    """
    count = len(literals)
    if bound >= count:
        return []
    if bound in (0, count - 1) or (bound == 1 and count <= MOST_PAIRWISE) or bound < 0:
        groups = combinations(literals, max(bound + 1, 0))
        return [[-literal for literal in group] for group in groups]
    from pysat.card import CardEnc, EncType

    kind = EncType.seqcounter if bound * (count - bound) <= LARGEST_COUNTER else EncType.kmtotalizer
    # PySAT encodes the placeholder variables 1..count, which are renamed below. So it never sees a
    # repeated literal, nor the edge cases handled above, on which its releases differ.
    encoded = CardEnc.atmost(list(range(1, count + 1)), bound, top_id=count, encoding=kind)

    def renamed(literal: int) -> int:
        place = abs(literal)
        real = literals[place - 1] if place <= count else variables + place - count
        return real if literal > 0 else -real

    return [[renamed(literal) for literal in clause] for clause in encoded.clauses]
