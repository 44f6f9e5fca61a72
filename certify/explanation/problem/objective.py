"""Recovers the objective as a sum of terms from the soft entries that it was stored as."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, cast

import attrs

from certify.explanation.problem.constraints import extreme, value_of
from formats.formulas.naming import states_objective
from formats.values.formula import BOOLEAN_RANGE, Formula, Objective
from formats.values.levels import own_weight
from formats.values.literal import Literal
from formats.values.names import Names
from formats.values.row import Term
from formats.values.weight import HARD, Weight


class Part(NamedTuple):
    """The terms of an objective that share a label. Its numbers are scaled as the weights are."""

    label: str
    terms: tuple[Term, ...]
    constant: int = 0

    def value(self, model: Sequence[int]) -> int:
        return self.constant + sum([factor * value_of(x, model) for factor, x in self.terms])


class Goal(NamedTuple):
    """The sum of one or more parts. The objective is this sum, made worse by each missed wish."""

    maximised: bool
    parts: tuple[Part, ...]
    numbers: frozenset[int]  # The soft entries that it stands for.
    # The name of the whole objective. It has one only if all the soft entries share a label.
    label: str
    # With levels of priority: the goal of each. The fields above then only collect theirs.
    levels: tuple["Goal", ...] = ()


def goal_of(formula: Formula, names: Names, is_level: bool = False) -> Goal | None:
    """None if the formula is better read as a set of wishes.

    A label is a part of the objective if its soft entries are all single terms, unless it looks
    like a wish. Either reading describes the same function.
    """
    if formula.ranks:
        owns = (level_formula(formula, place) for place in range(len(formula.ranks)))
        levels = tuple(cast(Goal, goal_of(own, names, is_level=True)) for own in owns)
        collected = tuple(part for level in levels for part in level.parts)
        return Goal(False, collected, frozenset().union(*(x.numbers for x in levels)), "", levels)
    is_stated = is_level or states_objective(formula)
    if not (is_stated or formula.rows or names.labels):
        return None
    by_label: dict[str, list[int]] = {}
    rewards = {label.text for label in names.labels if label.is_reward}
    for number in range(1, formula.entries + 1):
        if formula.weight(number) not in (0, HARD):
            label = names.label_of(number)
            by_label.setdefault(label.text if label else "", []).append(number)
    maximised, constant = formula.objective
    sign, parts, numbers = -1 if maximised else 1, [], set[int]()
    for text, soft in by_label.items():
        factors, shift, linear = linear_costs(formula, soft)
        is_sum = len(linear) == len(soft) and all(_is_one_term(formula, n) for n in soft)
        if len(soft) == 1:
            is_meant = len(by_label) == 1 and (states_objective(formula) or soft[0] > len(formula))
        else:  # Plain clauses state an objective only as prices on variables, under one label.
            is_meant = is_stated or bool(
                formula.rows or (text and len(by_label) == 1 and not shift)
            )
        if is_sum and is_meant and text not in rewards:
            terms = tuple([(sign * factor, x) for x, factor in factors.items() if factor])
            parts.append(Part(text, terms))
            constant += sign * shift
            numbers.update(soft)
    text, soft = next(iter(by_label.items())) if len(by_label) == 1 else ("", [])
    name = text if (parts or len(soft) > 1) and text not in rewards else ""
    if len(parts) == 1:
        parts = [parts[0]._replace(constant=constant)]
    elif constant or (is_stated and not parts):
        parts.append(Part("", (), constant))
    return Goal(maximised, tuple(parts), frozenset(numbers), name) if parts else None


def level_formula(formula: Formula, place: int) -> Formula:
    """The formula with one level as its only objective. The other levels' entries weigh nothing."""
    maximised, offset, step, decimals, unit = formula.ranks[place]

    def own(weight: Weight) -> Weight:
        if weight is HARD:
            return HARD
        return weight // unit * step if own_weight(formula, weight)[0] == place else 0

    return attrs.evolve(
        formula,
        weights=list(map(own, formula.weights)),
        rows=tuple([row._replace(weight=own(row.weight)) for row in formula.rows]),
        objective=Objective(maximised, offset),
        decimals=decimals,
        ranks=(),
    )


def in_own_terms(formula: Formula, weight: Weight, amount: int) -> tuple[int, Fraction]:
    """An entry's level, or 0 if there are none, and a multiple of its weight in its own units."""
    if not formula.ranks or weight is HARD or not weight:
        return 0, Fraction(amount, 10**formula.decimals)
    place, own = own_weight(formula, weight)
    return place + 1, Fraction(own) * amount / weight


def linear_costs(
    formula: Formula, soft: Iterable[int]
) -> tuple[dict[int | Literal, int], int, list[int]]:
    """Adds up the costs of those soft entries whose cost is linear.

    That is so for a unit clause, and for a row whose sum can never pass its bound. The result has
    the factor of each variable or literal, the constant, and the numbers of those entries.
    """
    factors: dict[int | Literal, int] = {}
    constant, numbers, clauses = 0, [], len(formula)
    for number in soft:
        terms: Sequence[Term]
        if number <= clauses:
            if formula.starts[number] - formula.starts[number - 1] != 1:
                continue
            terms, bound = [(1, formula.literals(number)[0])], 1
        else:
            terms, bound = formula.rows[number - clauses - 1].row
            greatest = extreme(formula, terms, greatest=True)
            if greatest is None or greatest > bound:
                continue
        weight = cast(int, formula.weight(number))
        numbers.append(number)
        constant += weight * bound
        for factor, subject in terms:
            if isinstance(subject, Literal) and is_boolean(formula, subject):
                if not subject.at_least:  # "not x" is 1 - x
                    constant, factor = constant - weight * factor, -factor
                subject = subject.variable
            factors[subject] = factors.get(subject, 0) - weight * factor
    return factors, constant, numbers


def is_boolean(formula: Formula, literal: Literal) -> bool:
    """Whether the literal says that a Boolean variable is true, or that it is false."""
    return literal.bound == literal.at_least and formula.range_of(literal.variable) == BOOLEAN_RANGE


def _is_one_term(formula: Formula, number: int) -> bool:
    return number <= len(formula) or len(formula.rows[number - len(formula) - 1].row.terms) == 1
