"""Recovers the objective as a sum of terms from the soft entries that it was stored as."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

from certify.explanation.problem.constraints import extreme, value_of
from formats.values.formula import BOOLEAN_RANGE, Formula, Objective
from formats.values.literal import Literal
from formats.values.names import Names
from formats.values.row import Term
from formats.values.weight import HARD

FORMATS_WITH_AN_OBJECTIVE = ("LP", "MPS", "OPB")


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


def goal_of(formula: Formula, names: Names) -> Goal | None:
    """None if the formula is better read as a set of wishes.

    A label is a part of the objective if its soft entries are all single terms. One such entry
    beside other labels is taken for a wish. Either reading describes the same function.
    """
    is_stated = formula.objective != Objective() or formula.format in FORMATS_WITH_AN_OBJECTIVE
    if not (is_stated or formula.rows):
        return None
    by_label: dict[str, list[int]] = {}
    rewards = {label.text for label in names.labels if label.is_reward}
    for number in range(1, formula.entries + 1):
        if formula.weight(number) is not HARD:
            label = names.label_of(number)
            by_label.setdefault(label.text if label else "", []).append(number)
    maximised, constant = formula.objective
    sign, parts, numbers = -1 if maximised else 1, [], set()
    for text, soft in by_label.items():
        if text in rewards or (len(soft) == 1 and not (is_stated and len(by_label) == 1)):
            continue
        factors, shift, linear = linear_costs(formula, soft)
        if len(linear) == len(soft) and all(_is_one_term(formula, number) for number in soft):
            terms = tuple([(sign * factor, x) for x, factor in factors.items() if factor])
            parts.append(Part(text, terms))
            constant += sign * shift
            numbers.update(soft)
    if len(parts) == 1:
        parts = [parts[0]._replace(constant=constant)]
    elif constant or (is_stated and not parts):
        parts.append(Part("", (), constant))
    name = next(iter(by_label)) if len(by_label) == 1 and not rewards else ""
    return Goal(maximised, tuple(parts), frozenset(numbers), name) if parts else None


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
