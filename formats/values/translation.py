"""Makes a Formula of a LinearModel. Files and `Problem` share this one translation.

Certificates cite entries by number, so the order in which they are made here can never change.
docs/formulas.md states it.
"""

from collections.abc import Callable, Iterable, Iterator
from math import ceil, floor

from formats import limits
from formats.errors import excerpt
from formats.quick_typing import Any, TypeAlias
from formats.values.clause_store import ClauseStore
from formats.values.formula import BOOLEAN_RANGE, Formula, Objective, Origin
from formats.values.linear import (
    Constraint,
    Exact,
    ExactTerm,
    Goal,
    LinearModel,
    ModelError,
    quotient,
)
from formats.values.literal import Literal, boolean
from formats.values.names import Remarks, Tag
from formats.values.numerals import check_value, check_variable
from formats.values.open_ends import End, Ends
from formats.values.row import Row, Term, WeightedRow
from formats.values.sides import check_digits, made_whole, sides_of
from formats.values.weight import HARD, Hard

LARGEST = limits.VALUE_MAGNITUDE
LATER_LEVEL = "only the first objective may get worse without limit"

# A row, its weight before scaling, its tag, its scale, and its constraint. That counts from 1, and
# is 0 for none. There may be millions, and a plain tuple is the quickest to make.
_Row: TypeAlias = tuple[Row, Exact | Hard, Tag, int, int]


def formula_of(
    model: LinearModel, pulse: Callable[[], None] = lambda: None, **fields: Any
) -> Formula:
    """Translates the model, and leaves it unchanged. Raises ModelError.

    `fields` are further fields of the Formula, such as its name. `pulse` is called often.
    """
    try:
        return _Translation(model, pulse).formula(fields)
    except ModelError:
        raise
    except ValueError as error:  # A limit was passed.
        raise ModelError(str(error)) from None


class _Translation:
    def __init__(self, model: LinearModel, pulse: Callable[[], None]) -> None:
        self.model = model
        self.variables = model.variables  # Helper variables are added to this count.
        self.ranges: dict[int, tuple[int, int]] = {}
        self.store = ClauseStore(pulse)  # It gets the clauses' weights only at the end.
        self.weights: list[Exact | Hard] = []  # of the clauses, before scaling
        self.tags: list[Tag] = []  # of the clauses
        self.rows: list[_Row] = []
        self.maximised = [model.maximised, *model.later_maximised]  # by level
        self.offsets: list[Exact] = [0] * len(self.maximised)  # of each as it is minimised
        self.narrowed: dict[int, tuple[int, int]] = {}

        check_variable(self.variables or 1)
        for literals, weight, label, is_reward, level in model.clauses:
            self.add_clause(literals, weight, (label, is_reward, level))
        bounds = list(self.set_ranges())
        sides = []
        for constraint in model.constraints:
            pulse()
            sides.append(sides_of(constraint))
        costs = [self.costs_of(goal) for goal in model.goals]
        self.ends = Ends(self.ranges)
        self.close_needed_ends(bounds, sides, costs)
        priced = [
            entry
            for goal, terms in zip(model.goals, costs, strict=True)
            for entry in self.add_goal(goal, terms)
        ]
        for number, (constraint, rows) in enumerate(zip(model.constraints, sides, strict=True), 1):
            self.add_constraint(number, constraint, rows)
        self.rows += bounds + priced
        if not self.rows and any(b - a >= limits.RANGE_SIZE for a, b in self.ranges.values()):
            # Only formulas with rows have wide ranges.
            self.rows.append((Row((), 0), HARD, ("", False, 0), 1, 0))

    def add_clause(self, literals: Iterable[Literal], weight: Exact | Hard, tag: Tag) -> None:
        for variable, at_least, bound in literals:
            check_value(bound)
            self.store.add_literal(variable if at_least else -variable, bound)
        self.store.end_clause(HARD, 0)
        self.weights.append(weight)
        self.tags.append(tag)

    def set_ranges(self) -> Iterator[_Row]:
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
                yield Row(((1, variable),), low), HARD, self.bound_tag(variable), 1, 0
            if high is not None and (abs(high) > LARGEST or high < last):
                yield Row(((-1, variable),), -high), HARD, self.bound_tag(variable), -1, 0

    def bound_tag(self, variable: int) -> Tag:
        name = self.model.names.get(variable)
        return f"bounds of {name}" if name else "", False, 0

    def costs_of(self, goal: Goal) -> list[ExactTerm]:
        """The goal's terms as they are minimised, with one for each variable or literal."""
        sums: dict[int | Literal, Exact] = {}
        for coefficient, subject in goal.terms:
            sums[subject] = sums[subject] + coefficient if subject in sums else coefficient
        maximised = self.maximised[goal.level]
        return [(-a if maximised else a, x) for x, a in sums.items() if a]

    def close_needed_ends(
        self, bounds: list[_Row], sides: list[list[tuple[Row, int]]], costs: list[list[ExactTerm]]
    ) -> None:
        """Every cost needs a least value, and so does the sum of a row that may be switched off."""
        if not self.ranges:
            return
        needed: dict[End, tuple[str, int]] = {}

        def need(terms: Iterable[ExactTerm], reason: str, line: int) -> None:
            for coefficient, subject in terms:
                if subject in self.ranges and not isinstance(subject, Literal):
                    end = subject, coefficient < 0
                    if self.ends.of(*end) is None:
                        needed.setdefault(end, (reason, line))

        for goal, terms in zip(self.model.goals, costs, strict=True):
            need(terms, "the objective improves that way", goal.line)
            if goal.level:
                need([(-a, x) for a, x in terms], LATER_LEVEL, goal.line)
        hard = [row for row, *_ in bounds]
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

    def add_goal(self, goal: Goal, costs: list[ExactTerm]) -> Iterator[_Row]:
        """Adds a soft clause for each two-valued term, and yields a soft row for each other one."""
        tag = goal.label, False, goal.level
        least = [-goal.constant if self.maximised[goal.level] else goal.constant]
        for cost, subject in costs:
            rises = cost.numerator > 0
            weight = cost if rises else -cost
            if isinstance(subject, Literal):
                self.add_clause([subject.negated() if rises else subject], weight, tag)
            elif self.ranges.get(subject, BOOLEAN_RANGE) == BOOLEAN_RANGE:
                # This is `add_clause` for a Boolean literal, which most terms come to.
                self.store.add_literal(-subject if rises else subject, 0 if rises else 1)
                self.store.end_clause(HARD, 0)
                self.weights.append(weight)
                self.tags.append(tag)
            else:
                sign = -1 if rises else 1
                best = self.ends.greatest((sign, subject)) or 0  # It is never None by now.
                if best:
                    least.append(-weight * best)
                yield Row(((sign, subject),), best), weight, tag, sign, 0
                continue
            if not rises:
                least.append(cost)
        self.offsets[goal.level] += sum(least)

    def add_constraint(
        self, number: int, constraint: Constraint, sides: list[tuple[Row, int]]
    ) -> None:
        _, low, high, label, line, conditions, weight, once, is_reward, level = constraint
        tag = label, is_reward, level
        excuses = [literal.negated() for literal in conditions] if conditions else []
        if once and weight is not HARD:
            # A row that can be missed by 1 at most already costs its weight once.
            can_miss_both = low is not None and high is not None and low > high
            if can_miss_both or any(self.worst_shortfall(row) > 1 for row, _ in sides):
                self.variables += 1
                excuses.append(boolean(self.variables))
                self.add_clause([boolean(-self.variables)], weight, tag)
                weight, tag = HARD, (label, False, level)
        elif weight is not HARD and sides:
            weight = quotient(weight, abs(sides[0][1]))
        for row, scale in sides:
            if excuses and (big_m := self.worst_shortfall(row)) > 0:
                check_digits(big_m, line)
                added: list[Term] = [(big_m, literal) for literal in excuses]
                row = Row((*row.terms, *added), row.bound)
            self.rows.append((row, weight, tag, scale, number))

    def worst_shortfall(self, row: Row) -> int:
        """The bound less the least value of each term. The ends that this needs are closed."""
        return row.bound + sum([self.ends.greatest((-a, x)) or 0 for a, x in row.terms])

    def formula(self, fields: dict[str, Any]) -> Formula:
        model = self.model
        stated = [model.top, *self.weights, *[weight for _, weight, _, _, _ in self.rows]]
        tags = self.tags + [tag for _, _, tag, _, _ in self.rows]
        offsets = [-a if up else a for a, up in zip(self.offsets, self.maximised, strict=True)]
        amounts = [each for each in stated if each is not HARD]
        if any(amount.numerator < 0 for amount in amounts):
            raise ModelError("a weight is negative")
        line = model.goals[0].line if model.goals else 0
        unit, whole = made_whole(amounts + offsets, line)
        scaled = iter(whole)
        top, *weights = [HARD if each is HARD else next(scaled) for each in stated]
        objectives = list(map(Objective, self.maximised, scaled))
        check_variable(self.variables or 1)
        stored, clauses = self.store.finish(), len(self.weights)
        stored |= {"weights": weights[:clauses], "decimals": len(str(unit)) - 1}
        rows = zip(self.rows, weights[clauses:], strict=True)
        formula = Formula(
            variables=self.variables,
            ranges=self.ranges,
            rows=tuple([WeightedRow(row, weight, scale) for (row, _, _, scale, _), weight in rows]),
            objective=objectives[0],
            top=top,
            remarks=Remarks(dict(model.names), tags),
            origin=Origin(
                model.variables,
                bool(model.goals) or any(weight is not HARD for weight in weights),
                tuple([constraint for _, _, _, _, constraint in self.rows]),
                self.narrowed,
            ),
            **stored,
            **fields,
        )
        if model.later_maximised:
            from formats.values.levels import ranked

            return ranked(formula, objectives, [level for _, _, level in tags])
        return formula
