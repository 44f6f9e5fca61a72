"""Recognises the rows that are clauses in disguise, such as `x + y - z >= 0` on Booleans."""

from collections.abc import Callable

from certify.engines.common.rows.normal import NormalRow, normal_form
from formats.limits import UNBOUNDED
from formats.quick_typing import TypeAlias
from formats.values.formula import Formula
from formats.values.literal import Literal
from formats.values.row import Row
from formats.values.weight import HARD

ROWS_PER_POLL = 4096  # How many rows are read between two checks for a stop.

Literals: TypeAlias = tuple[Literal, ...]


class NotAClause(Exception):
    """The row with this number is no clause in disguise."""

    def __init__(self, number: int) -> None:
        super().__init__(f"row {number} is not a clause")
        self.number = number


def disguised_clauses(
    formula: Formula, poll: Callable[[], None] = lambda: None
) -> dict[int, Literals]:
    """The clause that each row stands for, by the row's number. Raises NotAClause if one has none.

    Rows that weigh nothing or always hold are left out.
    """
    clauses = {}
    known: dict[int, Literal] = {}
    for number, (row, weight, _) in enumerate(formula.rows, len(formula) + 1):
        if number % ROWS_PER_POLL == 0:
            poll()
        if weight != 0:
            clause = as_clause(row, formula, weight is not HARD, known)
            if clause is None:
                raise NotAClause(number)
            if not isinstance(clause, bool):
                clauses[number] = clause
    return clauses


def as_clause(
    row: Row, formula: Formula, soft: bool = False, known: dict[int, Literal] | None = None
) -> Literals | bool | None:
    """The clause that holds exactly where the row does, True if it always holds, or else None.

    The clause follows by `learn` with the row as its only hint. A `soft` row is a clause only if
    its shortfall is never above 1, since it would otherwise cost more than its weight. `known` has
    the literals made so far for the bits of this formula's rows, which many clauses can share.
    """
    normal = normal_form(row, formula)
    bits, ramps, degree = normal
    # Each term is measured from its least value, and then they must add up to `degree`.
    for ramp in ramps:
        if ramp.is_bottomless:
            return None if soft else _as_bound(normal)
        degree -= ramp.at(ramp.low)
    if degree <= 0:
        return True
    if soft and degree > 1:
        return None
    # A literal says that one term reaches the degree alone. The row is the clause of those
    # literals if the terms cannot reach it together while all the literals are false.
    together, literals, ranges = 0, [], formula.ranges
    known = {} if known is None else known
    for bit, coefficient in bits.items():
        if coefficient < degree:
            together += coefficient
            continue
        literal = known.get(bit)
        if literal is None:
            bound = ranges.get(abs(bit), formula.default_range)[bit > 0]
            # Calling the class would take several times as long, on files of a million variables.
            literal = known[bit] = tuple.__new__(Literal, (abs(bit), bit > 0, bound))
        literals.append(literal)
    for ramp in ramps:
        least = ramp.at(ramp.low)
        enough = ramp.first_reaching(least + degree)
        if ramp.is_topless and enough >= UNBOUNDED:
            return None
        together += ramp.at(enough - 1) - least
        if enough <= ramp.high:
            literals.append(ramp.literal(enough))
    return tuple(literals) if together < degree else None


def _as_bound(normal: NormalRow) -> Literals | None:
    """A term with no least value can outweigh all others, so it makes a clause only by itself."""
    ramp, *others = normal.ramps
    if others or normal.bits:
        return None
    enough = ramp.first_reaching(normal.bound)
    if enough == -UNBOUNDED or (ramp.is_topless and enough >= UNBOUNDED):
        return None
    return (ramp.literal(enough),) if enough <= ramp.high else ()
