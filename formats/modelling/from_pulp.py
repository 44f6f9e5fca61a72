"""Takes a PuLP problem, and gives its values back. PuLP itself is never imported."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import attrs

from formats.modelling.conditions import Expression, Variable, total
from formats.modelling.numbers import Rational, from_text, is_float, rational
from formats.modelling.problem import Problem
from formats.values.formula import Formula

NAME = "<PuLP problem>"
NAMES_SHOWN = 5
# Every decimal of this many digits survives as a float. Further digits are rounding noise, as in
# 0.1 + 0.2, which is 0.30000000000000004.
FLOAT_DIGITS = 15
FILE_DIGITS = 12  # PuLP gives other solvers an LP file with this many digits.
MAXIMIZE, AT_MOST, AT_LEAST = -1, -1, 1  # PuLP's senses
NOT_SOLVED, OPTIMAL, INFEASIBLE = 0, 1, -1  # Its statuses, of the problem and of the solution.
SOLUTION_FOUND = 2  # This one is only for the solution.


def formula_of(source: Any) -> Formula:
    return _Reader(source).formula()


def give_back(source: Any, model: Sequence[int] | None, is_settled: bool) -> None:
    for index, variable in enumerate(_variables(source)):
        variable.varValue = None if model is None else model[index]
    if is_settled:
        source.assignStatus(INFEASIBLE if model is None else OPTIMAL)
    else:
        source.assignStatus(NOT_SOLVED, NOT_SOLVED if model is None else SOLUTION_FOUND)


def _variables(source: Any) -> list[Any]:
    """In the order of their names. PuLP's own solvers may leave a dummy, which is always 0."""
    return [each for each in source.variables() if each is not source.dummyVar]


class _Reader:
    def __init__(self, source: Any) -> None:
        self._source = source
        self._problem = Problem()
        self._variables: dict[int, Variable] = {}  # by the id of PuLP's variable
        self._warnings: dict[int, str] = {}
        # What is being read, for messages. In the place of a line, constraints count from 1.
        self._place, self._subject = 0, ""

    def formula(self) -> Formula:
        source = self._source
        if sets := [*source.sos1, *source.sos2]:
            raise ValueError(f"special ordered sets are not supported: {_listed(map(str, sets))}")
        self._declare(_variables(source))
        if source.objective is not None:
            self._subject = "the objective"
            state = self._problem.maximize if source.sense == MAXIMIZE else self._problem.minimize
            state(self._expression(source.objective), source.objective.name or "objective")
        for place, (name, constraint) in enumerate(_constraints(source), 1):
            self._place, self._subject = place, f"constraint {name}"
            excess = self._expression(constraint)
            if constraint.sense in (AT_LEAST, AT_MOST):
                condition = excess >= 0 if constraint.sense == AT_LEAST else excess <= 0
            else:
                condition = excess == 0
            self._problem.require(condition, name)
        warnings = tuple(f"{NAME}:{place}: {text}" for place, text in self._warnings.items())
        return attrs.evolve(self._problem._formula_with_rows(), name=NAME, warnings=warnings)

    def _declare(self, variables: list[Any]) -> None:
        if continuous := [each.name for each in variables if not _is_integer(each)]:
            raise ValueError(
                f"continuous variables are not supported: {_listed(continuous)}. Give each"
                ' cat="Integer" or cat="Binary", in a unit so small that whole values will do'
            )
        empty = []
        for each in variables:
            self._subject = f"a bound of {each.name}"
            low = None if each.lowBound is None else math.ceil(self._number(each.lowBound))
            high = None if each.upBound is None else math.floor(self._number(each.upBound))
            if each.cat == "Binary":  # PuLP sets the bounds only if it is told so at the start.
                low, high = max(low or 0, 0), 1 if high is None else min(high, 1)
            if low is not None and high is not None and low > high:
                empty.append(each.name)
                high = low
            self._variables[id(each)] = self._problem.integer(each.name, low, high)
        for name in empty:
            self._problem.require(False, f"{name} has a whole value within its bounds")

    def _expression(self, source: Any) -> Expression:
        if id(source) in self._variables:  # An objective may be one bare variable.
            return self._variables[id(source)]
        terms = [
            (self._number(coefficient), self._variables[id(variable)])
            for variable, coefficient in source.items()
            if variable is not self._source.dummyVar
        ]
        return total(terms, self._number(source.constant))

    def _number(self, value: Any) -> Rational:
        if not is_float(value):
            return rational(value)
        if not math.isfinite(value):
            raise ValueError(f"{self._subject} has the number {value}")
        if float(value).is_integer():
            return int(Decimal(repr(float(value))))
        text = f"{float(value):.{FLOAT_DIGITS}g}"
        if len(Decimal(text).as_tuple().digits) > FILE_DIGITS:
            self._warnings.setdefault(
                self._place,
                f"{self._subject} has a float that looks rounded. It is read as exactly {text},"
                " with no tolerance",
            )
        return from_text(text)


def _listed(names: Iterable[str]) -> str:
    quoted = [repr(name) for name in names]
    rest = len(quoted) - NAMES_SHOWN
    return ", ".join(quoted[:NAMES_SHOWN]) + (f" and {rest} more" if rest > 0 else "")


def _is_integer(variable: Any) -> bool:
    low = variable.lowBound
    is_fixed = low is not None and low == variable.upBound and float(low).is_integer()
    return variable.cat in ("Integer", "Binary") or is_fixed


def _constraints(source: Any) -> list[tuple[str, Any]]:
    # PuLP 3.3.2 warns when `constraints` is used as a dictionary, and nothing else
    # that is public has the names that it made up.
    held = source._constraints if hasattr(source, "_constraints") else source.constraints
    return list(held.items())
