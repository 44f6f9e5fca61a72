"""Says which rules bind, and what their prices mean."""

from collections.abc import Mapping
from fractions import Fraction
from math import floor
from typing import NamedTuple

from certify.explanation.listings import ITEMS_KEPT, Listing
from certify.explanation.notation import PRICE_DECIMALS, decimal, exact
from certify.explanation.prices.pricing import Prices
from certify.explanation.problem.constraints import Constraint, constraint_of, decimals_of, paired
from certify.explanation.problem.rulebook import Rule
from certify.explanation.wording import Wording
from formats.values.weight import HARD


class PricedRule(NamedTuple):
    rule: Rule
    amounts: Mapping[int, Fraction]  # The prices of its entries, as `Prices.amounts` has them.


def priced_rules(
    wording: Wording, prices: Prices, most: int | None
) -> tuple[list[PricedRule], int]:
    """The first rules that have a price, and how many there are.

    Labels that cover several constraints come first, since they deserve the closest look. The
    others are ranked by price times the size of the coefficients, which does not depend on units.
    """
    book = wording.book
    by_rule: dict[str | int, dict[int, Fraction]] = {}
    for number, amount in sorted(prices.amounts.items()):
        by_rule.setdefault(book.key_of(number), {})[number] = amount
    found = [PricedRule(book.rule_of(min(amounts)), amounts) for amounts in by_rule.values()]
    formula, is_whole = wording.formula, prices.are_for_whole_rules

    def size(number: int) -> int:
        if is_whole or number <= len(formula):
            return 1
        return sum([abs(factor) for factor, _ in formula.rows[number - len(formula) - 1].row.terms])

    def rank(each: PricedRule) -> tuple[bool, Fraction]:
        is_plain = len(each.rule.groups) == 1 and not each.rule.shares_goal
        return is_plain and not is_whole, -max(y * size(n) for n, y in each.amounts.items())

    found.sort(key=rank)
    return found[:most], len(found)


def in_users_units(wording: Wording, prices: Prices, number: int, amount: Fraction) -> Fraction:
    """A price in units of the objective, for each unit of the constraint as it is shown."""
    formula = wording.formula
    is_row = number > len(formula) and not prices.are_for_whole_rules
    decimals = decimals_of(formula, number) if is_row else 0
    return amount * Fraction(10**decimals, 10**formula.decimals)


def price_text(wording: Wording, prices: Prices, constraint: Constraint) -> str:
    """The constraint's own price, or nothing if it has none."""
    parts = []
    for number, side in zip(constraint.numbers, (" below", " above"), strict=False):
        if number in prices.amounts and not prices.are_for_whole_rules:
            price = exact(in_users_units(wording, prices, number, prices.amounts[number]))
            unit = "" if constraint.is_clause else " per unit"
            parts.append(f"price {price}{unit}{side if len(constraint.numbers) == 2 else ''}")
    return "; ".join(parts)


def rule_price(wording: Wording, prices: Prices, priced: PricedRule) -> str:
    """The price to show beside a rule's label."""
    (number, amount), *others = priced.amounts.items()
    if prices.are_for_whole_rules:
        return f"price {exact(in_users_units(wording, prices, number, amount))}"
    if others:
        return f"{len(priced.amounts):,} prices"
    return price_text(wording, prices, wording.book.constraint_at(number))


def priced_listing(wording: Wording, prices: Prices) -> Listing:
    found, total = priced_rules(wording, prices, wording.most(ITEMS_KEPT))
    items = []
    for each in found:
        figure = rule_price(wording, prices, each)
        if prices.are_for_whole_rules or len(each.rule.groups) == 1:
            items.append(wording.rule_item(each.rule, figure))
        else:
            items.append(
                wording.rule_item(each.rule, figure, lambda one: price_text(wording, prices, one))
            )
    return Listing("", tuple(items), total)


def priced_bound(wording: Wording, prices: Prices) -> str:
    """The bound of the prices in the user's terms, rounded in the direction that keeps it true."""
    formula, shift = wording.formula, 10**PRICE_DECIMALS
    cost, offset = floor(prices.bound * shift), formula.objective.offset * shift
    value = offset - cost if formula.objective.maximised else offset + cost
    return decimal(value, formula.decimals + PRICE_DECIMALS)


def price_meaning(wording: Wording, prices: Prices) -> str:
    """The exact statement that the prices make."""
    bound = priced_bound(wording, prices)
    if prices.are_for_whole_rules:
        return (
            f"Without one of these rules, nothing costs less than {bound} minus its price."
            " Without several, subtract all their prices."
        )
    if wording.formula.objective.maximised:
        beyond = f"give more than {bound} plus"
    else:
        beyond = f"{'give' if wording.book.goal else 'cost'} less than {bound} minus"
    return (
        f"If a constraint had one more unit of room, no solution could {beyond} its price. For"
        " more units, or several constraints, count each price once for each unit. That limit need"
        " not be reached, and it assumes the variables' present ranges."
    )


def at_their_limit(wording: Wording, prices: Prices | None) -> list[int]:
    """The hard inequalities among the rows that have no slack in the model, and no price."""
    formula, model = wording.formula, wording.model
    if model is None:
        return []
    rows = range(len(formula) + 1, formula.entries + 1)
    priced = set(map(wording.book.key_of, prices.amounts if prices else ()))
    found = []
    for group in paired(formula, (n for n in rows if formula.weight(n) is HARD)):
        if wording.book.key_of(group[0]) not in priced:
            constraint = constraint_of(formula, group)
            if constraint.low != constraint.high and constraint.standing(model).slack == 0:
                found.append(group[0])
    return found
