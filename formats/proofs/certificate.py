"""Reads a certificate line by line, with the Lark grammar that defines the format."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from lark import Transformer, UnexpectedInput, v_args

from formats import limits
from formats.errors import FormatError, excerpt
from formats.proofs import steps
from formats.proofs.line_grammar import line_parser, syntax_cause
from formats.values.literal import Literal, boolean
from formats.values.row import Row, Term
from formats.values.weight import HARD, Weight

# With every digit turned into 0, one substring search finds a number that is too long.
DIGITS_TO_ZEROS = str.maketrans("123456789", "000000000")
TOO_MANY_ZEROS = "0" * (limits.CERTIFICATE_DIGITS + 1)
BIT_VALUES = bytes.maketrans(b"01", b"\x00\x01")


class LimitError(Exception):
    """A line is grammatical but passes a stated limit."""


def read_steps(
    name: str,
    lines: Iterable[tuple[int, bytes]],
    *,
    after_header: bool = False,
    version: int = steps.VERSION,
) -> Iterator[tuple[int, steps.Step]]:
    """Yields each step and comment with its line number. The header is checked and not yielded.

    To start in the middle of a file, pass `after_header=True` and the `version` of its header.
    """
    for line, raw in lines:
        text = raw.decode("utf-8", "replace").strip(" \t")
        if not text:
            continue
        try:
            parsed = parse_line(text)
        except LimitError as error:
            raise FormatError(name, line, str(error)) from None
        except UnexpectedInput as error:
            cause = syntax_cause(text, error) if after_header else _missing_header(text)
            raise FormatError(name, line, cause) from None
        if isinstance(parsed, steps.Header):
            if after_header:
                raise FormatError(name, line, "a second header")
            if not 1 <= parsed.version <= steps.VERSION:
                cause = f"version {parsed.version} is unknown: this checker reads 1 to 3"
                raise FormatError(name, line, cause)
            after_header, version = True, parsed.version
        elif after_header and (needed := steps.first_version(parsed)) > version:
            cause = f"`{steps.keyword(parsed)}` needs the header 'maxcert {needed}'"
            raise FormatError(name, line, cause)
        elif after_header or isinstance(parsed, steps.Comment):
            yield line, parsed
        else:
            raise FormatError(name, line, _missing_header(text))


def parse_line(text: str) -> steps.Step | steps.Header:
    parsed: Any = line_parser("certificate", _Builder).parse(text)
    result: steps.Step | steps.Header = parsed
    return result


def _missing_header(text: str) -> str:
    return f"expected a header from 'maxcert 1' to 'maxcert 3', found {excerpt(text)}"


def _short(text: str) -> str:
    """Returns the text unchanged, unless a number in it has more digits than the limit."""
    if len(text) > limits.CERTIFICATE_DIGITS and TOO_MANY_ZEROS in text.translate(DIGITS_TO_ZEROS):
        raise LimitError(f"a number is longer than the limit of {limits.CERTIFICATE_DIGITS} digits")
    return text


def _number(text: str) -> int:
    return int(_short(text))


def _numbers(text: str | None) -> steps.Numbers:
    return tuple(map(int, _short(text).split())) if text else ()


def _weight(text: str) -> Weight:
    return HARD if text == "h" else _number(text[1:])


@lru_cache(maxsize=1 << 16)
def _literal(text: str) -> Literal:
    variable, equals, bound = _short(text).partition("=")
    if not equals:
        return boolean(int(variable))
    return Literal(int(variable[:-1]), variable[-1] == ">", int(bound))


def _literals(text: str | None) -> tuple[Literal, ...]:
    return tuple(map(_literal, text.split())) if text else ()


def _written(text: str) -> steps.Written:
    number, _, literals = text[:-1].partition("(")
    return steps.Written(_number(number), _literals(literals))


def _term(text: str) -> Term:
    if text.endswith("]"):
        coefficient, _, literal = text[:-1].partition("[")
        return int(coefficient), _literal(literal)
    coefficient, _, variable = text.partition("x")
    return int(coefficient), int(variable)


def _span(text: str) -> range:
    first, _, last = text.partition("..")
    return range(_number(first), _number(last or first) + 1)


@v_args(inline=True)
class _Builder(Transformer[Any, Any]):
    """Turns a parsed line into a step. It has one method for each rule of the grammar."""

    def header(self, version: str) -> steps.Header:
        return steps.Header(_number(version))

    def comment(self, text: str) -> steps.Comment:
        return steps.Comment(text[1:].strip())

    def resolve(self, pivot: str, weight: str, *clauses: str) -> steps.Resolve:
        first, second, *conclusions = map(_written, clauses)
        return steps.Resolve(_number(pivot[1:]), _weight(weight), first, second, tuple(conclusions))

    def chain(self, weight: str, premises: str, number: str) -> steps.Chain:
        return steps.Chain(_weight(weight), _numbers(premises), _number(number))

    def merge(self, sources: str, target: str) -> steps.Merge:
        return steps.Merge(_numbers(sources), _number(target))

    def split(self, weight: str, premise: str, literal: str, number: str) -> steps.Split:
        return steps.Split(_weight(weight), _number(premise), _literal(literal), _number(number))

    def model_bits(self, bits: str | None) -> steps.Model:
        return steps.Model((bits or "").encode().translate(BIT_VALUES))

    def model_values(self, values: str | None) -> steps.Model:
        return steps.Model(_numbers(values))

    def top(self, bound: str) -> steps.Top:
        return steps.Top(_number(bound))

    def harden(self, target: str, subclauses: str | None) -> steps.Harden:
        return steps.Harden(_number(target), _numbers(subclauses))

    def absorb(self, targets: str, subclause: str) -> steps.Absorb:
        return steps.Absorb(_numbers(targets), _number(subclause))

    def assume(self, literals: str | None) -> steps.Assume:
        return steps.Assume(_literals(literals))

    def fix(self, hints: str) -> steps.Fix:
        return steps.Fix(_numbers(hints))

    def core(self, weight: str, *parts: str | steps.Lemma) -> steps.Core:
        hints: list[int | steps.Lemma] = []
        for part in parts:
            hints.extend([part] if isinstance(part, steps.Lemma) else _numbers(part))
        return steps.Core(_weight(weight), tuple(hints))

    def lemma(self, literal: str, hints: str | None) -> steps.Lemma:
        return steps.Lemma(_literal(literal), _numbers(hints))

    def close(self, number: str) -> steps.Close:
        return steps.Close(_number(number))

    def leave(self) -> steps.Leave:
        return steps.Leave()

    def learn(self, clause: str, hints: str | None) -> steps.Learn:
        return steps.Learn(_written(clause), _numbers(hints))

    def delete(self, targets: str) -> steps.Delete:
        return steps.Delete(_numbers(targets))

    def relax(self, variable: str, premise: str, number: str) -> steps.Relax:
        return steps.Relax(_number(variable[1:]), _number(premise), _number(number))

    def sum(self, variable: str, weight: str, members: str, number: str) -> steps.Sum:
        spans = tuple(map(_span, members.split()))
        return steps.Sum(_number(variable[1:]), _weight(weight), spans, _number(number))

    def link(self, clause: str, variable: str) -> steps.Link:
        return steps.Link(_written(clause), _number(variable[1:]))

    def count(self, variable: str, *parts: str | None) -> steps.Count:
        members: list[tuple[Literal, ...]] = []
        for part in filter(None, parts):
            members.extend([_literals(part[1:-1])] if part[0] == "(" else zip(_literals(part)))
        return steps.Count(_number(variable[1:]), tuple(members))

    def weigh(self, denominator: str, *parts: Any) -> steps.Weigh:
        *terms, literals = parts
        spans, clauses, counts = [], [], []
        for term in _short(" ".join(terms)).split():
            subject, _, multiplier = term.partition("*")
            if not multiplier:
                spans.append(_span(term))
            elif subject[0] == "x":
                counts.append((int(subject[1:]), int(multiplier)))
            else:
                clauses.append((int(subject), int(multiplier)))
        return steps.Weigh(
            _number(denominator), tuple(spans), tuple(clauses), tuple(counts), literals or ()
        )

    def cuts(self, literals: str) -> tuple[Literal, ...]:
        return _literals(literals)

    def assume_row(self, text: str) -> steps.AssumeRow:
        number, _, inside = _short(text)[:-1].partition("{")
        terms, _, bound = inside.rpartition(">=")
        return steps.AssumeRow(int(number), Row(tuple(map(_term, terms.split())), int(bound)))

    def drop(self, targets: str) -> steps.Drop:
        return steps.Drop(_numbers(targets))

    def unfold(self, variable: str, premise: str, count: str, number: str) -> steps.Unfold:
        return steps.Unfold(*map(_number, (variable[1:], premise, count, number)))

    def optimum(self, cost: str) -> steps.Optimum:
        return steps.Optimum(_number(cost))

    def unsatisfiable(self) -> steps.Unsatisfiable:
        return steps.Unsatisfiable()

    def bounds(self, lower: str, upper: str | None = None) -> steps.Bounds:
        return steps.Bounds(_number(lower), HARD if upper is None else _number(upper))
