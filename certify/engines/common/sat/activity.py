# cython: boundscheck=False, cdivision=True
"""The VSIDS decision heuristic: decide the atom that was seen most in recent conflicts."""

from array import array

from certify.engines.common.arrays import grown, ints

DECAY = 0.94  # Each conflict multiplies the relative value of all earlier bumps by this factor.
# When the bump exceeds this, it and all scores are scaled down, so that no float overflows.
RESCALE_ABOVE = 1e100


class Activity:
    """The atoms' scores, with a binary max-heap of the atoms that may be decided.

    The heap starts at index 1. `place[atom]` is the atom's index in it, or 0 if it is absent.
    """

    def __init__(self) -> None:
        self.score = array("d", [0.0])
        self.heap, self.place = ints(1), ints(1)
        self.size = 0
        self.step = 1.0

    def reserve(self, atoms: int) -> int:
        if atoms >= len(self.score):
            self.score = grown(self.score, atoms)
            self.heap, self.place = grown(self.heap, atoms), grown(self.place, atoms)
        return 0

    def clear(self) -> None:
        for place in range(1, self.size + 1):
            self.place[self.heap[place]] = 0
        self.size = 0

    def insert(self, atom: int) -> None:
        if not self.place[atom]:
            self.size += 1
            self._rise(atom, self.size)

    def bump(self, atom: int) -> None:
        self.score[atom] += self.step
        if self.place[atom]:
            self._rise(atom, self.place[atom])

    def decay(self) -> None:
        self.step /= DECAY
        if self.step > RESCALE_ABOVE:
            self.step /= RESCALE_ABOVE
            for atom in range(len(self.score)):
                self.score[atom] /= RESCALE_ABOVE

    def pop(self) -> int:
        best, last = self.heap[1], self.heap[self.size]
        self.size -= 1
        place = 1
        while 2 * place <= self.size:
            child = 2 * place
            if (
                child < self.size
                and self.score[self.heap[child + 1]] > self.score[self.heap[child]]
            ):
                child += 1
            if self.score[self.heap[child]] <= self.score[last]:
                break
            self.heap[place] = self.heap[child]
            self.place[self.heap[place]] = place
            place = child
        self.heap[place], self.place[last] = last, place
        self.place[best] = 0
        return best

    def _rise(self, atom: int, place: int) -> None:
        while place > 1 and self.score[self.heap[place >> 1]] < self.score[atom]:
            self.heap[place] = self.heap[place >> 1]
            self.place[self.heap[place]] = place
            place >>= 1
        self.heap[place], self.place[atom] = atom, place
