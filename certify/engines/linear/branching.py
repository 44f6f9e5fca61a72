"""Pseudo-cost branching. An atom that has seldom been branched on is judged by its price."""

import math

import numpy as np

from certify.engines.linear.relaxation import Relaxation

SLIGHT = 1e-6  # a tiny positive number that keeps divisors and factors away from zero
PRIOR = 2  # the estimate from an atom's price counts as this many observations
BASE_SIZE = 0.1  # added to an atom's price, in mean prices, so that no estimate is zero


class Brancher:
    """Chooses the branching literal by the product of an atom's two expected gains.

    A literal's pseudo-cost is the mean rise of the objective for each unit by which branching has
    raised the literal's LP value.
    """

    def __init__(self, node: Relaxation) -> None:
        self.node = node
        prices = np.abs(np.asarray(node.program.prices)[: node.program.atoms + 1].astype(float))
        self.sizes = prices / max(prices.mean(), 1e-9) + BASE_SIZE
        self.rises = np.zeros(2 * len(prices))
        self.counts = np.zeros(len(self.rises))
        self.total_rise = [SLIGHT, SLIGHT]  # by the literal's sign
        self.total_size = [SLIGHT, SLIGHT]

    def observe(self, literal: int, distance: float, rise: float) -> None:
        """Records that raising a literal by `distance` raised the objective by `rise`."""
        if distance > SLIGHT and math.isfinite(rise):
            cost = max(0.0, rise) / distance
            self.rises[literal] += cost
            self.counts[literal] += 1
            self.total_rise[literal & 1] += cost
            self.total_size[literal & 1] += self.sizes[literal >> 1]

    def choose(self, atoms: np.ndarray) -> int:
        """The literal to try first, of one of these fractional atoms."""
        up, down = self._expected(atoms, 0), self._expected(atoms, 1)
        scores = (up + SLIGHT) * (down + SLIGHT)
        best = int(np.argmax(scores))
        return 2 * int(atoms[best]) + int(down[best] > up[best])

    def _expected(self, atoms: np.ndarray, sign: int) -> np.ndarray:
        literals = 2 * atoms + sign
        guess = self.sizes[atoms] * (self.total_rise[sign] / self.total_size[sign])
        costs = (self.rises[literals] + PRIOR * guess) / (self.counts[literals] + PRIOR)
        return np.asarray(costs * self.node.simplex.point[literals ^ 1])
