"""Reads the user's conditions, and adds them to the formula as hard clauses."""

import re
from array import array
from collections.abc import Sequence
from difflib import get_close_matches

import attrs

from formats.errors import MaxcertError, excerpt
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.literal import Literal, at_least, at_most, boolean
from formats.values.names import Label, Names, remarks_for
from formats.values.weight import HARD

Clauses = list[Sequence[Literal]]
COMPARISON = re.compile(r"(.*?\S)\s*(<=|>=|!=|==|=|<|>)\s*(-?[0-9]{1,10})", re.S)
CLAUSE = re.compile(r"clause\s*([0-9]{1,10})")
NUMBER = re.compile(r"(-?)x?([0-9]{1,10})")
NAMES_COMPARED = 20_000  # The most names that are searched for one close to a misspelt name.
QUOTED = 100  # The most characters of a name or condition that an error quotes.


class ConditionError(MaxcertError):
    """A condition names nothing in the formula, or more than one thing."""


def with_conditions(formula: Formula, conditions: Sequence[str]) -> Formula:
    """Returns the formula with the conditions as further hard clauses.

    The new clauses come last, so all others keep their numbers. A WCSP's upper bound is left out,
    because no format that we write can hold it.
    """
    names = Names(formula)
    reader, labels = _Reader(formula, names), list(names.labels)
    starts, weights = array("q", formula.starts), list(formula.weights)
    signed, bounds = array("i", formula.signed), array("i", formula.bounds)
    for text in conditions:
        first = len(weights) + 1
        for clause in reader.clauses(text):
            signed.extend(x if is_at_least else -x for x, is_at_least, _ in clause)
            bounds.extend(literal.bound for literal in clause)
            starts.append(len(signed))
            weights.append(HARD)
        labels.append(Label(f"Asked for: {text}", range(first, len(weights) + 1)))
    remarks = remarks_for(names.variables, [each for each in labels if each.clauses], len(weights))
    return attrs.evolve(
        formula,
        starts=starts,
        signed=signed,
        bounds=bounds,
        weights=weights,
        top=HARD,
        remarks=remarks,
    )


class _Reader:
    """Translates the text of a condition into clauses."""

    def __init__(self, formula: Formula, names: Names) -> None:
        self._formula = formula
        self._names = names

    def clauses(self, text: str) -> Clauses:
        """Translates one condition. An exact name or label takes priority over other readings."""
        labels = [label for label in self._names.labels if label.text == text]
        is_variable = text in self._names.variables.values()
        if labels:
            clauses = self._wishes(labels)
            if is_variable and clauses not in ([], [(boolean(self._variable(text)),)]):
                raise _error(text, "is both a label and a variable: write `clause N` or `NAME=1`")
            if clauses or not is_variable:
                return clauses
        if is_variable:
            return self._truth(text, True)
        if found := CLAUSE.fullmatch(text):
            if not 1 <= int(found[1]) <= len(self._formula):
                raise _error(text, f"is no clause: they are numbered 1 to {len(self._formula)}")
            return [self._formula.literals(int(found[1]))]
        if text.startswith("not "):
            return self._truth(text.removeprefix("not "), False)
        if found := COMPARISON.fullmatch(text):
            return self._comparison(self._variable(found[1]), found[2], int(found[3]))
        found = NUMBER.fullmatch(text)
        return self._truth(found[2], False) if found and found[1] else self._truth(text, True)

    def _wishes(self, labels: list[Label]) -> Clauses:
        numbers = (number for label in labels for number in label.clauses)
        formula = self._formula
        return [formula.literals(n) for n in numbers if formula.weights[n - 1] is not HARD]

    def _truth(self, name: str, holds: bool) -> Clauses:
        variable = self._variable(name)
        if (span := self._formula.range_of(variable)) != BOOLEAN_RANGE:
            raise _error(
                name, f"ranges over {span[0]}..{span[1]}: compare it, as in `NAME={span[0]}`"
            )
        return [[boolean(variable if holds else -variable)]]

    def _comparison(self, variable: int, sign: str, value: int) -> Clauses:
        low, high = self._formula.range_of(variable)
        below, above = at_most(variable, value - 1), at_least(variable, value + 1)
        equal = [[below.negated()], [above.negated()]]
        forms = {"<": [[below]], ">": [[above]], ">=": equal[:1], "<=": equal[1:]}
        clauses = (forms | {"!=": [[below, above]]}).get(sign, equal)
        # Each literal holds from one end of the range on. Those that say nothing are left out.
        return [
            [each for each in clause if each.holds(low) or each.holds(high)]
            for clause in clauses
            if not any(each.holds(low) and each.holds(high) for each in clause)
        ]

    def _variable(self, name: str) -> int:
        numbers = [number for number, each in self._names.variables.items() if each == name]
        if len(numbers) > 1:
            raise _error(name, f"names variables {numbers[0]} and {numbers[1]}: give the number")
        if numbers:
            return numbers[0]
        if (found := NUMBER.fullmatch(name)) and not found[1]:
            if 1 <= int(found[2]) <= self._formula.variables:
                return int(found[2])
            raise _error(name, f"is no variable: they are numbered 1 to {self._formula.variables}")
        known = [*self._names.variables.values(), *(label.text for label in self._names.labels)]
        if name in known:
            raise _error(name, "is a label, which can be asked for but not negated or compared")
        close = get_close_matches(name, known[:NAMES_COMPARED], 1)
        hint = f": did you mean {excerpt(close[0], QUOTED)}?" if close else ""
        raise _error(name, f"is no variable or label of the formula{hint}")


def _error(text: str, cause: str) -> ConditionError:
    return ConditionError(f"{excerpt(text, QUOTED)} {cause}")
