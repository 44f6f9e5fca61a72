"""What a check established, in the formula's own units."""

from collections.abc import Mapping
from enum import StrEnum

from formats.quick_typing import TYPE_CHECKING
from formats.values.records import field, frozen
from formats.values.weight import Cost

if TYPE_CHECKING:
    from formats.values.levels import Level
else:  # Few formulas have levels, but `typing.get_type_hints` must find the name.
    Level = object

NO_CONCLUSION = "the certificate ends here with no conclusion"
NOT_JUDGED = "NOT JUDGED: the proof was not read, so this does not say that it is wrong"
NO_FOREIGN_ROWS = "this proof format has only clauses, and the formula has linear constraints"


class Outcome(StrEnum):
    OPTIMUM = "optimum"
    UNSATISFIABLE = "unsatisfiable"
    BOUNDS = "bounds"
    REFUSED = "refused"


@frozen
class Refusal:
    """Why a certificate proves nothing. `step` is None where no step could be read."""

    file: str
    line: int
    step: str | None
    reason: str
    clauses: tuple[str, ...] = ()

    def __str__(self) -> str:
        step = f"{self.step}: " if self.step else ""
        return "\n  ".join([f"{self.file}:{self.line}: {step}{self.reason}", *self.clauses])


@frozen
class Reading:
    """The formula as it was read, which is what a verdict is about."""

    format: str
    variables: int
    hard_clauses: int
    soft_clauses: int
    hard_rows: int = 0
    soft_rows: int = 0
    maximised: bool = False


@frozen(kw_only=True)
class Verdict:
    """The result of checking a certificate.

    `lower` and `upper` are None where no finite bound is proved. `model` holds the value of
    variable i at index i - 1, and `falsified` the numbers of the soft input clauses that it
    falsifies. `checker` says which replay ran. `notes` qualify the outcome, and `warnings` come
    from reading the formula. Show both wherever the outcome is shown. `values` is the model by
    name, and None for a MaxSAT formula that names no variable. `judged` is false if the certificate
    was refused unread, as for its format, so that it may well be valid.

    Where the formula has objectives in order of priority, `levels` says what is verified of each.
    `lower`, `upper`, `cost` and `optimum` are then about the one cost that combines them.
    """

    outcome: Outcome
    lower: Cost | None = None
    upper: Cost | None = None
    model: tuple[int, ...] | None = field(default=None, repr=False)
    falsified: tuple[int, ...] = field(default=(), repr=False)
    refusal: Refusal | None = None
    checker: str = "reference"
    steps: int = 0
    notes: tuple[str, ...] = ()
    formula: Reading | None = None
    warnings: tuple[str, ...] = ()
    values: Mapping[str, int] | None = field(default=None, repr=False, eq=False)
    levels: tuple[Level, ...] = ()
    judged: bool = True

    @property
    def verified(self) -> bool:
        """Whether the certificate is valid. It may prove bounds only: see `optimum`."""
        return self.outcome is not Outcome.REFUSED

    @property
    def optimum(self) -> Cost | None:
        return self.upper if self.outcome is Outcome.OPTIMUM else None

    @property
    def cost(self) -> Cost | None:
        """The objective's value in `model`: the lower bound if it is maximised, else the upper."""
        return self.lower if self.formula and self.formula.maximised else self.upper

    def __bool__(self) -> bool:
        # So that `if check(...)` cannot pass on a refused certificate.
        return self.verified

    def _repr_html_(self) -> str:
        from checker.cli.notebook import verdict_html

        return verdict_html(self)
