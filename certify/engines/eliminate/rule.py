# cython: boundscheck=False, cdivision=True
"""Applies the MaxSAT resolution rule to two clauses of the bucket, and writes the step."""

from array import array

from certify.engines.eliminate.bucket import Bucket
from certify.engines.eliminate.frame import MOST_FIELDS
from formats.values.weight import Weight


class Rule:
    """MaxSAT resolution on packed boxes.

    After `apply`, slots[:count] hold the conclusions. An empty conclusion has no slot: its weight
    is added to `lower`.
    """

    def __init__(self, bucket: Bucket, lower: Weight) -> None:
        self.bucket = bucket
        self.frame = self.bucket.frame
        self.boxes = self.bucket.boxes
        self.speller = self.bucket.speller
        self.lower = lower
        most = 2 + 2 * MOST_FIELDS  # each end of each interval cuts one premise at most
        self.low = array("Q", [0]) * most
        self.high = array("Q", [0]) * most
        self.numbers = array("q", [0]) * most
        self.slots = array("i", [0]) * most
        self.count = 0
        self.applications = 0
        self.both_low = self.both_high = 0

    def apply(self, left: int, right: int) -> int:
        """Resolves the clauses in two slots on the variable in field 0.

        In that field the box of `left` starts at level 0, and the box of `right` covers the level
        just above it.
        """
        self.applications += 1
        weight = min(self.bucket.weights[left], self.bucket.weights[right])
        self.join(left, right)
        self.count = 0
        self.conclude(self.both_low, self.both_high)
        if not self.bucket.hard[left] and not self.bucket.hard[right]:
            self.conclude_overlap(left, right)
        if not self.bucket.hard[left]:
            self.extend(left)
        if not self.bucket.hard[right]:
            self.extend(right)
        if self.speller.enabled:
            self.spell_premise(left)
            self.spell_premise(right)
        self.bucket.take(left, weight)
        self.bucket.take(right, weight)
        self.number_conclusions()
        if self.speller.enabled:
            for place in range(self.count):
                self.speller.clause(self.numbers[place], self.low[place], self.high[place])
            self.speller.resolve(weight)
        return self.store(weight)

    def join(self, left: int, right: int) -> None:
        """Puts the resolvent's box in `both_low` and `both_high`."""
        self.both_low, self.both_high = 0, self.boxes.high[right] & self.frame.mask[0]
        for field in range(1, self.frame.fields):
            mask = self.frame.mask[field]
            self.both_low |= max(self.boxes.low[left] & mask, self.boxes.low[right] & mask)
            self.both_high |= min(self.boxes.high[left] & mask, self.boxes.high[right] & mask)

    def conclude(self, low: int, high: int) -> None:
        self.low[self.count], self.high[self.count] = low, high
        self.count += 1

    def conclude_overlap(self, left: int, right: int) -> None:
        """Adds the conclusion that is false where both premises are, if there is such a place."""
        mask = self.frame.mask[0]
        low, high = self.boxes.low[right] & mask, self.boxes.high[left] & mask
        if low <= high:
            self.conclude(self.both_low & ~mask | low, self.both_high & ~mask | high)

    def extend(self, premise: int) -> None:
        """Adds the compensation clauses (extensions) of a premise.

        They are the parts of its box outside the resolvent's, sliced off field by field.
        """
        low, high = self.boxes.low[premise], self.boxes.high[premise]
        for field in range(1, self.frame.fields):
            mask = self.frame.mask[field]
            if not ((low ^ self.both_low) | (high ^ self.both_high)) & mask:
                continue
            step = self.frame.put(0, field, 1)
            first, last = self.both_low & mask, self.both_high & mask
            if low & mask < first:
                self.conclude(low, high & ~mask | (first - step))
            if high & mask > last:
                self.conclude(low & ~mask | (last + step), high)
            low, high = low & ~mask | first, high & ~mask | last

    def spell_premise(self, slot: int) -> int:
        number = self.bucket.number[slot]
        return self.speller.clause(number, self.boxes.low[slot], self.boxes.high[slot])

    def number_conclusions(self) -> int:
        for place in range(self.count):
            empty = self.low[place] == 0 and self.high[place] == self.frame.full
            self.numbers[place] = 0 if empty else self.bucket.new_number()
        return 0

    def store(self, weight: Weight) -> int:
        stored = 0
        for place in range(self.count):
            number = self.numbers[place]
            if number:
                slot = self.bucket.add(self.low[place], self.high[place], number, weight)
                self.slots[stored] = slot
                stored += 1
            else:
                self.lower += weight
        self.count = stored
        return 0
