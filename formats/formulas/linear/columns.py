"""The variables of an LP or MPS file, whose bounds and types are stated after they are used."""

from math import ceil

from formats.formulas.linear.reader import Reader, numbered_names, shown
from formats.values.linear import Bounds, Exact
from formats.values.literal import Literal, boolean

# CPLEX, HiGHS and SCIP all take a number of this size or more to be infinite.
INFINITY = 10**20
USUAL_INFINITY = 10**30
INFINITY_WORDS = b"inf", b"infinity"


class Columns:
    """Variables are numbered from 1 in the order in which they first appear."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.numbers: dict[bytes, int] = {}
        self.names: list[bytes] = []
        self.lines: list[int] = []  # where each variable first appears
        self.integers: set[int] = set()
        self.lows: dict[int, Exact | None] = {}  # Any other variable has the lower bound 0,
        self.highs: dict[int, Exact | None] = {}  # and no upper bound.

    def add(self, name: bytes, line: int, is_integer: bool = False) -> int:
        self.names.append(name)
        self.lines.append(line)
        variable = self.numbers[name] = len(self.names)
        if is_integer:
            self.integers.add(variable)
        return variable

    def bounds_of(self, variable: int) -> Bounds:
        return self.lows.get(variable, 0), self.highs.get(variable)

    def shown(self, variable: int) -> str:
        return shown(self.names[variable - 1])

    def bound(self, value: Exact, is_upper: bool, line: int) -> Exact | None:
        """A variable's bound as it is meant: None if it is infinite."""
        if -INFINITY < value < INFINITY:
            return value
        if (value > 0) != is_upper:
            cause = "a bound of 1e20 or more is infinite, and no value reaches this one"
            raise self.reader.fault(line, cause)
        if INFINITY < max(value, -value) < USUAL_INFINITY:
            text = "this bound is read as infinite, as is any of 1e20 or more"
            self.reader.warn("infinite bound", line, f"{text}: a constraint can state it exactly")
        return None

    def check_side(self, value: Exact, line: int) -> None:
        """A right-hand side is exact however large it is, since coefficients may be as large."""
        if not -INFINITY < value < INFINITY:
            text = "this right-hand side is read exactly, but other programs take it to be infinite"
            self.reader.warn("infinite side", line, text)

    def condition(self, variable: int, value: Exact, line: int) -> Literal:
        """The literal under which an indicator constraint applies."""
        if value not in (0, 1):
            raise self.reader.fault(line, "an indicator's value must be 0 or 1")
        return boolean(variable if value else -variable)

    def finish(self, how_to_declare: str) -> None:
        """Puts the variables in the reader's model, once its constraints and goals are there."""
        model = self.reader.model
        self._refuse_continuous(how_to_declare)
        for constraint in model.constraints:
            for literal in constraint.conditions:
                low, high = self.bounds_of(literal.variable)
                if low is None or high is None or low < 0 or high > 1:
                    cause = f"the indicator variable {self.shown(literal.variable)} is not binary"
                    raise self.reader.fault(constraint.line, cause)
        model.variables, model.names = len(self.names), numbered_names(self.names)
        for variable in range(1, model.variables + 1):
            if self.highs.get(variable) != 1 or self.lows.get(variable, 0) != 0:
                model.bounds[variable] = self.bounds_of(variable)

    def _refuse_continuous(self, how_to_declare: str) -> None:
        """Lets a continuous variable pass only as a placeholder, which is as good as an integer.

        Writers use one to carry the objective's constant or to fill an empty row. They fix it by
        its bounds, or by an equation of its own.
        """
        if len(self.integers) == len(self.names):
            return
        numbers = range(1, len(self.names) + 1)
        continuous = {n: self.bounds_of(n) for n in numbers if n not in self.integers}
        model = self.reader.model
        used = {subject for goal in model.goals for factor, subject in goal.terms if factor}
        shared: set[int | Literal] = set()
        fixed: set[int | Literal] = {
            n for n, (low, high) in continuous.items() if low == high is not None
        }
        for constraint in model.constraints:
            if len(constraint.terms) == 1 and not constraint.conditions:
                factor, subject = constraint.terms[0]
                side = constraint.low
                if factor and side is not None and side == constraint.high and side % factor == 0:
                    fixed.add(subject)
            subjects = {subject for factor, subject in constraint.terms if factor}
            used |= subjects
            shared.update(subjects if len(subjects) > 1 else ())
            shared.update(literal.variable for literal in constraint.conditions)
        refused = []
        for variable, (low, high) in continuous.items():
            holds_integer = low is None or high is None or ceil(low) <= high
            if (
                not holds_integer
                or variable in shared
                or (variable in used and variable not in fixed)
            ):
                refused.append(variable)
        if refused:
            others = f", and so are {len(refused) - 1} more" if len(refused) > 2 else ""
            others = f", and so is {self.shown(refused[1])}" if len(refused) == 2 else others
            raise self.reader.fault(
                self.lines[refused[0] - 1],
                f"the variable {self.shown(refused[0])} is continuous{others}, but maxcert"
                f" certifies only integer variables. If whole values will do, {how_to_declare}."
                " For finer steps, count it in a smaller unit",
            )
