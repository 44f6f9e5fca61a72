"""Reads a linear comparison in the variables' names, such as `2 desks + 0.5*chairs <= rooms`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from formats.errors import excerpt
from formats.values.numerals import parse_weight
from formats.values.row import Row, WeightedRow
from formats.values.weight import HARD

RELATION = re.compile(r"<=|>=|=<|=>|!=|==|[=<>≤≥≠]")
SPELLINGS = {"=<": "<=", "≤": "<=", "=>": ">=", "≥": ">=", "==": "=", "≠": "!="}
NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
WORD = re.compile(r"[^-+*<>=!≤≥≠]*")
CONSTANT = 0  # A sum holds its constant as the coefficient of this variable, which no formula has.
Sum: TypeAlias = defaultdict[int, Fraction]


class UnknownName(ValueError):
    """Its argument is the text that stands where a variable's name should."""


def rows_of(text: str, variables: Mapping[str, int]) -> list[WeightedRow]:
    """The hard rows that say what the text does. Each ValueError is a cause for the user.

    A name may contain spaces and signs, so at each place the longest name that fits is taken.
    """
    scanner = _Scanner(text, variables)
    sides, relations = [scanner.sum()], []
    while relation := scanner.match(RELATION):
        relations.append(SPELLINGS.get(relation, relation))
        sides.append(scanner.sum())
    if scanner.rest or not relations:
        raise scanner.expected("`+`, `-` or a comparison such as `<=`")
    if "!=" in relations:
        raise ValueError("`!=` takes one variable and an integer: ask for `<` and `>` in turn")
    if not any(side.keys() - {CONSTANT} for side in sides):
        raise ValueError("it compares no variable")
    pairs = zip(pairwise(sides), relations, strict=True)
    return [row for (left, right), relation in pairs for row in _rows(left, relation, right)]


def _rows(left: Sum, relation: str, right: Sum) -> Iterator[WeightedRow]:
    difference = {x: left[x] - right[x] for x in [*left, *right]}
    scale = 1
    while any((each * scale).denominator > 1 for each in difference.values()):
        scale *= 10
    constant = difference.pop(CONSTANT, 0)
    for sign in {"<": [-1], ">": [1], "=": [1, -1]}[relation[0]]:
        terms = tuple((int(sign * scale * a), x) for x, a in difference.items() if a)
        # Both sides are now integers, so a strict comparison is one with a margin of 1.
        bound = int(-sign * scale * constant) + (relation in ("<", ">"))
        yield WeightedRow(Row(terms, bound), HARD, sign * scale)


class _Scanner:
    def __init__(self, text: str, variables: Mapping[str, int]) -> None:
        self.rest = text.lstrip()
        self._variables = variables
        self._lengths = sorted({len(name) for name in variables}, reverse=True)

    def sum(self) -> Sum:
        total: Sum = defaultdict(Fraction)
        sign = "" if self._name() else self.match(re.compile("[-+]"))
        while True:
            coefficient, variable = self._term()
            total[variable] += -coefficient if sign == "-" else coefficient
            if not (sign := self.match(re.compile("[-+]"))):
                return total

    def match(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.rest)
        return self._take(found[0] if found else "")

    def expected(self, what: str) -> ValueError:
        return ValueError(
            f"expected {what}, found {excerpt(self.rest) if self.rest else 'its end'}"
        )

    def _term(self) -> tuple[Fraction, int]:
        """Reads a number, a name, or the product of the two in either order."""
        is_negative = not self._name() and self.match(re.compile("[-+]")) == "-"
        coefficient, variable = Fraction(-1 if is_negative else 1), CONSTANT
        while True:
            number, name = NUMBER.match(self.rest), self._name()
            if number and len(number[0]) >= len(name):
                digits, places = parse_weight(self._take(number[0]).encode(), "number")
                coefficient *= Fraction(digits, 10**places)
                # A name may follow its coefficient with no `*`. A second number may not.
                if self._word() and (self._name() or not NUMBER.match(self.rest)):
                    continue
            elif name and variable != CONSTANT:
                raise ValueError("it has a product of two variables")
            elif name:
                variable = self._variables[self._take(name)]
            elif word := self._word():
                raise UnknownName(word)
            else:
                raise self.expected("a number or a variable's name")
            if not self.match(re.compile(r"\*")):
                return coefficient, variable

    def _name(self) -> str:
        """The longest name that begins here, and does not end in the middle of a word."""
        for length in self._lengths:
            name, joint = self.rest[:length], self.rest[length - 1 : length + 1]
            if name in self._variables and not re.fullmatch(r"\w\w", joint):
                return name
        return ""

    def _word(self) -> str:
        found = WORD.match(self.rest)
        return found[0].strip() if found else ""

    def _take(self, text: str) -> str:
        self.rest = self.rest[len(text) :].lstrip()
        return text
