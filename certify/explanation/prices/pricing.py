"""Chooses the prices that a report shows."""

from collections.abc import Iterator, Mapping
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from math import ceil

import attrs

from certify.explanation.prices.relaxation import LINK, Lagrangian, Relaxation
from certify.explanation.problem.constraints import constraint_of, stated_ranges
from certify.explanation.problem.rulebook import Rulebook
from certify.explanation.reasons.account import Account
from formats.values.formula import Formula
from formats.values.weight import HARD

# No linear program is solved for a formula with more variables, literals and terms than this.
MOST_ITEMS = 1_000_000
# The ways of rounding a dual value, from the most readable on. Each is the largest denominator of
# a fraction that is kept as it is, and else the number of digits and the direction.
ROUNDINGS = (
    (12, 3, ROUND_HALF_EVEN),
    (100, 5, ROUND_HALF_EVEN),
    (1000, 9, ROUND_HALF_EVEN),
    (100_000, 9, ROUND_DOWN),  # Where a range is open, a price that is too high proves nothing.
)
FRACTION_TOLERANCE = Fraction(1, 10**10)  # The relative distance at which a float is a fraction.
# A more readable rounding may lose this share of the gap that the best one leaves to the proof.
TOLERATED_LOSS = Fraction(1, 100)


@attrs.frozen(kw_only=True)
class Prices:
    """Every assignment costs at least `bound`, less each price times its entry's shortfall.

    `amounts` is by the entries' numbers, and all is scaled as the weights are. If
    `are_for_whole_rules`, each number stands for its entry's whole rule, and the price is taken off
    once if any hard constraint of that rule is broken.
    """

    bound: Fraction
    amounts: Mapping[int, Fraction]
    are_for_whole_rules: bool = False
    # How the bound adds up, where the prices and the objective are all that it takes to redo that.
    working: Lagrangian | None = None
    solver: str = ""  # The program that proposed them.


def find_prices(book: Rulebook, account: Account) -> Prices | None:
    """Prices from the reasons or from a linear program, whichever prove the higher bound.

    A formula of unlabelled clauses has no reader who would want a linear program's prices.
    """
    formula, from_reasons = book.formula, _from_reasons(book, account)
    is_explained = len(account.reasons) > 1 and not account.rest
    is_wanted = book.goal or formula.rows or (book.names.labels and not is_explained)
    if account.bound is HARD or not is_wanted or formula.size + formula.variables > MOST_ITEMS:
        return from_reasons
    linear = _from_relaxation(formula, account.bound)
    if linear and (not from_reasons or ceil(linear.bound) >= from_reasons.bound):
        return linear if linear.bound > 0 or book.goal else None
    return from_reasons


def _from_reasons(book: Rulebook, account: Account) -> Prices | None:
    """Without a rule, the reasons that do not cite it still hold. So its price is the others."""
    amounts: dict[int, Fraction] = {}
    firsts: dict[str | int, int] = {}
    bound = Fraction(0)
    for reason in account.reasons:
        if reason.amount is HARD:
            return None
        bound += reason.amount
        for number in sorted({firsts.setdefault(book.key_of(n), n) for n in reason.rules}):
            amounts[number] = amounts.get(number, Fraction(0)) + reason.amount
    return Prices(bound=bound, amounts=amounts, are_for_whole_rules=True) if amounts else None


def _from_relaxation(formula: Formula, proved: int) -> Prices | None:
    from certify.explanation.prices.duals import dual_solution, solver_version

    relaxation = Relaxation(formula)
    found = []
    for multipliers in _candidates(relaxation, dual_solution(relaxation, stated_ranges(formula))):
        if lagrangian := relaxation.lagrangian(multipliers):
            found.append((multipliers, lagrangian))
            if lagrangian.least == proved:
                break
    if not found:
        return None
    best = max(lagrangian.least for _, lagrangian in found)
    # Costs are whole numbers, so a bound that is less than 1 below the proved one still meets it.
    loss = TOLERATED_LOSS * max(proved - best, Fraction(1))
    multipliers, lagrangian = next(
        (multipliers, each)
        for multipliers, each in found
        if each.least >= best - loss and (ceil(each.least) >= proved or ceil(best) < proved)
    )
    rows = relaxation.rows
    amounts = {
        rows[index].number: multiplier
        for index, multiplier in multipliers.items()
        if rows[index].weight is HARD and rows[index].number != LINK
    }
    is_plain = (
        len(amounts) == len(multipliers)
        and len(relaxation.ranges) == formula.variables
        and all(row.weight is HARD for row in rows)
        # The slack of a conditional row depends on its big M, which the reader is not shown.
        and not any(constraint_of(formula, (number,)).conditions for number in amounts)
    )
    working = lagrangian if is_plain else None
    return Prices(bound=lagrangian.least, amounts=amounts, working=working, solver=solver_version())


def _candidates(
    relaxation: Relaxation, duals: Mapping[int, Fraction]
) -> Iterator[dict[int, Fraction]]:
    """Each different rounding of the duals, and last no multipliers at all."""
    previous = None
    for denominator, digits, direction in ROUNDINGS:
        context, rounded = Context(digits, direction), {}
        for index, dual in duals.items():
            value, weight = dual.limit_denominator(denominator), relaxation.rows[index].weight
            if abs(value - dual) > FRACTION_TOLERANCE * dual:
                value = Fraction(context.divide(Decimal(dual.numerator), Decimal(dual.denominator)))
            rounded[index] = value if weight is HARD else min(value, Fraction(weight))
        if rounded != previous:
            yield (previous := rounded)
    yield {}
