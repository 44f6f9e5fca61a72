"""Makes a Formula of a LinearModel. Files and `Problem` share this one translation.

Certificates cite entries by number, so the order in which they are made here can never change.
docs/formulas.md states it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from math import ceil, floor, lcm

from formats import limits
from formats.errors import excerpt
from formats.quick_typing import Any, NamedTuple, cast
from formats.values.clause_store import ClauseStore
from formats.values.formula import BOOLEAN_RANGE, Formula, Objective, Origin
from formats.values.levels import ranked
from formats.values.linear import (
    Constraint,
    Disjunction,
    Exact,
    ExactTerm,
    Goal,
    LinearModel,
    ModelError,
)
from formats.values.literal import Literal, boolean
from formats.values.names import Label, remarks_for
from formats.values.numerals import check_value, check_variable
from formats.values.open_ends import TOO_LARGE, End, Ends
from formats.values.row import Row, Term, WeightedRow
from formats.values.weight import HARD, Hard, Weight

LARGEST = limits.VALUE_MAGNITUDE
LATER_LEVEL = "only the first objective may get worse without limit"


class _Entry(NamedTuple):
    """A row whose weight is not yet scaled. `constraint` counts from 1, and is 0 for none."""

    row: Row
    scale: int
    weight: Exact | Hard = HARD
    label: str = ""
    is_reward: bool = False
    constraint: int = 0
    level: int = 0


def formula_of(
    model: LinearModel, pulse: Callable[[], None] = lambda: None, **fields: Any
) -> Formula:
    """Translates the model, and leaves it unchanged. Raises ModelError.

    `fields` are further fields of the Formula, such as its name. `pulse` is called often.
    """
    return _Translation(model, pulse).formula(fields)


class _Translation:
    def __init__(self, model: LinearModel, pulse: Callable[[], None]) -> None:
        self.model = model
        self.pulse = pulse
        self.variables = model.variables  # Helper variables are added to this count.
        self.ranges: dict[int, tuple[int, int]] = {}
        self.clauses = list(model.clauses)
        self.rows: list[_Entry] = []
        self.maximised = [model.maximised, *model.later_maximised]  # by level
        self.offsets: list[Exact] = [0] * len(self.maximised)  # of each as it is minimised
        self.narrowed: dict[int, tuple[int, int]] = {}

        bounds = list(self.set_ranges())
        sides = [self.sides_of(constraint) for constraint in model.constraints]
        costs = [self.costs_of(goal) for goal in model.goals]
        self.ends = Ends(self.ranges)
        self.close_needed_ends(bounds, sides, costs)
        priced = [
            entry
            for goal, terms in zip(model.goals, costs, strict=True)
            for entry in self.add_goal(goal, terms)
        ]
        for number, pair in enumerate(zip(model.constraints, sides, strict=True), 1):
            self.add_constraint(number, *pair)
        self.rows += bounds + priced
        if not self.rows and any(b - a >= limits.RANGE_SIZE for a, b in self.ranges.values()):
            self.rows.append(_Entry(Row((), 0), 1))  # Only formulas with rows have wide ranges.

    def set_ranges(self) -> Iterator[_Entry]:
        """Sets each range, and yields a row for each bound that the range cannot hold."""
        for variable, (lower, upper) in sorted(self.model.bounds.items()):
            low = None if lower is None else ceil(lower)
            high = None if upper is None else floor(upper)
            first = -limits.UNBOUNDED if low is None or low < -LARGEST else min(low, LARGEST)
            last = limits.UNBOUNDED if high is None or high > LARGEST else max(high, -LARGEST)
            last = max(first, last)
            if (first, last) != BOOLEAN_RANGE:
                self.ranges[variable] = first, last
            if low is not None and abs(low) > LARGEST:
                yield _Entry(Row(((1, variable),), low), 1, label=self.bound_label(variable))
            if high is not None and (abs(high) > LARGEST or high < last):
                yield _Entry(Row(((-1, variable),), -high), -1, label=self.bound_label(variable))

    def bound_label(self, variable: int) -> str:
        name = self.model.names.get(variable)
        return f"bounds of {name}" if name else ""

    def sides_of(self, constraint: Constraint) -> list[tuple[Row, int]]:
        """The rows for the lower and the upper side, where it has them, each with its scale."""
        self.pulse()
        terms, low, high, _, line = constraint[:5]
        numbers = [low or 0, high or 0, *[coefficient for coefficient, _ in terms]]
        scale, whole = _made_whole(numbers, line)
        pairs = zip(whole[2:], [subject for _, subject in terms], strict=True)
        kept = [term for term in pairs if term[0]]
        sides = []
        if low is not None:
            sides.append((Row(tuple(kept), whole[0]), scale))
        if high is not None:
            sides.append((Row(tuple([(-a, x) for a, x in kept]), -whole[1]), -scale))
        return sides

    def costs_of(self, goal: Goal) -> list[ExactTerm]:
        """The goal's terms as they are minimised, with one for each variable or literal."""
        sums: dict[int | Literal, Exact] = {}
        for coefficient, subject in goal.terms:
            sums[subject] = sums[subject] + coefficient if subject in sums else coefficient
        return [(-a if self.maximised[goal.level] else a, x) for x, a in sums.items() if a]

    def close_needed_ends(
        self, bounds: list[_Entry], sides: list[list[tuple[Row, int]]], costs: list[list[ExactTerm]]
    ) -> None:
        """Every cost needs a least value, and so does the sum of a row that may be switched off."""
        needed: dict[End, tuple[str, int]] = {}

        def need(terms: Iterable[ExactTerm], reason: str, line: int) -> None:
            for coefficient, subject in terms:
                if not isinstance(subject, Literal) and subject in self.ranges:
                    end = subject, coefficient < 0
                    if self.ends.of(*end) is None:
                        needed.setdefault(end, (reason, line))

        for goal, terms in zip(self.model.goals, costs, strict=True):
            need(terms, "the objective improves that way", goal.line)
            if goal.level:
                need([(-a, x) for a, x in terms], LATER_LEVEL, goal.line)
        hard = [entry.row for entry in bounds]
        for constraint, rows in zip(self.model.constraints, sides, strict=True):
            for row, _ in rows:
                if constraint.conditions or (constraint.once and constraint.weight is not HARD):
                    need(row.terms, "a conditional constraint needs one", constraint.line)
                elif constraint.weight is HARD:
                    hard.append(row)
                elif constraint.level:
                    need(row.terms, LATER_LEVEL, constraint.line)
        if needed:
            self.ends.close(hard)
        for (variable, is_upper), (reason, line) in needed.items():
            if self.ends.of(variable, is_upper) is None:
                name = excerpt(self.model.names.get(variable, f"x{variable}"))
                side = "an upper" if is_upper else "a lower"
                raise ModelError(
                    f"the variable {name} needs {side} bound: {reason}, and no single constraint"
                    " implies one. State a bound that the best solutions keep",
                    line,
                )
        for variable, is_upper in sorted(needed):
            self.narrow(variable, is_upper)

    def narrow(self, variable: int, is_upper: bool) -> None:
        """Puts an implied bound in the range, if it fits. The rows keep a model from passing it."""
        bound, (low, high) = self.ends.of(variable, is_upper), self.ranges[variable]
        if bound is not None and abs(bound) <= LARGEST:
            self.ranges[variable] = (low, max(low, bound)) if is_upper else (min(bound, high), high)
            self.narrowed.setdefault(variable, (low, high))

    def add_goal(self, goal: Goal, costs: list[ExactTerm]) -> Iterator[_Entry]:
        """Adds a soft clause for each two-valued term, and yields a soft row for each other one."""
        level = goal.level
        self.offsets[level] += -goal.constant if self.maximised[level] else goal.constant
        for cost, subject in costs:
            rises = cost > 0
            weight = cost if rises else -cost
            if not isinstance(subject, Literal):
                if self.ranges.get(subject, BOOLEAN_RANGE) != BOOLEAN_RANGE:
                    sign = -1 if rises else 1
                    best = self.ends.greatest((sign, subject)) or 0  # It is never None by now.
                    self.offsets[level] -= weight * best
                    yield _Entry(
                        Row(((sign, subject),), best), sign, weight, goal.label, level=level
                    )
                    continue
                subject = boolean(subject)
            if not rises:
                self.offsets[level] -= weight
            literal = subject.negated() if rises else subject
            self.clauses.append(Disjunction((literal,), weight, goal.label, level=level))

    def add_constraint(
        self, number: int, constraint: Constraint, sides: list[tuple[Row, int]]
    ) -> None:
        _, low, high, label, line, conditions, weight, once, is_reward, level = constraint
        excuses = [literal.negated() for literal in conditions]
        if once and weight is not HARD:
            # A row that can be missed by 1 at most already costs its weight once.
            can_miss_both = low is not None and high is not None and low > high
            if can_miss_both or any(self.worst_shortfall(row) > 1 for row, _ in sides):
                self.variables += 1
                excuses.append(boolean(self.variables))
                clause = Disjunction((boolean(-self.variables),), weight, label, is_reward, level)
                self.clauses.append(clause)
                weight, is_reward = HARD, False
        elif weight is not HARD and sides:
            weight = Fraction(weight, abs(sides[0][1]))
        for row, scale in sides:
            if excuses and (big_m := self.worst_shortfall(row)) > 0:
                _check_digits([big_m], line)
                added: list[Term] = [(big_m, literal) for literal in excuses]
                row = Row((*row.terms, *added), row.bound)
            self.rows.append(_Entry(row, scale, weight, label, is_reward, number, level))

    def worst_shortfall(self, row: Row) -> int:
        """The bound less the least value of each term. The ends that this needs are closed."""
        return row.bound + sum([self.ends.greatest((-a, x)) or 0 for a, x in row.terms])

    def formula(self, fields: dict[str, Any]) -> Formula:
        model = self.model
        entries: list[Disjunction | _Entry] = [*self.clauses, *self.rows]
        offsets = [-a if up else a for a, up in zip(self.offsets, self.maximised, strict=True)]
        amounts = [each for each in (model.top, *[e.weight for e in entries]) if each is not HARD]
        if any(amount < 0 for amount in amounts):
            raise ModelError("a weight is negative")
        amounts += offsets
        line = model.goals[0].line if model.goals else 0
        unit, _ = _made_whole(amounts, line)

        def scaled(amount: Exact | Hard) -> Weight:
            return HARD if amount is HARD else amount.numerator * unit // amount.denominator

        store = ClauseStore(self.pulse)
        try:
            check_variable(self.variables or 1)
            for clause in self.clauses:
                for variable, at_least, bound in clause.literals:
                    check_value(bound)
                    store.add_literal(variable if at_least else -variable, bound)
                store.end_clause(scaled(clause.weight), 0)
            stored = store.finish()
            stored["decimals"] = len(str(unit)) - 1
        except ValueError as error:
            raise ModelError(str(error)) from None
        objectives = list(map(Objective, self.maximised, [int(a * unit) for a in offsets]))
        formula = Formula(
            variables=self.variables,
            ranges=self.ranges,
            rows=tuple([WeightedRow(e.row, scaled(e.weight), e.scale) for e in self.rows]),
            objective=objectives[0],
            top=scaled(model.top),
            remarks=tuple(remarks_for(model.names, list(_labels(entries)), len(entries))),
            origin=Origin(
                model.variables,
                bool(model.goals) or any(entry.weight is not HARD for entry in entries),
                tuple([entry.constraint for entry in self.rows]),
                self.narrowed,
            ),
            **stored,
            **fields,
        )
        if model.later_maximised:
            return ranked(formula, objectives, [entry.level for entry in entries])
        return formula


def _labels(entries: Sequence[Disjunction | _Entry]) -> Iterator[Label]:
    first = 1
    for (text, is_reward), run in groupby([(entry.label, entry.is_reward) for entry in entries]):
        after = first + len(list(run))
        if text:
            yield Label(text, range(first, after), is_reward)
        first = after


def _made_whole(numbers: list[Exact], line: int) -> tuple[int, list[int]]:
    """The least power of ten that makes all the numbers whole, and their products with it."""
    power, whole = 1, cast(list[int], numbers)
    if Fraction in map(type, numbers):
        multiple = lcm(*{number.denominator for number in numbers})
        while power % multiple:
            power *= 10
            if power >= TOO_LARGE:
                raise ModelError(f"a number has {limits.WEIGHT_DIGITS} decimals or more", line)
        whole = [number.numerator * power // number.denominator for number in numbers]
    _check_digits(whole, line)
    return power, whole


def _check_digits(numbers: list[int], line: int) -> None:
    if max(max(numbers), -min(numbers)) >= TOO_LARGE:
        cause = (
            f"once made whole, a number has more digits than the limit of {limits.WEIGHT_DIGITS}"
        )
        raise ModelError(cause, line)
