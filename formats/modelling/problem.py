"""A problem in the user's words."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from formats import limits
from formats.collector import CollectorPaused
from formats.modelling.compiling import Compiler
from formats.modelling.conditions import (
    Boolean,
    Condition,
    Expression,
    Variable,
    bottom_up,
    checked,
    linear,
)
from formats.modelling.numbers import Number, Rational, fixed, from_fixed, is_float, rational
from formats.modelling.solution import HasModel, Solution, solution_of
from formats.modelling.statements import (
    Declaration,
    Goal,
    Rule,
    Statement,
    UnitCost,
    misses_of,
    subjects,
)
from formats.values.building import exact_weight, integer
from formats.values.formula import BOOLEAN_RANGE, Formula

Amount: TypeAlias = int | Decimal | Fraction | str
LARGEST = limits.VALUE_MAGNITUDE


class Problem:
    """Named variables, labelled conditions on them, and an objective. All numbers are exact.

    `solve`, `check` and `write_formula` take it in the place of a formula. Objectives, costs and
    rewards of one `priority` are added up. Priority 1 is optimised first, priority 2 only among the
    solutions that are best at that, and so on.
    """

    def __init__(self) -> None:
        self._events: list[Declaration | Statement] = []
        self._indices: dict[str, int] = {}  # of the named variables
        self._variables = 0
        self._needs_rows = False  # whether it has more than release 1.1 could state
        # These two are by form, which is True where counts stay rows. They are made when needed.
        self._compilers: dict[bool, Compiler] = {}
        self._formulas: dict[bool, Formula] = {}
        self._forms_given: set[bool] = set()  # those that a model may have come from

    def boolean(self, name: str) -> Boolean:
        return self._boolean(_text(name, "a name"))

    def integer(self, name: str, low: int | None, high: int | None) -> Variable:
        """A variable with the values from `low` to `high`, both included. None is an open end."""
        return self._integer(_text(name, "a name"), low, high)

    def require(self, condition: Condition | bool, label: str) -> None:
        """The condition must hold."""
        self._state(Rule(label, checked(condition)))

    def prefer(
        self,
        condition: Condition | bool,
        cost: Amount,
        label: str,
        *,
        per_unit: bool = False,
        priority: int = 1,
    ) -> None:
        """Breaking the condition costs `cost`, once, however far it is missed.

        With `per_unit` the condition is a comparison, and each unit of its miss costs that much.
        """
        amount, wish = _amount(cost), checked(condition)
        if not per_unit:
            return self._state(Rule(label, wish, amount, False, _priority(priority)))
        misses = misses_of(wish)
        for comparison, _ in misses:
            fixed(Fraction(amount, abs(comparison.scale)), "the cost of the least miss")
        self._state(UnitCost(label, misses, amount, _priority(priority)))

    def reward(
        self, condition: Condition | bool, amount: Amount, label: str, *, priority: int = 1
    ) -> None:
        """Meeting the condition earns `amount`. In the formula, missing it costs that much."""
        self._state(Rule(label, checked(condition), _amount(amount), True, _priority(priority)))

    def maximize(self, expression: Expression | Number, label: str, *, priority: int = 1) -> None:
        """The objective is this expression, plus the rewards earned, less the costs."""
        self._optimise(expression, label, True, priority)

    def minimize(self, expression: Expression | Number, label: str, *, priority: int = 1) -> None:
        """The objective is this expression, plus the costs, less the rewards earned."""
        self._optimise(expression, label, False, priority)

    def formula(self) -> Formula:
        """The problem as it stands, with its names.

        If it has no arithmetic, no objective, no priority and no wide range, its counts become
        clauses, so that any MaxSAT solver can read it. That is not the formula that `solve` makes
        of the problem.
        """
        self._forms_given.add(self._needs_rows)
        return self._formula(self._needs_rows)

    def solution(self, model: Sequence[int] | HasModel | None) -> Solution:
        """Reads a result or a verdict, or its `model`."""
        if isinstance(model, HasModel):
            model = model.model
        if model is None:
            raise ValueError("there is no model: none exists, or none was found or verified")
        numbers = self._numbers_fitting(len(model))
        if numbers is None:
            count = self._formula(self._likely_forms()[0]).variables
            raise ValueError(f"the model has {len(model)} values for {count} variables")
        held = [int(model[number - 1]) for number in numbers]
        values = {name: held[index] for name, index in self._indices.items()}
        return solution_of(self._statements(), values, lambda variable: held[variable.index])

    def __getstate__(self) -> tuple[object, dict[str, Any]]:
        # `pickle` and `deepcopy` recurse. They stay shallow if they meet the parts first.
        parts = list(bottom_up(each for said in self._statements() for each in subjects(said)))
        return parts, vars(self) | {"_compilers": {}, "_formulas": {}}

    def __setstate__(self, state: tuple[object, dict[str, Any]]) -> None:
        vars(self).update(state[1])

    def _boolean(self, name: str | None) -> Boolean:
        """A variable with no name is a helper, which solutions leave out."""
        return Boolean(self, self._declare(Declaration(name, BOOLEAN_RANGE)), name or "")

    def _integer(self, name: str | None, low: int | None, high: int | None) -> Variable:
        low, high = _end(low, -math.inf, "lowest"), _end(high, math.inf, "highest")
        if low is not None and high is not None and low > high:
            raise ValueError(f"the range {low}..{high} is empty")
        if (low or 0) > LARGEST or (high or 0) < -LARGEST:
            raise ValueError(f"every value of the range is beyond the limit of {LARGEST}")
        # A literal cannot tell the values beyond the limit apart, so to literals that end is open.
        first = -limits.UNBOUNDED if low is None else max(low, -limits.UNBOUNDED)
        last = limits.UNBOUNDED if high is None else min(high, limits.UNBOUNDED)
        index = self._declare(Declaration(name, (low, high)))
        self._needs_rows |= last - first >= limits.RANGE_SIZE or max(-first, last) > LARGEST
        return Variable(self, index, name or "", first, last)

    def _declare(self, declaration: Declaration) -> int:
        if declaration.name in self._indices:
            raise ValueError(f"there is already a variable named {declaration.name!r}")
        if declaration.name is not None:
            self._indices[declaration.name] = self._variables
        self._variables += 1
        self._events.append(declaration)
        self._formulas.clear()
        return self._variables - 1

    def _optimise(
        self, expression: Expression | Number, label: str, maximised: bool, priority: int
    ) -> None:
        flat = linear(expression)
        for number in {flat.constant, *[coefficient for coefficient, _ in flat.terms]}:
            fixed(number, "a number in the objective")
        self._state(Goal(label, flat, maximised, _priority(priority)))

    def _state(self, statement: Statement) -> None:
        _text(statement.label, "a label")
        parts: list[Expression] = subjects(statement)
        if any(part.owner is not self and part.owner is not None for part in parts):
            raise ValueError(f"{statement.label!r} has a variable of another problem")
        self._needs_rows |= not isinstance(statement, Rule) or statement.condition.has_arithmetic
        self._needs_rows |= statement.priority != 1
        self._events.append(statement)
        self._formulas.clear()

    def _statements(self) -> list[Statement]:
        return [event for event in self._events if not isinstance(event, Declaration)]

    def _formula_with_rows(self) -> Formula:
        """What `solve`, `check` and `write_formula` make of the problem."""
        self._forms_given.add(True)
        return self._formula(True)

    def _formula(self, keeps_rows: bool) -> Formula:
        if keeps_rows not in self._formulas:
            with CollectorPaused():
                self._formulas[keeps_rows] = self._compiler(keeps_rows).formula()
        return self._formulas[keeps_rows]

    def _compiler(self, keeps_rows: bool) -> Compiler:
        # It is put back only when it has caught up, so an interrupt cannot leave it half way.
        compiler = self._compilers.pop(keeps_rows, None) or Compiler(keeps_rows)
        for event in self._events[compiler.taken :]:
            compiler.take(event)
        self._compilers[keeps_rows] = compiler
        return compiler

    def _likely_forms(self) -> list[bool]:
        """The forms that a model is most likely of. It may also come from another process."""
        return [True] if self._needs_rows else sorted(self._forms_given or (False, True))

    def _numbers_fitting(self, length: int) -> Sequence[int] | None:
        """The numbers of the user's variables in a model of this length, if there can be one."""
        for forms in self._likely_forms(), [self._needs_rows, True]:
            fitting = [form for form in forms if self._formula(form).variables == length]
            numberings = [self._compiler(form).numbers for form in fitting]
            if numberings and numberings[0] != numberings[-1]:
                raise ValueError(
                    "the model may be one of the problem or one of its `formula()`, which number"
                    " the variables differently: use only one of the two"
                )
            if numberings:
                return numberings[0]
        return None

    def _numbers_in(self, length: int | None) -> Sequence[int]:
        """As in a model of this length, or else as in `formula()`."""
        fitting = None if length is None else self._numbers_fitting(length)
        return self._compiler(self._needs_rows).numbers if fitting is None else fitting


def _amount(amount: Amount) -> Rational:
    if not (isinstance(amount, Fraction) or is_float(amount)):
        return from_fixed(exact_weight(amount))
    exact = rational(amount)
    if exact < 0:
        raise ValueError(f"the amount {exact} is negative")
    fixed(exact, "an amount")
    return exact


def _priority(priority: int) -> int:
    if (checked := integer(priority, "a priority")) < 1:
        raise ValueError(f"priorities count from 1, which comes first, so there is no {checked}")
    return checked


def _end(end: Any, infinity: float, which: str) -> int | None:
    if end is None or (is_float(end) and end == infinity):
        return None
    return integer(rational(end) if is_float(end) else end, f"the {which} value")


def _text(text: str, what: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{what} must be a str, not {type(text).__name__}")
    if not text:
        raise ValueError(f"{what} cannot be empty")
    return text
