"""What a user has said about a problem: variables, rules, costs and objectives."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from formats.modelling.conditions import (
    AtLeast,
    Atom,
    Comparison,
    Condition,
    Decided,
    Equivalence,
    Expression,
    Implication,
    Junction,
    Not,
    Sum,
    Truth,
    Variable,
    linear,
    total,
)
from formats.modelling.numbers import Rational


class Declaration(NamedTuple):
    name: str | None
    bounds: tuple[int | None, int | None]


class Rule(NamedTuple):
    """A requirement if `amount` is None. Otherwise missing it costs the amount once."""

    label: str
    condition: Condition
    amount: Rational | None = None
    is_reward: bool = False
    priority: int = 1


class Miss(NamedTuple):
    """The shortfall of a comparison, as it was written. It is 0 where `unless` holds."""

    comparison: Comparison
    unless: Condition | None


class UnitCost(NamedTuple):
    """Each unit of each miss costs `amount`."""

    label: str
    misses: list[Miss]
    amount: Rational
    priority: int


class Goal(NamedTuple):
    """An expression to maximise or minimise. It is multiplied out."""

    label: str
    expression: Sum
    maximised: bool
    priority: int


Statement: TypeAlias = Rule | UnitCost | Goal


def subjects(statement: Statement) -> list[Expression]:
    """The variables and conditions whose values decide what a statement costs."""
    if isinstance(statement, Rule):
        return [statement.condition]
    if isinstance(statement, Goal):
        return [subject for _, subject in statement.expression.terms]
    found: list[Expression] = []
    for comparison, unless in statement.misses:
        found += [subject for _, subject in comparison.summands()]
        found += [] if unless is None else [unless]
    return found


def senses(statements: Iterable[Statement]) -> dict[int, bool | None]:
    """For each priority in order, whether its first objective is maximised, or None if it has none.

    There is always at least one priority.
    """
    found: dict[int, bool | None] = {}
    for each in statements:
        if isinstance(each, Goal) and found.get(each.priority) is None:
            found[each.priority] = each.maximised
        elif isinstance(each, Goal) or each.amount is not None:
            found.setdefault(each.priority, None)
    return dict(sorted(found.items())) or {1: None}


def misses_of(condition: Condition) -> list[Miss]:
    """Splits a wish into its comparisons, and raises ValueError if a miss of it has no size."""
    misses = []
    pending: list[tuple[Condition, Condition | None]] = [(condition, None)]
    while pending:
        part, unless = pending.pop()
        if isinstance(part, Implication):
            excuse, conclusion = part.parts
            pending.append((conclusion, excuse if unless is None else unless | excuse))
        elif isinstance(part, Equivalence):
            left, right = part.sides
            pending.append((left - right == 0, unless))
        elif isinstance(part, Junction) and part.is_and:
            pending += [(side, unless) for side in reversed(part.parts)]
        elif not (isinstance(part, Truth) and part.needed == 0):
            misses.append(Miss(_as_comparison(part), unless))
    return misses


def _as_comparison(condition: Condition) -> Comparison:
    if isinstance(condition, Comparison):
        return condition
    if isinstance(condition, Atom):
        variable: Variable = condition.variable
        return Comparison(linear(variable - condition.bound), 1 if condition.at_least else -1)
    node = condition.inner if isinstance(condition, Not) else condition
    if isinstance(node, Decided):
        excess = node.variable - node.bound
    elif isinstance(node, Comparison) and abs(node.scale) == 1:
        excess = total(node.summands(), -node.bound)
    elif isinstance(node, Comparison):
        raise ValueError("the miss of < or > with fractions has no least size: use <= or >=")
    elif isinstance(node, Truth):
        raise ValueError(
            "this comparison has no variable, so Python has already judged it, and its miss is"
            " lost: in place of a sum that may have no terms, write sum(terms, count_true([]))"
        )
    elif isinstance(node, AtLeast) and not isinstance(node, Junction):
        excess = total([(1, part) for part in node.parts], -node.needed)
    else:
        raise ValueError(
            "a cost for each unit needs a comparison with <=, >=, ==, < or >. Several may be joined"
            " by &, and may follow `implies`"
        )
    is_negated = node is not condition
    return Comparison(linear(excess + is_negated), -1 if is_negated else 1)
