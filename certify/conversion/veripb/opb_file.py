"""The user's OPB file as VeriPB reads it, which is a narrower dialect than we read.

Nothing here is trusted. It only decides whether a proof can be about that very file, and under
which numbers VeriPB then holds its constraints.
"""

import os
import re
from collections.abc import Iterator
from typing import TypeAlias

import attrs

from certify.conversion.veripb.linear import Linear, Term
from formats import limits
from formats.errors import MaxcertError
from formats.io.files import open_input

BLANKS = " \t\r"
GAP = r"[ \t\r]*"
NUMBER = r"[+-]?[0-9]+"
NAME_PART = r"[\w\-^\[\]{}]"
# A name is as long as it can be, so its last digit is never the next term's coefficient.
LITERAL = rf"(?:~{GAP})?[a-zA-Z_]{NAME_PART}+(?!{NAME_PART})"
LABEL = r"@[\w^\[\]{}]+(?![\w^\[\]{}])"
TERM = re.compile(rf"({NUMBER}){GAP}({LITERAL}){GAP}", re.ASCII)
TERMS = rf"(?P<terms>(?:{NUMBER}{GAP}{LITERAL}{GAP})*)"
# VeriPB ignores whatever follows a semicolon on its line. A file that has a constraint there is
# then found to lack it.
OBJECTIVE = re.compile(
    rf"(?P<sense>min|max):{GAP}{TERMS}(?:(?P<constant>{NUMBER}){GAP})?;", re.ASCII
)
CONSTRAINT = re.compile(
    rf"(?P<label>{LABEL}{GAP})?{TERMS}(?P<relation>[<>]?=){GAP}(?P<bound>{NUMBER}){GAP};", re.ASCII
)

NormalForm: TypeAlias = tuple[frozenset[Term], int]


class OtherReading(Exception):
    """VeriPB would not read our formula from the file. The message says why."""


@attrs.define
class OpbFile:
    # Each constraint says that its expression is at least 0. An equation is two of them.
    constraints: list[Linear] = attrs.Factory(list)
    objective: Linear | None = None  # VeriPB minimises it, so it is negated after `max:`.


def normal_form(expression: Linear) -> NormalForm:
    """Two expressions have the same normal form exactly if they always have the same value."""
    merged = Linear.of(expression.terms, expression.constant)
    return frozenset(merged.terms), merged.constant


def read_as_veripb(path: str) -> OpbFile:
    """Reads the file as VeriPB would, once it is unpacked. Raises OtherReading."""
    read = OpbFile()
    for number, line in enumerate(_lines(path), 1):
        if not line or line[0] == "*":
            continue
        if found := OBJECTIVE.match(line):
            objective = _expression(found, int(found["constant"] or 0))
            read.objective = objective if found["sense"] == "min" else objective.opposite
        elif (found := CONSTRAINT.match(line)) and not _is_misplaced_label(found):
            surplus, relation = _expression(found, -int(found["bound"])), found["relation"]
            read.constraints += [surplus] if relation != "<=" else []
            read.constraints += [surplus.opposite] if relation != ">=" else []
        else:
            raise OtherReading(f"VeriPB cannot read line {number}")
    return read


def _is_misplaced_label(constraint: re.Match[str]) -> bool:
    """A label names one of VeriPB's constraints, and must be followed by a term or by `>=`."""
    relation = constraint["relation"]
    is_allowed = relation == ">=" or (relation == "<=" and bool(constraint["terms"]))
    return bool(constraint["label"]) and not is_allowed


def _expression(found: re.Match[str], constant: int) -> Linear:
    terms = TERM.findall(found["terms"])
    return Linear.of([(int(a), "".join(literal.split())) for a, literal in terms], constant)


def _lines(path: str) -> Iterator[str]:
    if not os.path.isfile(path):
        raise OtherReading("VeriPB needs a file to read")
    try:
        with open_input(path, limits.FORMULA_BYTES) as source:
            text = b"".join(source.raw_blocks()).decode()
    except UnicodeDecodeError:
        raise OtherReading("VeriPB stops reading at text that is not UTF-8") from None
    except MaxcertError:
        raise OtherReading("it cannot be read a second time") from None
    return (line.strip(BLANKS) for line in text.split("\n"))
