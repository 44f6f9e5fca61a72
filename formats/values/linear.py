"""An integer program as its author states it. `translation.formula_of` makes a Formula of it."""

from collections.abc import Sequence

from formats.quick_typing import TYPE_CHECKING, NamedTuple, TypeAlias
from formats.values.literal import Literal
from formats.values.records import define, field
from formats.values.weight import HARD, Hard

if TYPE_CHECKING:
    from fractions import Fraction
else:  # `fractions` is slow to load, and most files have only whole numbers.
    Fraction = object

# Every Fraction here is a decimal: its denominator divides a power of ten.
Exact: TypeAlias = int | Fraction
ExactTerm: TypeAlias = tuple[Exact, int | Literal]
Bounds: TypeAlias = tuple[Exact | None, Exact | None]  # None stands for no bound on that side.


def quotient(dividend: Exact, divisor: int) -> Exact:
    """The divisor is a power of ten."""
    if divisor == 1:
        return dividend
    import fractions

    return fractions.Fraction(dividend, divisor)


class Constraint(NamedTuple):
    """`low <= the sum of the terms <= high`, wherever all the literals of `conditions` hold.

    A soft constraint costs its weight for each unit by which the sum misses. If `once` is set, it
    costs its weight however far the sum misses.
    """

    terms: Sequence[ExactTerm]
    low: Exact | None
    high: Exact | None
    label: str = ""
    line: int = 0
    conditions: Sequence[Literal] = ()
    weight: Exact | Hard = HARD
    once: bool = False
    is_reward: bool = False
    level: int = 0


class Disjunction(NamedTuple):
    """A clause."""

    literals: Sequence[Literal]
    weight: Exact | Hard = HARD
    label: str = ""
    is_reward: bool = False
    level: int = 0


class Goal(NamedTuple):
    """A part of the objective. Its coefficients may have either sign."""

    terms: Sequence[ExactTerm]
    constant: Exact = 0
    label: str = ""
    line: int = 0
    level: int = 0


@define
class LinearModel:
    """Integer variables, numbered from 1, with constraints and an objective.

    A variable that `bounds` does not list is Boolean. The objective is the sum of the goals. The
    costs of soft clauses and constraints are added to it, or taken from it if it is maximised.
    There may be further objectives, in order of priority. A `level` counts them from 0.
    """

    variables: int = 0
    bounds: dict[int, Bounds] = field(factory=dict)
    names: dict[int, str] = field(factory=dict)
    clauses: list[Disjunction] = field(factory=list)
    constraints: list[Constraint] = field(factory=list)
    goals: list[Goal] = field(factory=list)
    maximised: bool = False
    later_maximised: Sequence[bool] = ()  # The same for each level after the first.
    top: Exact | Hard = HARD  # The total cost must stay below this.


class ModelError(ValueError):
    """The model cannot be made a formula. `line` is that of the constraint or goal at fault."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.line = line
