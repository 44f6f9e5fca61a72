"""A weighted regular formula, held in flat arrays so that millions of clauses stay small."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import Any, TypeAlias

import attrs

from formats.values.literal import Literal
from formats.values.weight import HARD, Cost, Weight, in_file_units

BOOLEAN_RANGE = (0, 1)
# A comment of the file: the number of clauses that begin before it, and its text.
Remark: TypeAlias = tuple[int, bytes]


@attrs.frozen
class Clause:
    """An input clause as written. Its weight is in the file's units; a hard clause has None."""

    number: int
    literals: tuple[Literal, ...]
    weight: Cost | None


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Formula:
    """A MaxSAT formula, as made by `read_formula`, `from_clauses` or `from_pysat`.

    The public parts are `variables`, `format`, `warnings`, `range_of`, `clause`, `len` and
    iteration. The rest is storage that the packages share. The clause at index i has the number i +
    1 and the literals at starts[i]:starts[i + 1]. There, signed[j] = x means x >= bounds[j], and
    signed[j] = -x means x <= bounds[j]. Weights and `top` are scaled by 10**decimals.
    """

    variables: int
    starts: "array[int]"  # typecode q
    signed: "array[int]"  # typecode i
    bounds: "array[int]"  # typecode i
    weights: list[Weight]
    default_range: tuple[int, int] = BOOLEAN_RANGE
    ranges: dict[int, tuple[int, int]] = attrs.field(factory=dict)
    top: Weight = HARD
    decimals: int = 0
    name: str = "<formula>"
    # One of "Python", "WCNF", "rcnf", "WCSP" and "CNF". The last means that the formula had a `p
    # cnf` header, or was a PySAT CNF with no at-most constraints.
    format: str = "Python"
    warnings: tuple[str, ...] = ()  # Each has the form `FILE:LINE: text`.
    remarks: Sequence[Remark] = ()  # The comments that may hold names, which `Names` parses.

    @staticmethod
    def from_clauses(
        *,
        hard: Iterable[Iterable[int | Literal]] = (),
        soft: Iterable[tuple[int | Decimal | str, Iterable[int | Literal]]] = (),
        ranges: Mapping[int, tuple[int, int]] | None = None,
    ) -> "Formula":
        """Builds a formula from hard clauses and (weight, clause) pairs, numbered in that order.

        A variable that `ranges` does not list is Boolean.
        """
        from formats.values.building import from_clauses

        return Formula(**from_clauses(hard, soft, ranges or {}))

    @staticmethod
    def from_pysat(wcnf: Any) -> "Formula":
        """Builds a formula from PySAT's `WCNF`: its hard clauses, then its soft ones.

        The at-most constraints of a `WCNFPlus` follow as hard clauses, with new variables. The
        clauses of a `CNF` or a `CNFPlus` are soft and of weight 1, as in a `p cnf` file.
        """
        from formats.values.building import from_pysat

        return Formula(**from_pysat(wcnf))

    def __eq__(self, other: object) -> bool:
        """Compares variables, ranges, clauses and `top`, and ignores which file they came from."""
        if not isinstance(other, Formula):
            return NotImplemented
        content = attrgetter(
            "variables", "decimals", "top", "starts", "signed", "bounds", "weights"
        )
        listed = self.ranges.keys() | other.ranges.keys()
        return (
            content(self) == content(other)
            and all(self.range_of(variable) == other.range_of(variable) for variable in listed)
            and (len(listed) == self.variables or self.default_range == other.default_range)
        )

    def __len__(self) -> int:
        return len(self.weights)

    def __iter__(self) -> Iterator[Clause]:
        return map(self.clause, range(1, len(self) + 1))

    def __repr__(self) -> str:
        return f"Formula({self.name!r}, {self.variables} variables, {len(self)} clauses)"

    @property
    def is_boolean(self) -> bool:
        if len(self.ranges) < self.variables and self.default_range != BOOLEAN_RANGE:
            return False
        return all(span == BOOLEAN_RANGE for span in self.ranges.values())

    def range_of(self, variable: int) -> tuple[int, int]:
        return self.ranges.get(variable, self.default_range)

    def clause(self, number: int) -> Clause:
        if not 1 <= number <= len(self):
            raise IndexError(f"no clause {number}: they are numbered 1 to {len(self)}")
        return Clause(number, self.literals(number), self.cost(self.weights[number - 1]))

    def literals(self, number: int) -> tuple[Literal, ...]:
        signed, bounds = self.signed, self.bounds
        places = range(self.starts[number - 1], self.starts[number])
        return tuple([Literal(abs(signed[j]), signed[j] > 0, bounds[j]) for j in places])

    def cost(self, weight: Weight) -> Cost | None:
        """A scaled weight in the file's units, or None for HARD."""
        return None if weight is HARD else in_file_units(weight, self.decimals)
