# cython: boundscheck=False, cdivision=True
"""A spatial index that finds the boxes which intersect or contain a given one.

It is a variant of a k-d tree. Each inner node cuts one field after some level, and has three
children: for the boxes below the cut, those above it, and those across it. The leaves hold the
boxes' slots.
"""

from array import array

from certify.engines.common.arrays import grown
from certify.engines.eliminate.bucket import Bucket

LEAF = 32  # the most boxes that a leaf holds
# The offsets of a node's three children from the first of them.
BELOW = 0
ABOVE = 1
ACROSS = 2


class Index:
    """A set of the bucket's slots, searchable by box. Clauses that are gone are removed lazily."""

    def __init__(self, bucket: Bucket) -> None:
        self.bucket = bucket
        self.boxes = self.bucket.boxes
        self.frame = self.bucket.frame
        self.children = array("i", [0]) * 4  # each node's first child, or 0 for a leaf
        self.size = array("i", [0]) * 4
        self.mask = array("Q", [0]) * 4
        self.cut = array("Q", [0]) * 4
        self.slots = array("i", [0]) * (4 * LEAF)
        self.low = array("Q", [0]) * (4 * LEAF)  # copies of the boxes, so that a leaf is contiguous
        self.high = array("Q", [0]) * (4 * LEAF)
        self.member = array("b", [0]) * 256
        self.found = array("i", [0]) * 256
        self.pending = array("i", [0]) * 4
        self.nodes = 1
        self.visits = 0

    def clear(self) -> None:
        for node in range(self.nodes):
            for place in range(node * LEAF, node * LEAF + self.size[node]):
                self.member[self.slots[place]] = False
            self.size[node] = self.children[node] = 0
        self.nodes = 1

    def add(self, slot: int) -> int:
        while slot >= len(self.member):
            self.member, self.found = grown(self.member), grown(self.found)
        if self.member[slot]:
            return 0
        node = 0
        while self.children[node] or self.size[node] == LEAF:
            if self.children[node]:
                node = self.children[node] + self.side(slot, self.mask[node], self.cut[node])
            elif self.sweep(node) == LEAF:
                self.divide(node)
        self.member[slot] = True
        self.append(node, slot)
        return 0

    def search(self, at_most: int, at_least: int, wanted: int) -> int:
        """Finds the clauses with low <= `at_most` and high >= `at_least` in every field.

        Given a box's high and low words, these are the boxes that intersect it. Given its low and
        high words, they are those that contain it. Their slots go in `found`, and their number is
        returned. The search stops soon after it has `wanted` of them.
        """
        count, depth = 0, 1
        self.pending[0] = 0
        while depth and count < wanted:
            depth -= 1
            node = self.pending[depth]
            first = self.children[node]
            if first:
                mask, cut = self.mask[node], self.cut[node]
                self.pending[depth] = first + BELOW
                depth += at_least & mask <= cut
                self.pending[depth] = first + ABOVE
                depth += at_most & mask > cut
                self.pending[depth] = first + ACROSS
                depth += 1
            else:
                count = self.scan(node, at_most, at_least, count)
        return count

    def scan(self, leaf: int, at_most: int, at_least: int, count: int) -> int:
        guards, stale = self.frame.guards, False
        self.visits += self.size[leaf] + 1
        for place in range(leaf * LEAF, leaf * LEAF + self.size[leaf]):
            fits = ((at_most | guards) - self.low[place]) & ((self.high[place] | guards) - at_least)
            if fits & guards == guards:
                if self.bucket.number[self.slots[place]]:
                    self.found[count] = self.slots[place]
                    count += 1
                else:
                    stale = True
        if stale:
            self.sweep(leaf)
        return count

    def append(self, leaf: int, slot: int) -> None:
        place = leaf * LEAF + self.size[leaf]
        self.slots[place] = slot
        self.low[place], self.high[place] = self.boxes.low[slot], self.boxes.high[slot]
        self.size[leaf] += 1

    def side(self, slot: int, mask: int, cut: int) -> int:
        if self.boxes.high[slot] & mask <= cut:
            return BELOW
        return ABOVE if self.boxes.low[slot] & mask > cut else ACROSS

    def sweep(self, leaf: int) -> int:
        """Forgets the leaf's clauses that are used up, and gives its new size."""
        end = leaf * LEAF
        for place in range(leaf * LEAF, leaf * LEAF + self.size[leaf]):
            slot = self.slots[place]
            if self.bucket.number[slot]:
                self.slots[end] = slot
                self.low[end], self.high[end] = self.low[place], self.high[place]
                end += 1
            else:
                self.member[slot] = False
        self.size[leaf] = end - leaf * LEAF
        return self.size[leaf]

    def divide(self, leaf: int) -> int:
        if self.nodes + 3 > len(self.size):
            self.children, self.size = grown(self.children), grown(self.size)
            self.mask, self.cut = grown(self.mask), grown(self.cut)
            self.slots, self.pending = grown(self.slots), grown(self.pending)
            self.low, self.high = grown(self.low), grown(self.high)
        self.choose_cut(leaf)
        self.children[leaf], self.size[leaf] = self.nodes, 0
        for place in range(leaf * LEAF, (leaf + 1) * LEAF):
            slot = self.slots[place]
            self.append(self.nodes + self.side(slot, self.mask[leaf], self.cut[leaf]), slot)
        self.nodes += 3
        return 0

    def choose_cut(self, leaf: int) -> None:
        """Picks the best cut for a full leaf.

        The boxes are distinct, so some cut along the edge of one of them separates them.
        """
        best = -1
        for field in range(self.frame.fields):
            mask, step = self.frame.mask[field], self.frame.put(0, field, 1)
            for edge in range(1 if mask == step else 2 * LEAF):
                place = leaf * LEAF + (edge >> 1)
                cut = (self.high[place] if edge & 1 else self.low[place]) & mask
                if cut and not edge & 1:
                    cut -= step
                merit = self.merit(leaf, mask, cut)
                if merit > best:
                    best, self.mask[leaf], self.cut[leaf] = merit, mask, cut

    def merit(self, leaf: int, mask: int, cut: int) -> int:
        """Counts the pairs of boxes that a cut separates. Pairs on opposite sides count more."""
        below = above = 0
        for place in range(leaf * LEAF, (leaf + 1) * LEAF):
            below += self.high[place] & mask <= cut
            above += self.low[place] & mask > cut
        return 8 * below * above + (below + above) * (LEAF - below - above)
