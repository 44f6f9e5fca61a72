"""Reads the user's conditions as clauses and rows."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import TypeAlias

from certify.alternatives.sums import RELATION, UnknownName, rows_of
from formats import limits
from formats.errors import MaxcertError, excerpt
from formats.formulas.models import resting_value
from formats.formulas.naming import decision_names
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.literal import Literal, at_least, at_most, boolean
from formats.values.names import Label, Names
from formats.values.row import WeightedRow
from formats.values.weight import HARD

Constraint: TypeAlias = Sequence[Literal] | WeightedRow  # A clause, or a hard row.
Constraints: TypeAlias = list[Constraint]
COMPARISON = re.compile(r"(.*?\S)\s*(<=|>=|!=|==|=|<|>)\s*(-?[0-9]{1,10})", re.S)
ENTRY = re.compile(r"(?:clause|row)\s*([0-9]{1,10})")
NUMBER = re.compile(r"(-?)x?([0-9]{1,10})")
NAMES_COMPARED = 20_000  # The most names that are searched for one close to a misspelt name.
QUOTED = 100  # The most characters of a name or condition that an error quotes.


class ConditionError(MaxcertError):
    """A condition names nothing in the formula, or more than one thing."""


class ConditionReader:
    """Translates the text of a condition into clauses and rows."""

    def __init__(self, formula: Formula, names: Names) -> None:
        self._formula = formula
        self._names = names

    def constraints(self, text: str) -> Constraints:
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
        if found := ENTRY.fullmatch(text):
            last = self._formula.entries
            if not 1 <= int(found[1]) <= last:
                kind = "clause or row" if self._formula.rows else "clause"
                raise _error(text, f"is no {kind}: they are numbered 1 to {last}")
            return [self._entry(int(found[1]))]
        negated = text.removeprefix("not ")
        if negated != text and (self._is_known(negated) or not RELATION.search(text)):
            return self._truth(negated, False)
        found = COMPARISON.fullmatch(text)
        if found and self._is_known(found[1]) and self._fits_a_literal(found[1], int(found[3])):
            return self._comparison(self._variable(found[1]), found[2], int(found[3]))
        if RELATION.search(text):
            return self._linear(text)
        found = NUMBER.fullmatch(text)
        return self._truth(found[2], False) if found and found[1] else self._truth(text, True)

    def _wishes(self, labels: list[Label]) -> Constraints:
        numbers = (number for label in labels for number in label.clauses)
        return [self._entry(n) for n in numbers if self._formula.weight(n) is not HARD]

    def _entry(self, number: int) -> Constraint:
        formula = self._formula
        if number <= len(formula):
            return formula.literals(number)
        return formula.rows[number - len(formula) - 1]._replace(weight=HARD)

    def _is_known(self, name: str) -> bool:
        """Whether the text is one name, label or variable's number, and so no sum."""
        found = NUMBER.fullmatch(name)
        return bool(found and not found[1]) or name in self._known()

    def _known(self) -> list[str]:
        return [*self._names.variables.values(), *(label.text for label in self._names.labels)]

    def _fits_a_literal(self, name: str, value: int) -> bool:
        """Literals cannot tell apart the values beyond the limit, which an open range has."""
        low, high = self._formula.range_of(self._variable(name))
        return abs(value) < limits.VALUE_MAGNITUDE or max(-low, high) < limits.UNBOUNDED

    def _linear(self, text: str) -> Constraints:
        numbered = {
            word: int(word[1:])
            for word in re.findall(r"x[0-9]{1,10}", text)
            if 1 <= int(word[1:]) <= self._formula.variables
        }
        # A name that several variables share is not among these, and `_variable` then says so.
        named = {name: variable for variable, name in decision_names(self._formula).items()}
        numbered = {word: x for word, x in numbered.items() if word not in self._known()}
        try:
            return list(rows_of(text, numbered | named))
        except UnknownName as unknown:
            self._variable(unknown.args[0])
            raise _error(text, f"has {excerpt(unknown.args[0])} where a name should be") from None
        except ValueError as error:
            raise _error(text, f"is no linear comparison: {error}") from None

    def _truth(self, name: str, holds: bool) -> Constraints:
        variable = self._variable(name)
        if (span := self._formula.range_of(variable)) != BOOLEAN_RANGE:
            ends = ["" if abs(end) == limits.UNBOUNDED else str(end) for end in span]
            example = f"`NAME={resting_value(self._formula, variable)}`"
            raise _error(name, f"ranges over {'..'.join(ends)}: compare it, as in {example}")
        return [[boolean(variable if holds else -variable)]]

    def _comparison(self, variable: int, sign: str, value: int) -> Constraints:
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
        known = self._known()
        if name in known:
            raise _error(name, "is a label, which can be asked for but not negated or compared")
        close = get_close_matches(name, known[:NAMES_COMPARED], 1)
        hint = f": did you mean {excerpt(close[0], QUOTED)}?" if close else ""
        raise _error(name, f"is no variable or label of the formula{hint}")


def _error(text: str, cause: str) -> ConditionError:
    return ConditionError(f"{excerpt(text, QUOTED)} {cause}")
