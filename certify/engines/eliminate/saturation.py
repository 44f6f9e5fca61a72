# cython: boundscheck=False, cdivision=True
"""Saturates the bucket on its first variable, the pivot.

A *left* clause is false on the pivot's levels from 0 up to some b; a *right* one is true on
level 0. For b = 0, 1, ... the left clauses that end at b are resolved with the right ones that
cover b + 1. No other pair matters: afterwards, under any assignment to the other variables, the
level just above the left clauses that it falsifies is free.

The pair with the shortest resolvent goes first, for it moves weight on the most assignments at
once. Steps only make clauses longer, so a left clause's score can only rise, and is brought up to
date when it comes off the heap.
"""

from array import array
from collections.abc import Callable

from certify.engines.eliminate.containers import Heap, doubled
from certify.engines.eliminate.index import Index
from certify.engines.eliminate.rule import Rule

# A heap key is a level, a score and a slot, from the high bits to the low ones.
SLOT_BITS = 31
SCORE_BITS = 10
HARD_PAIRS = 0  # the score of a hard clause that has yet to meet the other hard ones
LITERAL_SCORE = 4  # for each literal of the resolvent; each extension scores 1

ALL = 1 << 30
POLL_EFFORT = 100_000
STEP_EFFORT = 100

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


class Saturation:
    """Calls `poll` often, between steps."""

    def __init__(self, rule: Rule, poll: Callable[[], None]) -> None:
        self.rule = rule
        self.bucket = self.rule.bucket
        self.boxes = self.bucket.boxes
        self.frame = self.bucket.frame
        self.poll = poll
        self.lefts = Heap()
        self.queued = array("b", [0]) * 256
        self.rights = Index(self.bucket)
        self.hards = Index(self.bucket)
        self.any_hard = False
        self.level = 0
        self.best_score = 0
        self.effort = 0
        self.next_poll = POLL_EFFORT

    def run(self) -> int:
        self.rights.clear()
        self.hards.clear()
        self.any_hard, self.level = False, 0
        for slot in range(self.boxes.count):
            if self.bucket.number[slot]:
                self.file(slot)
        while self.lefts.count:
            key = self.lefts.pop()
            left = key & ((1 << SLOT_BITS) - 1)
            self.queued[left] = False
            self.level = key >> (SLOT_BITS + SCORE_BITS)
            if self.bucket.number[left] and not self.absorbed(left):
                self.advance(left, key >> SLOT_BITS & ((1 << SCORE_BITS) - 1))
            self.spend(1)
        return 0

    def file(self, slot: int) -> int:
        low, high = self.boxes.low[slot], self.boxes.high[slot]
        if self.bucket.hard[slot]:
            self.any_hard = True
            self.hards.add(slot)
        if self.frame.get(low, 0):
            if self.frame.get(high, 0) > self.level:
                self.rights.add(slot)
        elif self.frame.holds(low, high, 0):
            least = 1 + LITERAL_SCORE * self.length(low, high)
            self.enqueue(slot, HARD_PAIRS if self.bucket.hard[slot] else least)
        return 0

    def enqueue(self, left: int, score: int) -> int:
        while left >= len(self.queued):
            self.queued = doubled(self.queued)
        if not self.queued[left]:
            self.queued[left] = True
            key = self.frame.get(self.boxes.high[left], 0)
            self.lefts.push((key << SCORE_BITS | score) << SLOT_BITS | left)
        return 0

    def advance(self, left: int, score: int) -> int:
        if score == HARD_PAIRS:
            self.resolve_hard_pairs(left)
            return self.enqueue(left, HARD_PAIRS + 1)
        right = self.best_partner(left)
        if right < 0:
            return 0
        if self.best_score <= score and not self.absorbed(right):
            self.resolve(left, right)
        if self.bucket.number[left]:
            self.enqueue(left, self.best_score)
        return 0

    def find_partners(self, left: int) -> int:
        high = self.frame.put(self.boxes.high[left], 0, self.level + 1)
        low = self.frame.put(self.boxes.low[left], 0, self.level + 1)
        return self.rights.search(high, low, ALL)

    def resolve_hard_pairs(self, left: int) -> int:
        """Hard premises stay, so each pair is met once, here, unless it gives nothing new."""
        for place in range(self.find_partners(left)):
            right = self.rights.found[place]
            if self.bucket.hard[right]:
                self.rule.join(left, right)
                if not self.hards.search(self.rule.both_low, self.rule.both_high, 1):
                    self.resolve(left, right)
                self.spend(1)
        return 0

    def best_partner(self, left: int) -> int:
        """Gives -1 if there is none. Its score is left in `best_score`."""
        best, self.best_score = -1, ALL
        low, high, hard = self.boxes.low[left], self.boxes.high[left], self.bucket.hard[left]
        length = self.length(low, high)
        for place in range(self.find_partners(left)):
            right = self.rights.found[place]
            if hard and self.bucket.hard[right]:
                continue
            other_low, other_high = self.boxes.low[right], self.boxes.high[right]
            added = self.narrower(other_low, other_high, low, high)
            score = 1 + LITERAL_SCORE * (length + added) + (0 if hard else added)
            if score <= self.best_score and not self.bucket.hard[right]:
                score += self.narrower(low, high, other_low, other_high)
            if score < self.best_score or (
                score == self.best_score and self.weighs_better(left, right, best)
            ):
                best, self.best_score = right, score
        return best

    def weighs_better(self, left: int, right: int, rival: int) -> bool:
        """An equal weight uses up both premises. Failing that, a heavy partner moves more."""
        weights = self.bucket.weights
        if self.bucket.hard[right] or self.bucket.hard[rival]:
            return not self.bucket.hard[rival]
        if weights[rival] == weights[left]:
            return False
        return weights[right] == weights[left] or weights[right] > weights[rival]

    def narrower(self, low: int, high: int, other_low: int, other_high: int) -> int:
        """At how many ends of its intervals, off the pivot, the first box is the narrower."""
        guards = self.frame.guards
        others = guards & (guards - 1)
        raised = ~((other_low | guards) - low) & others
        lowered = ~((high | guards) - other_high) & others
        return count_bits(raised | lowered >> 1)

    def length(self, low: int, high: int) -> int:
        return self.narrower(low, high, 0, self.frame.full)

    def absorbed(self, slot: int) -> bool:
        """Sets a clause aside if another, hard one subsumes it: the model will satisfy both."""
        if not self.any_hard:
            return False
        itself = self.bucket.hard[slot]
        if self.hards.search(self.boxes.low[slot], self.boxes.high[slot], itself + 1) <= itself:
            return False
        self.bucket.set_aside(slot)
        return True

    def resolve(self, left: int, right: int) -> int:
        self.rule.apply(left, right)
        for place in range(self.rule.count):
            self.file(self.rule.slots[place])
        return self.spend(STEP_EFFORT)

    def spend(self, effort: int) -> int:
        self.effort += effort
        spent = self.effort + self.rights.visits + self.hards.visits
        if spent >= self.next_poll:
            self.next_poll = spent + POLL_EFFORT
            self.poll()
        return 0
