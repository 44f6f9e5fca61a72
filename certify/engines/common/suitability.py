"""How an engine tells `auto` whether a formula suits it, before anything heavy is imported."""

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import pairwise

from certify.engines.common.evaluation import priced_variables, soft_weights
from certify.engines.common.run import Stopped
from formats.quick_typing import TYPE_CHECKING, Any
from formats.values.formula import Formula
from formats.values.records import field, frozen
from formats.values.row import variable_of
from formats.values.weight import HARD

if TYPE_CHECKING:
    from certify.engines.common.rows.restating import Restatement

# A formula is small if it has at most this many variables and this many literals.
FEW_VARIABLES = 1000
FEW_LITERALS = 2_000_000
SHORT_LITERALS = 20_000  # A formula is short if it has at most this many literals.
DENSE_VARIABLES = 400  # A formula with more variables than this never counts as dense.
# Soft clauses on a single variable are ignored if they are less than this fraction of all the soft
# clauses.
LEAST_PRICED_FRACTION = 0.1
# The largest ratio between two weights of a dense formula. A wider spread tends to mean that the
# heavy clauses are hard ones in disguise.
EVEN_WEIGHTS = 100
MOSTLY_PRICED = 0.9  # In a covering problem, at least this share of the variables has a price.
SAMPLED_ROWS = 60  # How many rows are looked at to estimate the share that are clauses.
GOLDEN_RATIO = 1.6180339887
SURE = 50  # The highest score: the engine is sure to prove the optimum soon.


@frozen
class Suitability:
    """An engine's own estimate of how well a formula suits it.

    Engines that make the same progress get work in proportion to `score`. A score of 1 means that
    the engine has a fair chance of solving the formula.
    """

    score: float
    reason: str
    options: Mapping[str, Any] = field(factory=dict)  # Keyword arguments for the engine's `prove`.
    import_work: int | None = None  # In place of its trait, where this formula needs fewer modules.


class Shape:
    """The features of a formula by which the engines judge their suitability."""

    def __init__(self, formula: Formula, should_stop: Callable[[], bool]) -> None:
        self.formula = formula
        self.should_stop = should_stop

    @cached_property
    def restatement(self) -> "Restatement | None":
        """The formula as clauses alone, if all its rows are clauses in disguise."""
        from certify.engines.common.rows.disguise import NotAClause, as_clause

        # The longest row is the likeliest to be no clause, and often saves reading the others.
        hard = [each.row for each in self.formula.rows if each.weight is HARD]
        if hard and as_clause(max(hard, key=lambda row: len(row.terms)), self.formula) is None:
            return None
        from certify.engines.common.rows.restating import Restatement

        def poll() -> None:
            if self.should_stop():
                raise Stopped

        try:
            return Restatement(self.formula, poll)
        except (NotAClause, Stopped):
            return None

    @cached_property
    def clause_share(self) -> float:
        """Roughly the fraction of the constraints that are clauses, in disguise or not.

        Soft ones on a single variable are prices, and do not count.
        """
        from certify.engines.common.rows.disguise import as_clause

        formula = self.formula
        rows = [each for each in formula.rows if each.weight is HARD or len(each.row.terms) > 1]
        # Multiples of the golden ratio spread evenly, whatever period the rows repeat with.
        places = {int(k * GOLDEN_RATIO % 1 * len(rows)) for k in range(SAMPLED_ROWS * bool(rows))}
        found = sum(
            as_clause(row, formula, soft=weight is not HARD) is not None
            for row, weight, _ in map(rows.__getitem__, places)
        )
        clauses = len(formula) - len(priced_variables(formula))
        return (clauses + len(rows) * found / max(1, len(places))) / max(1, clauses + len(rows))

    @property
    def is_small(self) -> bool:
        return len(self.formula.signed) <= FEW_LITERALS and self.formula.variables <= FEW_VARIABLES

    @property
    def is_short(self) -> bool:
        """Whether a pass over all the clauses, which `search` makes at every node, is quick."""
        return len(self.formula.signed) <= SHORT_LITERALS

    @cached_property
    def soft_weights(self) -> list[int]:
        rows = [weight for _, weight, _ in self.formula.rows if weight is not HARD and weight]
        return soft_weights(self.formula) + rows

    @cached_property
    def priced_share(self) -> float:
        """Roughly the fraction of the variables that have a soft clause or row on them alone.

        It is 0 if those are only a small part of the soft ones.
        """
        formula, priced = self.formula, priced_variables(self.formula)
        for (terms, _), weight, _ in formula.rows:
            if weight is not HARD and len(terms) == 1:
                priced.append(variable_of(terms[0][1]))
        if len(priced) < LEAST_PRICED_FRACTION * len(self.soft_weights):
            return 0.0
        return len(set(priced)) / max(1, formula.variables)

    @property
    def is_covering(self) -> bool:
        """Whether it is like set covering: prices, and hard clauses that use each variable one way.

        Clauses of only two literals, as in a search for a clique, do not count.
        """
        formula = self.formula
        if self.priced_share < MOSTLY_PRICED:
            return False
        literals: set[int] = set()
        longer = 0  # How many more hard clauses have over two literals than have two or fewer.
        for weight, (start, end) in zip(formula.weights, pairwise(formula.starts), strict=True):
            if weight is HARD:
                literals.update(formula.signed[start:end])
                longer += 1 if end - start > 2 else -1
        return longer > 0 and not any(-literal in literals for literal in literals)

    @property
    def is_mostly_hard(self) -> bool:
        return 2 * len(self.soft_weights) < len(self.formula)

    @cached_property
    def is_dense(self) -> bool:
        """Whether the formula is small, has only soft clauses of similar weights, and has many.

        Many means that a random assignment is expected to falsify at least as many clauses as there
        are variables. The optimum then tends to need more cores than a core-guided search can find.
        """
        formula = self.formula
        if not self.is_small or formula.variables > DENSE_VARIABLES or HARD in formula.weights:
            return False
        soft = self.soft_weights
        if not soft or max(soft) > EVEN_WEIGHTS * min(soft):
            return False
        falsified = sum(0.5 ** (end - start) for start, end in pairwise(formula.starts))
        return falsified >= formula.variables
