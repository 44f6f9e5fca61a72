"""The lines of a certificate as values. docs/certificate.md says what each one means.

Clauses are referred to by number. In a step, the field `number` is the number of the first clause
that it adds, and any further ones follow consecutively.
"""

from collections.abc import Sequence
from typing import TypeAlias

import attrs

from formats.values.literal import Literal
from formats.values.row import Row
from formats.values.weight import Weight

VERSION = 3  # The latest version of the format.
Numbers: TypeAlias = tuple[int, ...]
# Pairs of a clause number or a count's variable, and its multiplier.
Multipliers: TypeAlias = tuple[tuple[int, int], ...]


@attrs.frozen
class Written:
    """A clause whose literals the step writes out, together with its number."""

    number: int
    literals: tuple[Literal, ...]


@attrs.frozen
class Lemma:
    """A failed literal in a core's hints: `literal` holds, because `hints` refute its negation."""

    literal: Literal
    hints: Numbers


@attrs.frozen
class Resolve:
    pivot: int
    weight: Weight
    first: Written
    second: Written
    conclusions: tuple[Written, ...]


@attrs.frozen
class Chain:
    weight: Weight
    premises: Numbers
    number: int


@attrs.frozen
class Merge:
    sources: Numbers
    target: int


@attrs.frozen
class Split:
    weight: Weight
    premise: int
    literal: Literal
    number: int


@attrs.frozen
class Model:
    values: Sequence[int]


@attrs.frozen
class Top:
    bound: int


@attrs.frozen
class Harden:
    target: int
    subclauses: Numbers = ()


@attrs.frozen
class Absorb:
    targets: Numbers
    subclause: int


@attrs.frozen
class Assume:
    literals: tuple[Literal, ...]


@attrs.frozen
class Fix:
    hints: Numbers


@attrs.frozen
class Core:
    weight: Weight
    hints: tuple[int | Lemma, ...]


@attrs.frozen
class Close:
    number: int


@attrs.frozen
class Leave:
    pass


@attrs.frozen
class Learn:
    clause: Written
    hints: Numbers


@attrs.frozen
class Delete:
    targets: Numbers


@attrs.frozen
class Relax:
    variable: int
    premise: int
    number: int


@attrs.frozen
class Sum:
    variable: int
    weight: Weight
    members: tuple[range, ...]
    number: int


@attrs.frozen
class Link:
    clause: Written
    variable: int


@attrs.frozen
class Count:
    variable: int
    members: tuple[tuple[Literal, ...], ...]


@attrs.frozen
class Weigh:
    denominator: int
    # Each soft clause in these ranges has the denominator times its weight as its multiplier.
    spans: tuple[range, ...] = ()
    clauses: Multipliers = ()
    counts: Multipliers = ()
    # The literals that the step fixes. If there are none, it makes `lower` hard.
    literals: tuple[Literal, ...] = ()


@attrs.frozen
class AssumeRow:
    number: int
    row: Row


@attrs.frozen
class Drop:
    targets: Numbers


@attrs.frozen
class Unfold:
    variable: int
    premise: int
    count: int
    number: int


@attrs.frozen
class Optimum:
    cost: int


@attrs.frozen
class Unsatisfiable:
    pass


@attrs.frozen
class Bounds:
    lower: int
    upper: Weight  # This is HARD if there is no model.


@attrs.frozen
class Header:
    version: int


@attrs.frozen
class Comment:
    text: str


Conclusion: TypeAlias = Optimum | Unsatisfiable | Bounds
Step: TypeAlias = (
    (Resolve | Chain | Merge | Split)
    | (Model | Top | Harden | Absorb | Assume | Fix | Core | Close | Leave)
    | (Learn | Delete | Relax | Sum | Link)
    | (Count | Weigh)
    | (AssumeRow | Drop | Unfold)
    | Conclusion
    | Comment
)


def first_version(step: Step) -> int:
    """The oldest version of the format that has the step."""
    if isinstance(step, AssumeRow | Drop | Unfold):
        return 3
    return 2 if isinstance(step, Count | Weigh) else 1


def keyword(step: Step) -> str:
    if isinstance(step, AssumeRow):
        return "assume"
    return "conclude" if isinstance(step, Conclusion) else type(step).__name__.lower()
