# cython: boundscheck=False, cdivision=True
"""Scores pairs of clauses for resolution. The least score is the best.

The resolvent that is false on the most cells goes first, for it moves the most weight at once.
Among Boolean clauses that is the shortest. Each compensation clause (extension) counts a little
against it.
"""

from array import array
from math import log2

from certify.engines.eliminate.bucket import Bucket

# The score rises by this much each time the resolvent's cells are halved. An extension adds 1.
HALVING = 4

# Masks for the usual bit-parallel population count.
ODD_BITS = 0x5555555555555555
BIT_PAIRS = 0x3333333333333333
NIBBLES = 0x0F0F0F0F0F0F0F0F


def count_bits(bits: int) -> int:
    bits -= bits >> 1 & ODD_BITS
    bits = (bits & BIT_PAIRS) + (bits >> 2 & BIT_PAIRS)
    bits = (bits + (bits >> 4)) & NIBBLES
    bits += bits >> 8
    bits += bits >> 16
    return (bits + (bits >> 32)) & 127


class Scorer:
    """Computes the score of a pair of the bucket's clauses, given by their slots."""

    def __init__(self, bucket: Bucket) -> None:
        self.bucket = bucket
        self.boxes = self.bucket.boxes
        self.frame = self.bucket.frame
        sizes = range(1, self.frame.levels.most + 1)
        self.logarithm = array("i", [round(HALVING * log2(size)) for size in sizes])

    def score(self, left: int, right: int, bound: int) -> int:
        """The pair's score if that is at most `bound`, and otherwise some number above `bound`."""
        score = self.smallness(left, right)
        if score > bound:
            return score
        if not self.bucket.hard[left]:
            score += self.extensions(left, right)
        if not self.bucket.hard[right]:
            score += self.extensions(right, left)
        return score

    def smallness(self, one: int, other: int) -> int:
        """HALVING times log2 of the scope's cells over those in both boxes, ignoring the pivot."""
        low, high = self.boxes.low[one], self.boxes.high[one]
        other_low, other_high = self.boxes.low[other], self.boxes.high[other]
        if self.frame.two_valued:
            literals = low | other_low | (high & other_high) ^ self.frame.full
            return HALVING * count_bits(literals & ~self.frame.mask[0])
        total = 0
        for field in range(1, self.frame.fields):
            mask, shift = self.frame.mask[field], self.frame.shift[field]
            span = min(high & mask, other_high & mask) - max(low & mask, other_low & mask)
            total += self.logarithm[(self.frame.full & mask) >> shift]
            total -= self.logarithm[span >> shift]
        return total

    def extensions(self, premise: int, other: int) -> int:
        """Counts the extensions of `premise`.

        There is one for each end of an interval, other than the pivot's, at which the other box is
        narrower.
        """
        guards = self.frame.guards
        off_pivot = guards & (guards - 1)
        raised = ~((self.boxes.low[premise] | guards) - self.boxes.low[other]) & off_pivot
        lowered = ~((self.boxes.high[other] | guards) - self.boxes.high[premise]) & off_pivot
        return count_bits(raised | lowered >> 1)

    def weighs_better(self, left: int, right: int, rival: int) -> bool:
        """Whether `right` is a better partner than `rival`, which has the same score.

        A hard partner is best. Next is one of equal weight, which uses up both premises, and then
        the heavier one.
        """
        weights = self.bucket.weights
        if self.bucket.hard[right] or self.bucket.hard[rival]:
            return not self.bucket.hard[rival]
        if weights[rival] == weights[left]:
            return False
        return weights[right] == weights[left] or weights[right] > weights[rival]
