"""Reads MPS, in its free form and in its form with fixed columns."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from formats.errors import FormatError
from formats.formulas.linear.columns import INFINITY, INFINITY_WORDS, Columns
from formats.formulas.linear.reader import DOS_END_MARK, NOT_LINEAR, Blocks, Reader, name_of, shown
from formats.formulas.linear.usual import has_term, read_mps_bounds, read_mps_entries
from formats.io.files import Source
from formats.values.formula import Formula
from formats.values.linear import Constraint, Exact, ExactTerm, Goal
from formats.values.literal import Literal

# The six fields of the fixed form lie between these pairs of offsets. The rest is blank.
FIXED_OFFSETS = 0, 1, 3, 4, 12, 14, 22, 24, 36, 39, 47, 49, 61, None
GLPK_HEADER = re.compile(rb"\* Class: +(MIP|LP)\s*$")
PULP_SENSE = re.compile(rb"\*SENSE:(Max|Min)imize\s*$")
SENSES = {b"MAX": True, b"MAXIMIZE": True, b"MAXIMISE": True}
SENSES |= {b"MIN": False, b"MINIMIZE": False, b"MINIMISE": False}
# These sections are refused, unless they are empty.
NOT_READ = {
    b"SOS": "special ordered sets (SOS)",
    b"SETS": "special ordered sets (SOS)",
    b"QUADOBJ": "quadratic terms",
    b"QMATRIX": "quadratic terms",
    b"QSECTION": "quadratic terms",
    b"QCMATRIX": "quadratic terms",
    b"CSECTION": "cones",
    b"USERCUTS": "user cuts",
    b"MODELCUTS": "user cuts",
    b"GENCONS": "general constraints",
    b"PWLOBJ": "piecewise-linear functions",
}
HEADERS_WITH_TEXT = b"OBJSENSE", b"OBJSENS", b"OBJNAME", b"QSECTION", b"QCMATRIX", b"CSECTION"
# For each type of bound: whether it sets the lower and the upper end, and makes an integer.
VALUE_BOUNDS = {
    b"LO": (True, False, False),
    b"UP": (False, True, False),
    b"FX": (True, True, False),
    b"LI": (True, False, True),
    b"UI": (False, True, True),
}
PLAIN_BOUNDS = {
    b"MI": (-INFINITY, None),
    b"PL": (None, INFINITY),
    b"FR": (-INFINITY, INFINITY),
    b"BV": (0, 1),
}


class _Row:
    def __init__(self, kind: bytes, line: int) -> None:
        self.kind = kind
        self.line = line
        self.terms: list[ExactTerm] = []
        self.side: Exact | None = None
        self.is_infinite = False
        self.range: Exact | None = None
        self.conditions: tuple[Literal, ...] = ()


def read_mps(source: Source, blocks: Blocks) -> Formula:
    """Reads the free form. The fixed form differs from it only where a name holds a space."""
    return _read_in_either_form(source, list(blocks)).finish()


def _read_in_either_form(source: Source, blocks: list[tuple[int, bytes]]) -> "_MpsReader":
    reader = _MpsReader(source, is_free=True)
    try:
        reader.read(iter(blocks))
    except FormatError as as_free:
        reader = _MpsReader(source, is_free=False)
        try:
            reader.read(iter(blocks))
        except FormatError as as_fixed:
            raise (as_fixed if as_fixed.line > as_free.line else as_free) from None
    return reader


def _fixed_fields(text: bytes) -> list[bytes]:
    """The fields that are not blank. A line that is out of its columns gives one, which is refused.

    A section's header begins in the first column, and is split at its spaces.
    """
    if not text[:1].isspace():
        return text.split()
    pieces = [text[start:end].strip() for start, end in pairwise(FIXED_OFFSETS)]
    return [text.strip()] if any(pieces[::2]) else [field for field in pieces[1::2] if field]


class _MpsReader(Reader):
    def __init__(self, source: Source, is_free: bool) -> None:
        super().__init__(source)
        self.is_free = is_free
        self.columns = Columns(self)
        self.rows: dict[bytes, _Row] = {}
        self.terms: dict[bytes, list[ExactTerm]] = {}  # the same lists as the rows have
        self.line = 1
        self.section = b""
        self.sets: dict[bytes, bytes] = {}  # the name of the one set in RHS, RANGES and BOUNDS
        self.among_integers = False
        self.low_lines: dict[int, int] = {}  # the first line that states each lower bound
        self.high_lines: dict[int, int] = {}
        self.maximised: bool | None = None
        self.pulp_line = 0  # that of PuLP's comment, if it says to maximise
        self.glpk_line = 0  # that of the comment which shows that GLPK wrote the file
        self.objective_name: bytes | None = None
        self.readers: dict[bytes, Callable[[list[bytes]], None]] = {
            b"OBJSENSE": self.read_sense,
            b"OBJSENS": self.read_sense,
            b"OBJNAME": self.read_objective_name,
            b"ROWS": self.read_row,
            b"LAZYCONS": self.read_row,
            b"COLUMNS": self.read_column,
            b"RHS": self.read_sides,
            b"RANGES": self.read_ranges,
            b"BOUNDS": self.read_bound,
            b"INDICATORS": self.read_indicator,
        }

    def refuse(self, cause: str) -> FormatError:
        return self.fault(self.line, cause)

    def read(self, blocks: Blocks) -> None:
        split = bytes.split if self.is_free else _fixed_fields
        read_fields: Callable[[list[bytes]], None] = self.refuse_fields
        for first_line, block in blocks:
            self.source.pulse()
            lines, index = block[:-1].split(b"\n"), 0
            while index < len(lines):
                if self.is_free and self.section in (b"COLUMNS", b"BOUNDS"):
                    index = self.read_usual_lines(lines, index, first_line)
                self.line, text = first_line + index, lines[index]
                index += 1
                if text[:1] == b"*":
                    self.note_comment(text)
                elif fields := split(text):
                    may_be_header = len(fields) == 1 or not text[:1].isspace() or not self.rows
                    if may_be_header and self.take_header(fields):
                        read_fields = self.readers.get(self.section, self.refuse_fields)
                    else:
                        read_fields(fields)
        if self.section != b"ENDATA":
            raise self.refuse("the file is cut short: it has no `ENDATA`")

    def read_usual_lines(self, lines: list[bytes], index: int, first_line: int) -> int:
        where = lines, index, first_line, self.columns
        if self.section == b"COLUMNS":
            return read_mps_entries(*where, self.terms, self.among_integers)
        return read_mps_bounds(
            *where, self.sets.get(b"BOUNDS", b""), self.low_lines, self.high_lines
        )

    def note_comment(self, text: bytes) -> None:
        if not self.rows and (sense := PULP_SENSE.match(text)) and sense[1] == b"Max":
            self.pulp_line = self.line
        if not self.rows and GLPK_HEADER.match(text):
            self.glpk_line = self.line

    def take_header(self, fields: list[bytes]) -> bool:
        word = fields[0].upper().removesuffix(DOS_END_MARK)
        if self.section == b"ENDATA":
            return fields == [DOS_END_MARK]
        is_name = word == b"NAME" and not self.rows
        is_known = word in self.readers or word in NOT_READ or word == b"ENDATA"
        if not (is_name or (is_known and len(fields) <= 1 + 3 * (word in HEADERS_WITH_TEXT))):
            return False
        if self.among_integers:
            text = "the last 'INTORG' marker has no 'INTEND', so all columns after it are integers"
            self.warn("marker", self.line, text)
        self.section = word
        if len(fields) > 1 and word in self.readers:
            self.readers[word](fields[1:])
        return True

    def refuse_fields(self, fields: list[bytes]) -> None:
        if self.section in NOT_READ:
            raise self.refuse(f"{NOT_READ[self.section]} are not read: {NOT_LINEAR}")
        wanted = "nothing after `ENDATA`" if self.section == b"ENDATA" else "a section"
        raise self.refuse(f"expected {wanted}, found {shown(fields[0])}")

    def malformed(self, fields: list[bytes], form: str) -> FormatError:
        found = shown(b" ".join(fields))
        section = " or a known section" if len(fields) == 1 else ""
        return self.refuse(f"in {self.section.decode()}, expected `{form}`{section}, found {found}")

    def read_sense(self, fields: list[bytes]) -> None:
        if len(fields) != 1 or fields[0].upper() not in SENSES:
            raise self.malformed(fields, "MAX` or `MIN")
        if self.maximised is not None:
            raise self.refuse("the objective's sense is stated twice")
        self.maximised = SENSES[fields[0].upper()]

    def read_objective_name(self, fields: list[bytes]) -> None:
        if len(fields) != 1 or self.objective_name is not None:
            raise self.malformed(fields, "ROW")
        self.objective_name = fields[0]

    def read_row(self, fields: list[bytes]) -> None:
        kind = fields[0].upper()
        if kind == b"N" and len(fields) == 6:
            raise self.refuse("several objectives are not read: keep one, or add them up")
        if len(fields) != 2 or kind not in (b"N", b"L", b"G", b"E"):
            raise self.malformed(fields, "N|L|G|E ROW")
        if fields[1] in self.rows:
            raise self.refuse(f"there is already a row named {shown(fields[1])}")
        row = self.rows[fields[1]] = _Row(kind, self.line)
        self.terms[fields[1]] = row.terms

    def row(self, name: bytes) -> _Row:
        if name not in self.rows:
            raise self.refuse(f"the row {shown(name)} is not declared in ROWS")
        return self.rows[name]

    def read_column(self, fields: list[bytes]) -> None:
        if len(fields) != 3:
            if len(fields) > 3 and fields[3].startswith(b"$") and fields[3] not in self.rows:
                fields = fields[:3]  # The rest is a comment.
            elif len(fields) != 5 and b"'MARKER'" not in fields:
                raise self.malformed(fields, "COLUMN ROW VALUE [ROW VALUE]")
        if b"'MARKER'" in fields:
            return self.read_marker(fields)
        columns, is_integer = self.columns, self.among_integers
        variable = columns.numbers.get(fields[0])
        if variable is None:
            variable = columns.add(fields[0], self.line, is_integer)
        elif variable != len(columns.names) or (variable in columns.integers) != is_integer:
            raise self.refuse(f"the lines of the column {shown(fields[0])} are not together")
        for place in range(1, len(fields), 2):
            terms = self.row(fields[place]).terms
            if has_term(terms, variable):
                cause = f"{shown(fields[0])} has two coefficients in the row {shown(fields[place])}"
                raise self.refuse(cause)
            terms.append((self.number(fields[place + 1], self.line), variable))

    def read_marker(self, fields: list[bytes]) -> None:
        if fields[-1].startswith(b"'SOS"):
            raise self.refuse(f"special ordered sets (SOS) are not read: {NOT_LINEAR}")
        wanted = b"'INTEND'" if self.among_integers else b"'INTORG'"
        if len(fields) > 3 or fields[-2:] != [b"'MARKER'", wanted]:
            raise self.malformed(fields, f"NAME 'MARKER' {wanted.decode()}")
        self.among_integers = not self.among_integers

    def check_set(self, name: bytes) -> None:
        if self.sets.setdefault(self.section, name) != name:
            cause = f"{self.section.decode()} has a second set, and programs differ on which counts"
            raise self.refuse(f"{cause}: give all its lines one name")

    def pairs(self, fields: list[bytes]) -> Iterator[tuple[bytes, bytes]]:
        """The rows and values in a line of RHS or RANGES, whose set need not be named."""
        if not 2 <= len(fields) <= 5:
            raise self.malformed(fields, "SET ROW VALUE [ROW VALUE]")
        first = len(fields) % 2
        self.row(fields[first])
        self.check_set(fields[0] if first else b"")
        return zip(fields[first::2], fields[first + 1 :: 2], strict=True)

    def value(self, word: bytes) -> Exact:
        if word in self.numbers:
            return self.numbers[word]
        if _is_infinite(word):
            return -INFINITY if word.startswith(b"-") else INFINITY
        return self.number(word, self.line)

    def read_sides(self, fields: list[bytes]) -> None:
        for name, word in self.pairs(fields):
            row = self.row(name)
            if row.side is not None:
                raise self.refuse(f"the row {shown(name)} has two right-hand sides")
            row.side, row.is_infinite = self.value(word), _is_infinite(word)
            if row.is_infinite and row.kind != (b"L" if row.side > 0 else b"G"):
                raise self.refuse("no sum reaches this infinite right-hand side")
            if not row.is_infinite and row.kind != b"N":
                self.columns.check_side(row.side, self.line)

    def read_ranges(self, fields: list[bytes]) -> None:
        for name, word in self.pairs(fields):
            row = self.row(name)
            if row.range is not None or row.kind == b"N":
                raise self.refuse(f"the row {shown(name)} is of type N, or already has a range")
            row.range = self.number(word, self.line)
            self.columns.check_side(row.range, self.line)

    def read_bound(self, fields: list[bytes]) -> None:
        kind, known = fields[0].upper(), self.columns.numbers
        low: Exact | None
        high: Exact | None
        if kind in (b"SC", b"SI"):
            raise self.refuse(f"semi-continuous variables are not read: {NOT_LINEAR}")
        if kind in VALUE_BOUNDS and len(fields) in (3, 4):
            names, value = fields[1:-1], self.value(fields[-1])
            sets_low, sets_high, is_integer = VALUE_BOUNDS[kind]
            low, high = value if sets_low else None, value if sets_high else None
        elif kind in PLAIN_BOUNDS and len(fields) in (2, 3, 4):
            # Some programs write a value here too. It means nothing.
            names, (low, high), is_integer = fields[1:], PLAIN_BOUNDS[kind], kind == b"BV"
            if len(names) == 3 or (len(names) == 2 and names[0] in known and names[1] not in known):
                self.value(names.pop())
        else:
            raise self.malformed(fields, "UP|LO|FX|LI|UI|MI|PL|FR|BV SET COLUMN [VALUE]")
        self.check_set(names[0] if len(names) == 2 else b"")
        if names[-1] not in known:
            cause = f"the column {shown(names[-1])} is not in COLUMNS"
            if len(names) == 1:
                raise self.refuse(cause)
            self.warn("unused", self.line, f"{cause}, and is read as a variable that nothing uses")
            self.columns.add(names[-1], self.line)
        variable = known[names[-1]]
        if is_integer:
            self.columns.integers.add(variable)
        if low is not None:
            self.set_bound(variable, False, low)
        if high is not None:
            self.set_bound(variable, True, high)

    def set_bound(self, variable: int, is_upper: bool, value: Exact) -> None:
        bound = self.columns.bound(value, is_upper, self.line)
        bounds = self.columns.highs if is_upper else self.columns.lows
        earlier = (self.high_lines if is_upper else self.low_lines).setdefault(variable, self.line)
        if earlier != self.line and bound != bounds[variable]:
            name, side = self.columns.shown(variable), "upper" if is_upper else "lower"
            cause = f"line {earlier} gives {name} another {side} bound"
            raise self.refuse(f"{cause}, and programs differ on which counts")
        bounds[variable] = bound

    def read_indicator(self, fields: list[bytes]) -> None:
        if len(fields) != 4 or fields[0].upper() != b"IF":
            raise self.malformed(fields, "IF ROW COLUMN 0|1")
        row, variable = self.row(fields[1]), self.columns.numbers.get(fields[2])
        if variable is None:
            raise self.refuse(f"the column {shown(fields[2])} is not in COLUMNS")
        if row.conditions or row.kind == b"N":
            raise self.refuse(f"the row {shown(fields[1])} is of type N, or has two indicators")
        value = self.number(fields[3], self.line)
        row.conditions = (self.columns.condition(variable, value, self.line),)

    def finish(self) -> Formula:
        self.add_objective()
        for name, row in self.rows.items():
            if row.kind != b"N":
                low, high = self.sides_of(row)
                self.model.constraints.append(
                    Constraint(row.terms, low, high, name_of(name), row.line, row.conditions)
                )
        self.settle_bounds()
        self.columns.finish("put its column between 'INTORG' and 'INTEND' markers")
        return self.formula("MPS")

    def add_objective(self) -> None:
        free = [name for name, row in self.rows.items() if row.kind == b"N"]
        if self.objective_name is not None and self.objective_name not in free:
            raise self.fault(1, f"OBJNAME names {shown(self.objective_name)}, which is no N row")
        if free:
            name = self.objective_name or free[0]
            row = self.rows[name]
            constant = (row.side or 0) * (1 if self.glpk_line else -1)
            self.model.goals.append(Goal(row.terms, constant, name_of(name), row.line))
            if self.glpk_line and constant:
                text = "the objective's right-hand side is read as its constant, as GLPK means it"
                self.warn("constant", self.glpk_line, f"{text}, but other programs negate it")
            if self.glpk_line and row.terms and self.maximised is None:
                text = "the objective is minimised, but GLPK does not record a maximisation"
                self.warn("sense", self.glpk_line, f"{text}: an OBJSENSE section would settle it")
        self.model.maximised = bool(self.pulp_line if self.maximised is None else self.maximised)
        if self.pulp_line and self.maximised is None:
            text = "the objective is maximised, as PuLP's comment says, but other programs minimise"
            self.warn("sense", self.pulp_line, f"{text}: an OBJSENSE section would settle it")
        elif self.pulp_line and not self.maximised:
            text = "the objective is minimised, as OBJSENSE says, despite this comment"
            self.warn("sense", self.pulp_line, text)

    def sides_of(self, row: _Row) -> tuple[Exact | None, Exact | None]:
        side = None if row.is_infinite else row.side or 0
        if row.range is None:
            return None if row.kind == b"L" else side, None if row.kind == b"G" else side
        if side is None:
            raise self.fault(row.line, "this row has a range, and an infinite right-hand side")
        width = max(row.range, -row.range)
        if row.kind == b"L" or (row.kind == b"E" and row.range < 0):
            return side - width, side
        return side, side + width

    def settle_bounds(self) -> None:
        """Applies the two defaults on which programs differ."""
        columns = self.columns
        unbounded = columns.integers.difference(self.low_lines, self.high_lines)
        negative = [n for n, high in columns.highs.items() if high is not None and high < 0]
        negative = [n for n in negative if n not in self.low_lines]
        columns.highs |= dict.fromkeys(unbounded, 1)
        columns.lows |= dict.fromkeys(negative, None)
        if first := min(unbounded, default=0):
            self.warn(
                "no bound",
                columns.lines[first - 1],
                f"the integer column {columns.shown(first)} has no bound, so it and any other"
                " such is read as 0 or 1, as in HiGHS and SCIP. Some programs, such as PuLP,"
                " give it no upper bound",
            )
        if first := min(negative, default=0):
            self.warn(
                "negative",
                self.high_lines[first],
                f"{columns.shown(first)} has a negative upper bound and no lower one, so it is"
                " read as unbounded below, as in CPLEX. HiGHS and SCIP keep the lower bound 0",
            )


def _is_infinite(word: bytes) -> bool:
    return word.lstrip(b"+-").lower() in INFINITY_WORDS
