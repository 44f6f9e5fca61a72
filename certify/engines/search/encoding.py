"""The order encoding in the search's literals and machine weights."""

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import EngineError
from certify.engines.search.constants import INFINITE, TOTAL_WEIGHT
from formats.values.weight import HARD, Weight

# The number of a clause which says that one threshold of a variable implies the one below. Such a
# clause is not in the certificate, since the checker knows it without a hint.
UNNUMBERED = 0


class Encoding:
    """The formula as Boolean clauses, with a variable for each threshold `x >= k` that occurs.

    Each entry of `clauses` is a number, a weight and a list of literals. The thresholds are sorted,
    so that chains order their literals as the checker does.
    """

    def __init__(self, order: OrderEncoding) -> None:
        formula = order.formula
        self.order = order
        self.formula = formula
        self.total = sum(weight for weight in formula.weights if weight is not HARD)
        self.is_weighted = len(set(formula.weights) - {0, HARD}) > 1
        if self.total >= TOTAL_WEIGHT:
            raise EngineError(
                f"{formula.name}: the soft weights add up to 2^56 or more, which is beyond the"
                " search engine; the engines cores and eliminate take weights of any size"
            )
        self.thresholds = list(zip(order.variables, order.bounds, strict=True))[1:]
        self.clauses = []
        for index in range(order.count):
            if index % 4096 == 4095:
                order.poll()
            number = order.numbers[index]
            literals = list(map(_literal, order.clause(index)))
            self.clauses.append((number, machine_weight(formula.weights[number - 1]), literals))
        for atom in order.ladder():
            self.clauses.append((UNNUMBERED, INFINITE, [_literal(atom - 1), _literal(-atom)]))


def _literal(atom: int) -> int:
    return 2 * atom - 2 if atom > 0 else -2 * atom - 1


def machine_weight(weight: Weight) -> int:
    return INFINITE if weight is HARD else weight
