# cython: boundscheck=False, cdivision=True
"""The dual ratio test, with bound flipping (Fourer, 1994) and Harris's tolerance.

As the dual step grows, one candidate's reduced cost after another reaches 0. A candidate with two
bounds can then flip to its other bound, which uses up some of the leaving variable's violation. The
candidate at which the violation runs out enters the basis.
"""

from certify.engines.common.arrays import ints
from certify.engines.linear.lp.constants import NO_LIMIT, NO_VARIABLE
from certify.engines.linear.lp.sparse import doubles

SMALL_PIVOT = 0.02  # as a share of the largest that was passed, which is then preferred


class RatioTest:
    """Call `start`, `offer` for each candidate, and `choose`. `passed[:flips]` must then flip."""

    def __init__(self, variables: int, tolerance: float) -> None:
        self.tolerance = tolerance
        self.heap, self.passed = ints(variables), ints(variables)
        # By variable: the step at which it is reached, its entry, and the violation that it takes.
        self.steps, self.sizes = doubles(variables), doubles(variables)
        self.takes = doubles(variables)
        self.start(0.0)

    def start(self, violation: float) -> None:
        self.violation, self.longest = violation, NO_LIMIT
        self.count = self.flips = 0

    def offer(self, variable: int, size: float, cost: float, width: float) -> None:
        """`size` is the magnitude of its entry in the pivot row, and `cost` its distance from 0."""
        self.steps[variable], self.sizes[variable] = cost / size, size
        self.takes[variable] = size * width
        self.heap[self.count] = variable
        self.count += 1
        if size * width >= self.violation:
            self.longest = min(self.longest, (cost + self.tolerance) / size)

    def choose(self) -> int:
        """NO_VARIABLE if the violation remains when every candidate has flipped."""
        self._make_heap()
        left, count = self.violation, 0
        while self.count and left > 0:
            self.passed[count] = self._pop()
            left -= self.takes[self.passed[count]]
            count += 1
        if left > 0:
            return NO_VARIABLE
        self.flips = count - 1
        best = self._largest_of_ties(self.passed[count - 1])
        largest = 0.0
        for place in range(self.flips):
            largest = max(largest, self.sizes[self.passed[place]])
        while self.sizes[best] < SMALL_PIVOT * min(largest, 1.0):
            self.flips -= 1
            best = self.passed[self.flips]
        return best

    def _largest_of_ties(self, first: int) -> int:
        best, longest = first, self.steps[first] + self.tolerance / self.sizes[first]
        while self.count and self.steps[self.heap[0]] <= longest:
            other = self._pop()
            longest = min(longest, self.steps[other] + self.tolerance / self.sizes[other])
            if self.sizes[other] > self.sizes[best]:
                best = other
        return best

    def _make_heap(self) -> None:
        kept = 0
        for place in range(self.count):
            self.heap[kept] = self.heap[place]
            kept += self.steps[self.heap[place]] <= self.longest
        self.count = kept
        for place in range(kept // 2 - 1, -1, -1):
            self._sink(place, self.heap[place])

    def _pop(self) -> int:
        first = self.heap[0]
        self.count -= 1
        self._sink(0, self.heap[self.count])
        return first

    def _sink(self, place: int, variable: int) -> None:
        while 2 * place + 1 < self.count:
            child = 2 * place + 1
            if child + 1 < self.count:
                child += self.steps[self.heap[child + 1]] < self.steps[self.heap[child]]
            if self.steps[variable] <= self.steps[self.heap[child]]:
                break
            self.heap[place], place = self.heap[child], child
        self.heap[place] = variable
