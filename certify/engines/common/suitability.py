"""How an engine tells `auto` whether a formula suits it, before anything heavy is imported."""

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import compress, count, pairwise, repeat
from operator import is_not
from typing import Any, NamedTuple

from formats.values.formula import Formula
from formats.values.weight import HARD

FEW_VARIABLES = 1000
FEW_LITERALS = 2_000_000
SHORT_LITERALS = 20_000
DENSE_VARIABLES = 400
LEAST_PRICED_FRACTION = 0.1
EVEN_WEIGHTS = 100  # a wider spread tends to mean hard clauses in disguise


class Suitability(NamedTuple):
    """Engines that make the same progress get work in proportion to `score`. 1 is a fair chance."""

    score: float
    reason: str
    options: Mapping[str, Any] = {}  # for its `prove`


class Shape:
    def __init__(self, formula: Formula, should_stop: Callable[[], bool]) -> None:
        self.formula = formula
        self.should_stop = should_stop

    @property
    def is_small(self) -> bool:
        return len(self.formula.signed) <= FEW_LITERALS and self.formula.variables <= FEW_VARIABLES

    @property
    def is_short(self) -> bool:
        """Whether a pass over all the clauses, which `search` makes at every node, is quick."""
        return len(self.formula.signed) <= SHORT_LITERALS

    @cached_property
    def soft_weights(self) -> list[int]:
        return [weight for weight in self.formula.weights if weight is not HARD and weight > 0]

    @cached_property
    def priced_share(self) -> float:
        """Of the variables, about how many have a soft clause of their own.

        It is 0 where such clauses are a trifle beside the other soft ones.
        """
        formula, priced = self.formula, []
        starts, signed = formula.starts, formula.signed
        for index in compress(count(), map(is_not, formula.weights, repeat(HARD))):
            start, end = starts[index], starts[index + 1]
            if 0 < end - start < 3 and abs(signed[start]) == abs(signed[end - 1]):
                priced.append(abs(signed[start]))
        if len(priced) < LEAST_PRICED_FRACTION * len(self.soft_weights):
            return 0.0
        return len(set(priced)) / max(1, formula.variables)

    @property
    def is_mostly_hard(self) -> bool:
        return 2 * len(self.soft_weights) < len(self.formula)

    @cached_property
    def is_dense(self) -> bool:
        """Whether all is soft, and a random assignment falsifies a clause for each variable.

        The optimum then tends to need more cores than a core-guided search can find.
        """
        formula = self.formula
        if not self.is_small or formula.variables > DENSE_VARIABLES or HARD in formula.weights:
            return False
        soft = self.soft_weights
        if not soft or max(soft) > EVEN_WEIGHTS * min(soft):
            return False
        falsified = sum(0.5 ** (end - start) for start, end in pairwise(formula.starts))
        return falsified >= formula.variables
