# cython: boundscheck=False, cdivision=True
"""Saturates the bucket on its first variable, the pivot.

A *left* clause is false on the pivot's levels from 0 up to some b, and a *right* one is true on
level 0. For a Boolean pivot x, these are the clauses with x and those with not x. For b = 0, 1, ...
the left clauses that end at b are resolved with the right ones that are false at b + 1. No other
pair matters: afterwards, under any assignment to the other variables, the lowest level that
falsifies no left clause falsifies no right one either.

The pair with the least score goes first. Scores are updated lazily: a left clause waits on the heap
under the score that it last had, which is computed again when it comes off. That works because
steps only make boxes smaller.
"""

from array import array
from collections.abc import Callable

from certify.engines.common.arrays import grown
from certify.engines.eliminate.containers import Heap
from certify.engines.eliminate.index import Index
from certify.engines.eliminate.rule import Rule
from certify.engines.eliminate.scoring import Scorer

# A heap key is a level, a score and a slot, from the high bits to the low ones.
SLOT_BITS = 31
SCORE_BITS = 10
SLOT_MASK = 0x7FFFFFFF
SCORE_MASK = 0x3FF
# The score of a hard left clause that has yet to be resolved with the hard right ones.
HARD_PAIRS = -1

ALL = 1 << 30  # stands for no limit on a count or a score
# Effort is counted in units of about one look at a box in the index.
POLL_EFFORT = 100_000  # the effort between two calls of `poll`
STEP_EFFORT = 100  # the effort counted for one resolution step


class Saturation:
    """The resolution loop for one bucket. It calls `poll` often, and only between steps."""

    def __init__(self, rule: Rule, poll: Callable[[], None]) -> None:
        self.rule = rule
        self.bucket = self.rule.bucket
        self.boxes = self.bucket.boxes
        self.frame = self.bucket.frame
        self.poll = poll
        self.scorer = Scorer(self.bucket)
        self.lefts = Heap()
        self.queued = array("b", [0]) * 256
        self.rights = Index(self.bucket)
        self.hards = Index(self.bucket)
        self.any_hard = False
        self.level = 0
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
            left = key & SLOT_MASK
            self.queued[left] = False
            self.level = key >> (SLOT_BITS + SCORE_BITS)
            if self.bucket.number[left] and not self.absorbed(left):
                self.advance(left, (key >> SLOT_BITS & SCORE_MASK) + HARD_PAIRS)
            self.spend(1)
        return 0

    def file(self, slot: int) -> int:
        """Enters a clause in the heap or the indexes, according to its kind."""
        low, high = self.boxes.low[slot], self.boxes.high[slot]
        if self.bucket.hard[slot]:
            self.any_hard = True
            self.hards.add(slot)
        if self.frame.get(low, 0):
            if self.frame.get(high, 0) > self.level:
                self.rights.add(slot)
        elif self.frame.holds(low, high, 0):
            least = HARD_PAIRS if self.bucket.hard[slot] else self.scorer.smallness(slot, slot)
            self.enqueue(slot, least)
        return 0

    def enqueue(self, left: int, score: int) -> int:
        while left >= len(self.queued):
            self.queued = grown(self.queued)
        # A merge may make a clause hard while it waits.
        if not self.queued[left] or score == HARD_PAIRS:
            self.queued[left] = True
            key = self.frame.get(self.boxes.high[left], 0)
            self.lefts.push((key << SCORE_BITS | (score - HARD_PAIRS)) << SLOT_BITS | left)
        return 0

    def advance(self, left: int, score: int) -> int:
        """Resolves a left clause with its best partner, unless its score has become worse.

        The clause goes back on the heap as long as it has weight and had a partner.
        """
        if score == HARD_PAIRS:
            self.resolve_hard_pairs(left)
            return self.enqueue(left, 0)
        right = self.best_partner(left)
        if right < 0:
            return 0
        due = self.scorer.score(left, right, ALL)
        if due <= score and not self.absorbed(right):
            self.resolve(left, right)
        if self.bucket.number[left]:
            self.enqueue(left, due)
        return 0

    def find_partners(self, left: int) -> int:
        high = self.frame.put(self.boxes.high[left], 0, self.level + 1)
        low = self.frame.put(self.boxes.low[left], 0, self.level + 1)
        return self.rights.search(high, low, ALL)

    def resolve_hard_pairs(self, left: int) -> int:
        """Resolves a hard left clause once with each hard partner.

        Hard premises are never used up, so the main loop would pick such a pair for ever. A pair is
        skipped if a hard clause already subsumes its resolvent.
        """
        for place in range(self.find_partners(left)):
            right = self.rights.found[place]
            if self.bucket.hard[right]:
                self.rule.join(left, right)
                if not self.hards.search(self.rule.both_low, self.rule.both_high, 1):
                    self.resolve(left, right)
                self.spend(1)
        return 0

    def best_partner(self, left: int) -> int:
        """The slot of the right clause that scores best with this left one, or -1."""
        best, least = -1, ALL
        for place in range(self.find_partners(left)):
            right = self.rights.found[place]
            if self.bucket.hard[left] and self.bucket.hard[right]:
                continue
            score = self.scorer.score(left, right, least)
            if score < least or (score == least and self.scorer.weighs_better(left, right, best)):
                best, least = right, score
        return best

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

    def spent(self) -> int:
        return self.effort + self.rights.visits + self.hards.visits

    def spend(self, effort: int) -> int:
        self.effort += effort
        spent = self.spent()
        if spent >= self.next_poll:
            self.next_poll = spent + POLL_EFFORT
            self.poll()
        return 0
