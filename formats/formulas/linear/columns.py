"""The variables of an LP or MPS file, whose bounds and types are stated after they are used."""

from math import ceil

from formats.formulas.linear.reader import Reader, name_of, shown
from formats.values.linear import Exact
from formats.values.literal import Literal, boolean

# CPLEX, HiGHS and SCIP all take a number of this size or more to be infinite.
INFINITY = 10**20
USUAL_INFINITY = 10**30
INFINITY_WORDS = b"inf", b"infinity"


class Column:
    def __init__(self, name: bytes, line: int) -> None:
        self.name = name
        self.line = line  # where it first appears
        self.low: Exact | None = 0
        self.high: Exact | None = None
        self.is_integer = False


class Columns:
    """Variables are numbered from 1 in the order in which they first appear."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.numbers: dict[bytes, int] = {}
        self.all: list[Column] = []

    def __getitem__(self, variable: int) -> Column:
        return self.all[variable - 1]

    def add(self, name: bytes, line: int) -> int:
        self.all.append(Column(name, line))
        self.numbers[name] = len(self.all)
        return len(self.all)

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
                column = self[literal.variable]
                if column.low is None or column.high is None or column.low < 0 or column.high > 1:
                    cause = f"the indicator variable {shown(column.name)} is not binary"
                    raise self.reader.fault(constraint.line, cause)
        model.variables = len(self.all)
        for variable, column in enumerate(self.all, 1):
            model.names[variable] = name_of(column.name)
            if column.low != 0 or column.high != 1:
                model.bounds[variable] = column.low, column.high

    def _refuse_continuous(self, how_to_declare: str) -> None:
        """Lets a continuous variable pass only as a placeholder, which is as good as an integer.

        Writers use one to carry the objective's constant or to fill an empty row. They fix it by
        its bounds, or by an equation of its own.
        """
        continuous = [n for n, column in enumerate(self.all, 1) if not column.is_integer]
        if not continuous:
            return
        model = self.reader.model
        used = {subject for goal in model.goals for factor, subject in goal.terms if factor}
        shared: set[int | Literal] = set()
        fixed: set[int | Literal] = {
            n for n in continuous if self[n].low == self[n].high is not None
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
        for variable in continuous:
            low, high = self[variable].low, self[variable].high
            holds_integer = low is None or high is None or ceil(low) <= high
            if (
                not holds_integer
                or variable in shared
                or (variable in used and variable not in fixed)
            ):
                refused.append(self[variable])
        if refused:
            others = f", and so are {len(refused) - 1} more" if len(refused) > 2 else ""
            others = f", and so is {shown(refused[1].name)}" if len(refused) == 2 else others
            raise self.reader.fault(
                refused[0].line,
                f"the variable {shown(refused[0].name)} is continuous{others}, but maxcert"
                f" certifies only integer variables. If whole values will do, {how_to_declare}."
                " For finer steps, count it in a smaller unit",
            )
