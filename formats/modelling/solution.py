"""A problem's solution, in the user's words. It is worked out from the statements themselves."""

from collections.abc import ItemsView, Iterator, KeysView, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Protocol, cast, overload, runtime_checkable

import attrs

from formats.modelling.conditions import (
    Condition,
    Expression,
    ValueOf,
    Variable,
    evaluated,
    linear,
)
from formats.modelling.numbers import Rational, plain
from formats.modelling.statements import Goal, Miss, Rule, Statement, senses, subjects
from formats.values.weight import Cost


@attrs.frozen
class Solution:
    """`solution[name]`, `solution[variable]` or `solution[expression]` is a value.

    That of a Boolean or a condition is 0 or 1. It reads like a dictionary from names to values,
    except that `values` is that dictionary.

    `broken` has the label and amount of each preference or reward that is not met, and `cost` is
    their total. `gain` is the rewards earned, less the preferences' costs. `objective` is the value
    that a verdict speaks of, which is `cost` unless something is maximised or minimised. With
    several priorities, `levels` has the value of each, and `objective` is the first.
    """

    values: Mapping[str, int] = attrs.field(hash=False)
    broken: tuple[tuple[str, Cost], ...]
    cost: Cost
    gain: Cost
    objective: Cost = attrs.field(default=attrs.Factory(lambda self: self.cost, takes_self=True))
    levels: tuple[Cost, ...] = ()

    @overload
    def __getitem__(self, key: str | Variable | Condition) -> int: ...

    @overload
    def __getitem__(self, key: Expression) -> int | Decimal | Fraction: ...

    def __getitem__(self, key: str | Expression) -> int | Decimal | Fraction:
        if not isinstance(key, Expression):
            return self.values[key]
        flat = linear(key)
        held = evaluated([x for _, x in flat.terms], lambda variable: self.values[variable.name])
        return plain(flat.constant + sum(a * x for (a, _), x in zip(flat.terms, held, strict=True)))

    def __contains__(self, variable: object) -> bool:
        return (variable.name if isinstance(variable, Variable) else variable) in self.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def __len__(self) -> int:
        return len(self.values)

    def __bool__(self) -> bool:
        return True  # A problem with no variables has a solution too.

    def keys(self) -> KeysView[str]:
        return self.values.keys()

    def items(self) -> ItemsView[str, int]:
        return self.values.items()

    def get(self, variable: str | Variable, default: int | None = None) -> int | None:
        return self.values.get(variable if isinstance(variable, str) else variable.name, default)


@runtime_checkable
class HasModel(Protocol):
    """A result, a verdict or a report of progress."""

    @property
    def model(self) -> Sequence[int] | None: ...


def solution_of(
    statements: Sequence[Statement], values: dict[str, int], value_of: ValueOf
) -> Solution:
    """Raises ValueError if a requirement is broken."""
    needed = [subject for statement in statements for subject in subjects(statement)]
    held = dict(zip(needed, evaluated(needed, value_of), strict=True))
    maximised = senses(statements)
    # By priority: the misses, and all that counts in favour if nothing is missed.
    costs: dict[int, Rational] = dict.fromkeys(maximised, 0)
    benefits = dict(costs)
    offered: Rational = 0
    broken = []
    for each in statements:
        if isinstance(each, Goal):
            value = each.expression.constant + sum(a * held[x] for a, x in each.expression.terms)
            benefits[each.priority] += value if each.maximised else -value
            continue
        if isinstance(each, Rule):
            missed: Rational = not held[each.condition]
        else:
            missed = sum(_size(miss, held) for miss in each.misses)
        if each.amount is None:
            if missed:
                raise ValueError(f"the model breaks the requirement {each.label!r}")
            continue
        if missed:
            broken.append((each.label, _cost(each.amount * missed)))
            costs[each.priority] += each.amount * missed
        if isinstance(each, Rule) and each.is_reward:
            offered += each.amount
            benefits[each.priority] += each.amount
    levels = [
        _cost(costs[p] if sense is None else (benefits[p] - costs[p]) * (1 if sense else -1))
        for p, sense in maximised.items()
    ]
    cost = sum(costs.values())
    totals = _cost(cost), _cost(offered - cost), levels[0]
    return Solution(values, tuple(broken), *totals, tuple(levels) if len(levels) > 1 else ())


def _size(miss: Miss, held: Mapping[Expression, int]) -> Rational:
    comparison, unless = miss
    if unless is not None and held[unless]:
        return 0
    reached = sum(coefficient * held[subject] for coefficient, subject in comparison.summands())
    return Fraction(max(0, comparison.bound - reached), abs(comparison.scale))


def _cost(number: Rational) -> Cost:
    return cast(Cost, plain(number))  # A problem takes only those amounts that keep costs decimal.
