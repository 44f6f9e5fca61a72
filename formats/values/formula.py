"""A weighted regular formula, held in flat arrays so that millions of clauses stay small."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from operator import attrgetter

from formats.quick_typing import Any, NamedTuple, TypeAlias
from formats.values.literal import Literal
from formats.values.records import field, frozen
from formats.values.row import WeightedRow
from formats.values.weight import HARD, Cost, Weight, in_file_units

BOOLEAN_RANGE = (0, 1)
# A comment of the file: the number of clauses and rows that begin before it, and its text.
Remark: TypeAlias = tuple[int, bytes]


@frozen
class Clause:
    """An input clause as written. Its weight is in the file's units; a hard clause has None."""

    number: int
    literals: tuple[Literal, ...]
    weight: Cost | None


class Objective(NamedTuple):
    """The user's objective is `offset` plus the cost, or `offset` less the cost if it is maximised.

    So costs are never negative, and are always minimised. `offset` is scaled as the weights are.
    """

    maximised: bool = False
    offset: int = 0


class Rank(NamedTuple):
    """One of several objectives in order of priority. `values.levels` makes and reads these.

    Each `unit` of the formula's cost that is due to this objective makes it worse than `offset` by
    `step`. Those two are scaled by 10**decimals.
    """

    maximised: bool
    offset: int
    step: int
    decimals: int
    unit: int


class Origin(NamedTuple):
    """How a formula was made from linear constraints. No verdict depends on it."""

    variables: int  # The number of the author's own variables. Helper variables follow them.
    has_objective: bool
    # For each row, the number of the constraint that it came from, counted from 1, or else 0.
    constraints: tuple[int, ...]
    # The variables with a bound that was inferred from the hard rows, and their ranges as stated.
    narrowed: Mapping[int, tuple[int, int]]


@frozen(eq=False, repr=False, kw_only=True)
class Formula:
    """A MaxSAT formula, as made by `read_formula`, `from_clauses` or `from_pysat`.

    The public parts are `variables`, `format`, `warnings`, `range_of`, `clause`, `len` and
    iteration. The rest is storage that the packages share. The clause at index i has the number i +
    1 and the literals at starts[i]:starts[i + 1]. There, signed[j] = x means x >= bounds[j], and
    signed[j] = -x means x <= bounds[j]. Weights and `top` are scaled by 10**decimals. The rows
    are numbered on from the last clause. A range may end at -UNBOUNDED or UNBOUNDED.
    """

    variables: int
    starts: "array[int]"  # typecode q
    signed: "array[int]"  # typecode i
    bounds: "array[int]"  # typecode i
    weights: list[Weight]
    rows: tuple[WeightedRow, ...] = ()
    objective: Objective = Objective()
    ranks: tuple[Rank, ...] = ()  # If there are any, the objective is the cost that combines them.
    default_range: tuple[int, int] = BOOLEAN_RANGE
    ranges: dict[int, tuple[int, int]] = field(factory=dict)
    top: Weight = HARD
    decimals: int = 0
    name: str = "<formula>"
    # One of "Python", "WCNF", "rcnf", "WCSP", "OPB", "WBO", "LP", "MPS" and "CNF". The last means
    # that the formula had a `p cnf` header, or was a PySAT CNF with no at-most constraints.
    format: str = "Python"
    warnings: tuple[str, ...] = ()  # Each has the form `FILE:LINE: text`.
    remarks: Sequence[Remark] = ()  # The comments that may hold names, which `Names` parses.
    origin: Origin | None = None

    @staticmethod
    def from_clauses(
        *,
        hard: Iterable[Iterable[int | Literal]] = (),
        soft: Iterable[tuple[Cost | str, Iterable[int | Literal]]] = (),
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

        The at-most constraints of a `WCNFPlus` follow as hard clauses, with new variables, or as
        rows if one of them has weights. The clauses of a `CNF` or a `CNFPlus` are soft and of
        weight 1, as in a `p cnf` file.
        """
        from formats.values.building import from_pysat

        return Formula(**from_pysat(wcnf))

    def __eq__(self, other: object) -> bool:
        """Compares all that a verdict depends on, and ignores which file it came from."""
        if not isinstance(other, Formula):
            return NotImplemented
        content = attrgetter(
            "variables", "decimals", "top", "starts", "signed", "bounds", "weights", "objective"
        )
        listed = self.ranges.keys() | other.ranges.keys()
        return (
            content(self) == content(other)
            and self.ranks == other.ranks
            and [each[:2] for each in self.rows] == [each[:2] for each in other.rows]
            and all(self.range_of(variable) == other.range_of(variable) for variable in listed)
            and (len(listed) == self.variables or self.default_range == other.default_range)
        )

    def __len__(self) -> int:
        return len(self.weights)

    def __iter__(self) -> Iterator[Clause]:
        return map(self.clause, range(1, len(self) + 1))

    def __repr__(self) -> str:
        rows = f", {len(self.rows)} rows" if self.rows else ""
        return f"Formula({self.name!r}, {self.variables} variables, {len(self)} clauses{rows})"

    @property
    def entries(self) -> int:
        """The number of clauses and rows."""
        return len(self.weights) + len(self.rows)

    @cached_property
    def size(self) -> int:
        """The number of the clauses' literals and the rows' terms."""
        return len(self.signed) + sum([len(each.row.terms) for each in self.rows])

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

    def weight(self, number: int) -> Weight:
        """The scaled weight of a clause or a row."""
        clauses = len(self.weights)
        return (
            self.weights[number - 1]
            if number <= clauses
            else self.rows[number - clauses - 1].weight
        )

    def cost(self, weight: Weight) -> Cost | None:
        """A scaled weight in the file's units, or None for HARD."""
        return None if weight is HARD else in_file_units(weight, self.decimals)

    def scaled(self, cost: Cost | None) -> Weight:
        """Undoes `cost`."""
        if cost is None:
            return HARD
        numerator, denominator = cost.as_integer_ratio()  # Decimal's own arithmetic would round.
        return int(numerator * 10**self.decimals // denominator)

    def value(self, cost: Weight) -> Cost | None:
        """The user's objective at a scaled cost, or None for HARD."""
        if cost is HARD:
            return None
        maximised, offset = self.objective
        return in_file_units(offset - cost if maximised else offset + cost, self.decimals)

    def cost_at(self, value: Cost | None) -> Weight:
        """Undoes `value`."""
        if (scaled := self.scaled(value)) is HARD:
            return HARD
        maximised, offset = self.objective
        return offset - scaled if maximised else scaled - offset

    def enclosure(self, lower: Weight, upper: Weight) -> tuple[Cost | None, Cost | None]:
        """The bounds on the user's objective that follow from these on the scaled cost."""
        low, high = self.value(lower), self.value(upper)
        return (high, low) if self.objective.maximised else (low, high)
