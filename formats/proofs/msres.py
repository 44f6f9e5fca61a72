"""Reads the lines of an .msres proof. Clauses are named by their content, as DIMACS literals."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import attrs
from lark import Transformer, v_args

from formats.proofs.line_grammar import integers, parse_lines
from formats.proofs.steps import Comment
from formats.values.numerals import Fixed, parse_weight


@attrs.frozen
class Premise:
    weight: Fixed | None  # In the formula's own units, or None for a hard clause.
    literals: tuple[int, ...]


@attrs.frozen
class Resolution:
    first: Premise
    pivot: int | None  # The pivot's variable, or None if the line does not give it.
    second: Premise


@attrs.frozen
class Split:
    premise: Premise
    literal: int


@attrs.frozen
class Cost:
    claimed: Fixed


@attrs.frozen
class Values:
    """A `v` line. Whether its words are bits or literals depends on the formula."""

    words: tuple[str, ...]


Line: TypeAlias = Resolution | Split | Cost | Values | Comment


def read_msres(name: str, lines: Iterable[tuple[int, bytes]]) -> Iterator[tuple[int, Line]]:
    return parse_lines("msres", _Builder, name, lines)


def _premise(text: str) -> Premise:
    weight, *rest = text.split(None, 1)
    literals = integers("".join(rest))
    if literals[-1:] == (0,):  # A clause may end with 0, as in a WCNF file.
        literals = literals[:-1]
    if 0 in literals:
        raise ValueError("0 is no literal")
    return Premise(None if weight in ("h", "H") else parse_weight(weight.encode()), literals)


def _literal(text: str) -> int:
    (literal,) = integers(text)
    if literal == 0:
        raise ValueError("0 is no literal")
    return literal


@v_args(inline=True)
class _Builder(Transformer[Any, Any]):
    def resolution(self, first: str, pivot: str | None, second: str) -> Resolution:
        variable = None if pivot is None else abs(_literal(pivot))
        return Resolution(_premise(first), variable, _premise(second))

    def split(self, premise: str, literal: str) -> Split:
        return Split(_premise(premise), _literal(literal))

    def cost(self, text: str) -> Cost:
        return Cost(parse_weight(text.encode(), "cost"))

    def values(self, text: str | None) -> Values:
        return Values(tuple((text or "").split()))

    def comment(self, text: str) -> Comment:
        return Comment(text[1:].strip())
