"""What the formats of solution files share: their lines, their numbers and a model by name."""

import re
from array import array
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

from formats import limits
from formats.errors import excerpt
from formats.formulas.answers import Answer, Offer
from formats.formulas.models import is_in_range, resting_value
from formats.formulas.naming import decision_names, written_name
from formats.formulas.output_lines import Outcome
from formats.values.formula import Formula
from formats.values.numerals import parse_weight
from formats.values.weight import Cost, cost_text, in_file_units

Line: TypeAlias = tuple[int, bytes, bool]  # its number, its text, and whether a line end follows
# A value this near to an integer is read as that integer. It is Gurobi's default tolerance, which
# is the widest of the four solvers'.
INTEGRALITY = Fraction(1, 10**5)
RATIO = re.compile(r"(-?[0-9]{1,500})/([1-9][0-9]{0,500})")
CUT_SHORT = "the file is cut short"
QUOTED = 100  # The most characters of a name that a message quotes.


def decoded(text: bytes) -> str:
    """Decodes a line as the names of a formula are decoded, so that equal bytes match."""
    return text.strip(b" \t\x1a").decode(errors="backslashreplace")


def number_of(text: str, what: str) -> Cost:
    """Reads a decimal exactly. SCIP's exact mode writes one as a fraction."""
    if (found := RATIO.fullmatch(text)) and (exact := _decimal(Fraction(found[0]))) is not None:
        return exact
    word = text.encode()
    is_negative = word.startswith(b"-") and word[1:2] not in (b"-", b"+")
    digits, places = parse_weight(word[1:] if is_negative else word, what)
    return in_file_units(-digits if is_negative else digits, places)


class Statuses(NamedTuple):
    """How one solver words its statuses."""

    optimal: str
    # No formula's objective is unbounded, so "infeasible or unbounded" belongs here too.
    infeasible: tuple[str, ...]
    unbounded: str
    undecided: str  # A pattern for those that claim nothing, as after a time limit.


class Sheet:
    """A solution file that is being read. Each ValueError is a cause for the user.

    Iteration gives the lines that are not blank. A format's reader passes each value to `take`,
    and ends with `answer`.
    """

    def __init__(self, name: str, formula: Formula, lines: Iterable[Line]) -> None:
        self.name = name
        self.formula = formula
        self.line = 1
        self.has_line_end = True
        self.notes: list[str] = []
        self.values: dict[int, int] = {}
        self.outcome: Outcome | None = None
        self.is_unbounded = False
        self.printing_error: Fraction | None = Fraction(0)  # As `Answer` describes it.
        self.digits = 15  # The significant digits with which values are printed.
        self._lines = iter(lines)
        self._objective: tuple[Cost | None, int] = None, 0
        self._first_value_line = 0
        self._faults: list[str] = []
        self._rounded: list[tuple[Fraction, str]] = []
        self._blurred: list[str] = []

    def __iter__(self) -> Iterator[str]:
        for line, text, has_line_end in self._lines:
            self.line, self.has_line_end = line, has_line_end
            if statement := decoded(text):
                yield statement

    def next(self, expected: str) -> str:
        for text in self:
            return text
        raise ValueError(f"{CUT_SHORT}: it ends before {expected}")

    def expect(self, wanted: str) -> None:
        if (text := self.next(f"`{wanted}`")) != wanted:
            raise ValueError(f"expected `{wanted}`, found {excerpt(text)}")

    def require_line_end(self) -> None:
        if not self.has_line_end:
            raise ValueError(f"{CUT_SHORT}: its last line has no line end")

    def cause_of(self, error: ValueError) -> str:
        cause = str(error)
        is_explained = self.has_line_end or CUT_SHORT in cause
        return cause if is_explained else f"{cause}; the file may be cut short"

    @cached_property
    def names(self) -> dict[int, str]:
        return decision_names(self.formula)

    @cached_property
    def numbers(self) -> dict[str, int]:
        plain = {name: variable for variable, name in self.names.items()}
        return plain | {written_name(name): variable for name, variable in plain.items()}

    def take_status(self, status: str, known: Statuses) -> None:
        """An unknown status is an error, since passing over it could hide a claim."""
        quoted = excerpt(status, QUOTED)
        if status == known.optimal:
            self.outcome = Outcome.OPTIMUM
        elif status in known.infeasible:
            self.outcome = Outcome.UNSATISFIABLE
        elif status == known.unbounded:
            self.is_unbounded = True
        elif re.fullmatch(known.undecided, status):
            self.notes.append(f"the status {quoted} is no claim about the optimum")
        else:
            raise ValueError(f"{quoted} is none of this solver's statuses")

    def take_objective(self, text: str) -> None:
        if self._objective[1]:
            raise ValueError(f"line {self._objective[1]} has an objective too: give one solution")
        self._objective = number_of(text, "value of the objective"), self.line

    def take(self, name: str, text: str) -> None:
        """Takes a variable's value. One that no model can have is a fault of the answer."""
        quoted = excerpt(name, QUOTED)
        if (variable := self.numbers.get(name)) is None:
            raise ValueError(f"the formula has no variable {quoted}")
        if variable in self.values:
            raise ValueError(f"{quoted} is given twice")
        exact = Fraction(number_of(text, f"value for {quoted}"))
        value, (low, high) = round(exact), self._stated_range(variable)
        distance, said = abs(exact - value), f"{quoted} is {text}"
        is_open = (high if value > 0 else -low) == limits.UNBOUNDED
        if is_open and abs(value) > limits.VALUE_MAGNITUDE:
            raise ValueError(f"{said}, which is beyond the limit of {limits.VALUE_MAGNITUDE}")
        if distance > INTEGRALITY:
            self._faults.append(f"{said}, which is {cost_text(_decimal(distance))} from an integer")
        elif value < low:
            self._faults.append(f"{said}, which is {low - value} below its lower bound {low}")
        elif value > high:
            self._faults.append(f"{said}, which is {value - high} above its upper bound {high}")
        elif distance:
            self._rounded.append((distance, f"{said}, read as {value}"))
        elif abs(value) >= 10**self.digits:
            self._blurred.append(said)
        self.values[variable] = min(max(value, low), high)
        self._first_value_line = self._first_value_line or self.line

    def _stated_range(self, variable: int) -> tuple[int, int]:
        """Leaves out inferred bounds, since the row that implies one is the better evidence."""
        narrowed = self.formula.origin.narrowed if self.formula.origin else {}
        return narrowed.get(variable, self.formula.range_of(variable))

    def missing(self) -> list[int]:
        return [variable for variable in self.names if variable not in self.values]

    def require_all(self, advice: str = "") -> None:
        if missing := self.missing():
            name = excerpt(self.names[missing[0]], QUOTED)
            others = f" or {len(missing) - 1} more" if len(missing) > 1 else ""
            raise ValueError(
                f"there is no value for {name}{others}: {CUT_SHORT}, or is for another formula"
                + advice
            )

    def answer(self, has_model: bool, may_be_cut: bool = False) -> Answer:
        """Ends the reading. The variables that were not listed are 0."""
        offers, outcome = [self._offer()] if has_model else [], self.outcome
        return Answer(
            offers=offers,
            outcomes=[] if outcome is None else [outcome],
            optimal=offers if outcome is Outcome.OPTIMUM else [],
            is_solution_file=True,
            is_unbounded=self.is_unbounded,
            printing_error=self.printing_error,
            may_be_cut=may_be_cut,
            notes=[*self.notes, *self._notes_on_values()] if has_model else self.notes,
        )

    def _offer(self) -> Offer:
        for variable in self.missing():
            self.take(written_name(self.names[variable]), "0")
        variables = range(1, self.formula.variables + 1)
        model = [self.values.get(x, resting_value(self.formula, x)) for x in variables]
        # A value beyond an inferred bound misses a row, whatever the helpers are.
        can_hold = is_in_range(self.formula, model)
        helpers = [x for x in variables if x not in self.values] if can_hold else []
        more = f"; {len(self._faults) - 1} more values are not allowed either"
        return Offer(
            model=array("i", model),
            model_line=self._first_value_line or self.line,
            cost=self._objective[0],
            cost_line=self._objective[1],
            helpers=helpers,
            fault="".join(self._faults[:1]) + (more if len(self._faults) > 1 else ""),
        )

    def _notes_on_values(self) -> Iterator[str]:
        if self._rounded:
            count, (_, furthest) = len(self._rounded), max(self._rounded, key=lambda each: each[0])
            yield f"values rounded to the nearest integer: {count}; at the furthest, {furthest}"
        if self._blurred:
            yield (
                f"this format keeps {self.digits} digits, so the solver's own values may differ"
                f" from those that are judged: {self._blurred[0]}"
            )


def _decimal(number: Fraction) -> Cost | None:
    """The number as a decimal, or None if it is none."""
    powers = range(number.denominator.bit_length())
    places = next((each for each in powers if 10**each % number.denominator == 0), None)
    return None if places is None else in_file_units(int(number * 10**places), places)
