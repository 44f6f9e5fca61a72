"""Reads CNF, both kinds of WCNF, and rcnf: the header, then what it says about the clauses."""

from collections.abc import Iterator
from itertools import chain, islice, pairwise

from formats import limits
from formats.errors import FormatError, excerpt
from formats.formulas.other_formats import DIALECTS, NOT_READ
from formats.formulas.scanner import ClauseScanner, fields_of
from formats.io.files import Source, suffix_of
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.numerals import Fixed, check_range, parse_integer, parse_weight
from formats.values.records import evolve, frozen
from formats.values.weight import HARD

HEADER_FORMS = {
    b"cnf": "p cnf VARIABLES CLAUSES",
    b"wcnf": "p wcnf VARIABLES CLAUSES [TOP]",
    b"rcnf": "p rcnf VARIABLES CLAUSES VALUES [ROWS]",
}
# At most this many clauses are examined to tell whether a file with no header may be a CNF.
CLAUSES_JUDGED = 10_000
FORMAT_NAMES = {b"cnf": "CNF", b"wcnf": "WCNF", b"rcnf": "rcnf"}
HEADERLESS = "with no `p` header, each clause begins with its weight or `h`"


@frozen
class Header:
    line: int
    kind: bytes
    variables: int
    clauses: int
    top: Fixed | None = None
    default_range: tuple[int, int] = BOOLEAN_RANGE
    rows: int | None = None


def read_dimacs(source: Source, blocks: Iterator[tuple[int, bytes]], stated: int | None) -> Formula:
    """Reads a formula from `blocks`, which begin at the first word outside comments.

    `stated` is the number of clauses that a comment announced, if one did.
    """
    line, block = next(blocks, (1, b""))
    header = None
    if block.startswith((b"p", b"P")):
        text, _, block = block.partition(b"\n")
        try:
            header = _parse_header(line, text)
        except ValueError as error:
            raise FormatError(source.name, line, str(error)) from None
        line += 1
    return _Reader(source, header, stated).read(chain([(line, block)], blocks))


def _parse_header(line: int, text: bytes) -> Header:
    fields = fields_of(text)
    kind = fields[1].lower() if len(fields) > 1 else b""
    if fields[0].lower() != b"p" or kind not in HEADER_FORMS:
        dialect = f"this is {DIALECTS[kind]}, which is {NOT_READ}: " if kind in DIALECTS else ""
        expected = "expected `p cnf`, `p wcnf` or `p rcnf`"
        raise ValueError(f"unknown header {excerpt(text)}: {dialect}{expected}")
    if kind == b"cnf" and fields[4:] == [b"0"]:
        fields.pop()
    if len(fields) not in {b"cnf": (4,), b"wcnf": (4, 5), b"rcnf": (5, 6)}[kind]:
        raise ValueError(f"expected the header `{HEADER_FORMS[kind]}`, found {excerpt(text)}")
    variables = parse_integer(fields[2], "the number of variables")
    clauses = parse_integer(fields[3], "the number of clauses")
    if min(variables, clauses) < 0:
        raise ValueError(f"the header {excerpt(text)} has a negative count")
    if kind == b"rcnf":
        values = parse_integer(fields[4], "the number of values")
        check_range(1, values)
        rows = parse_integer(fields[5], "the number of rows") if fields[5:] else None
        return Header(line, kind, variables, clauses, default_range=(1, values), rows=rows)
    top = parse_weight(fields[4], "top weight") if fields[4:] else None
    return Header(line, kind, variables, clauses, top)


class _Reader:
    def __init__(self, source: Source, header: Header | None, stated: int | None) -> None:
        self.source = source
        self.name = source.name
        self.stated = stated
        self.header = header
        kind = header.kind if header else b"wcnf"
        self.scanner = ClauseScanner(
            kind != b"cnf", kind == b"rcnf", header.top if header else None, source.pulse
        )
        self.warnings: list[str] = []

    def read(self, blocks: Iterator[tuple[int, bytes]]) -> Formula:
        scanner = self.scanner
        try:
            for line, block in blocks:
                scanner.scan(line, block)
            statements = None
            if scanner.statements:
                from formats.formulas.linear.rcnf import Statements

                statements = Statements(self.source, scanner.statements)
            self.check_rows()
            if scanner.open_line:
                self.close_last_clause()
            self.check_line_breaks()
            self.check_clause_count()
            self.check_top()
            fields = scanner.store.finish(
                variables=self.count_variables(statements.largest_variable if statements else 0),
                default_range=self.header.default_range if self.header else BOOLEAN_RANGE,
                ranges=scanner.ranges,
                name=self.name,
                remarks=scanner.remarks,
                format=FORMAT_NAMES[self.header.kind] if self.header else "WCNF",
            )
            formula = statements.added_to(Formula(**fields)) if statements else Formula(**fields)
        except ValueError as error:
            cause = str(error)
            if not self.header and "weight" in cause:
                cause += f" ({HEADERLESS})"
            raise FormatError(self.name, scanner.tokens.line, cause) from None
        if not self.header and self.stated is None and len(formula):
            self.check_lack_of_header(formula)
        return evolve(formula, warnings=tuple(self.warnings))

    def warn(self, line: int, text: str) -> None:
        self.warnings.append(f"{self.name}:{line}: {text}")

    def missing_clauses(self) -> int | None:
        """How many more clauses the header promises than were read."""
        return self.header.clauses - self.scanner.store.clauses if self.header else None

    def check_rows(self) -> None:
        """A header that counts the rows is held to both of its counts."""
        scanner, header = self.scanner, self.header
        if header is None:
            return
        if header.rows is not None:
            missing = max(header.clauses - scanner.store.clauses, header.rows - scanner.rows)
            if missing > 0:
                cause = "the file is cut short: it has fewer clauses or rows than its header says"
                raise FormatError(self.name, self.source.last_line, cause)
        if scanner.rows != (header.rows or 0):
            text = f"the header says {header.rows or 0} rows, but there are {scanner.rows}"
            self.warn(header.line, f"{text}: it is `{HEADER_FORMS[b'rcnf']}`")
        if scanner.wide_range and not scanner.rows:
            line, fault = scanner.wide_range
            raise FormatError(self.name, line, f"{fault}, for a formula with no rows")

    def close_last_clause(self) -> None:
        line = self.scanner.last_line
        if not self.scanner.open_literals:
            cause = "the last clause is a weight with no literal or closing 0: is it cut short?"
            raise FormatError(self.name, line, cause)
        if not self.has_evidence_of_clauses():
            cause = f"this is {NOT_READ}: it has no header, and its lines have no closing 0"
            raise FormatError(self.name, self.scanner.first_break or line, cause)
        self.scanner.end_clause()
        missing = self.missing_clauses()
        if missing and missing > self.scanner.doubtful_breaks:
            cause = f"the file is cut short: it ends inside a clause, {missing} before the last"
            raise FormatError(self.name, line, cause)
        self.warn(line, "the last clause has no closing 0: check that the file is whole")

    def has_evidence_of_clauses(self) -> bool:
        """Whether a file that ends inside a clause shows other signs of being a formula.

        Without this test, any table of numbers would pass for clauses that lack their closing 0.
        """
        scanner, named = self.scanner, suffix_of(self.name) == "wcnf"
        if self.header or scanner.weight is HARD:
            return True
        if scanner.doubtful_breaks:
            return named and scanner.store.clauses > 0
        return named or scanner.store.clauses > 0

    def check_line_breaks(self) -> None:
        """A clause over two lines looks like two clauses with a 0 lost. The header decides."""
        scanner, missing = self.scanner, self.missing_clauses()
        if missing and 0 < missing <= scanner.doubtful_breaks:
            cause = (
                f"this line has no closing 0, and the file has {missing} fewer clauses than its"
                " header says: add each lost 0, or correct the header if clauses span lines"
            )
            raise FormatError(self.name, scanner.first_break, cause)
        if scanner.lone_zero_line:
            text = "the last 0 here is read as the weight of the clause on the next line"
            self.warn(scanner.lone_zero_line, text)
        elif scanner.doubtful_breaks and missing != 0:
            text = "this line has no closing 0, so its clause goes on in the next line"
            self.warn(scanner.first_break, text)

    def check_clause_count(self) -> None:
        found = self.scanner.store.clauses
        if self.header is None:
            if self.stated is not None and found < self.stated:
                text = f"a comment says {self.stated} clauses, but there are {found}"
                self.warn(1, f"{text}: check that the file is whole")
        elif found != self.header.clauses:
            ends_empty = self.header.kind == b"cnf" and not self.scanner.open_literals
            if ends_empty and found - 1 == self.header.clauses > 0:
                cause = (
                    "this 0 would be an empty clause beyond the header's count:"
                    " remove it, or count it in the header"
                )
                raise FormatError(self.name, self.scanner.last_line, cause)
            text = f"the header says {self.header.clauses} clauses, but there are {found}"
            self.warn(self.header.line, text)

    def check_top(self) -> None:
        if self.header and self.header.top == (0, 0):
            self.warn(self.header.line, "the top weight is 0, so every clause is hard")
        elif self.scanner.above_top_line:
            text = "this weight exceeds the header's top, so its clause is hard: is the top stale?"
            self.warn(self.scanner.above_top_line, text)

    def check_lack_of_header(self, formula: Formula) -> None:
        suffix = suffix_of(self.name)
        if suffix not in ("", "wcnf"):
            self.warn(1, f"read as WCNF despite its name: {HEADERLESS}")
        elif _passes_for_cnf(formula, suffix == "wcnf"):
            self.warn(1, f"read as WCNF, but it may be a CNF that lost its header: {HEADERLESS}")

    def count_variables(self, in_rows: int) -> int:
        in_ranges = max(self.scanner.ranges, default=0)
        used = max(self.scanner.store.largest_variable, in_ranges, in_rows)
        if self.header is None:
            return used
        promised = self.header.variables
        if used <= promised <= min(used + limits.UNUSED_VARIABLES, limits.VARIABLE_INDEX):
            return promised
        text = f"the header says {promised} variables, but the highest used is {used}"
        self.warn(self.header.line, text)
        return used


def _passes_for_cnf(formula: Formula, named_wcnf: bool) -> bool:
    """Whether a file that was read as WCNF may be a CNF that lost its header.

    Each weight must then be a possible further variable of its clause, and the weights must not all
    be equal. If the file is named .wcnf, there must also be a weight with no literals, which is how
    a CNF's unit clause would read.
    """
    has_empty_clause = False
    clauses = zip(formula.weights, pairwise(formula.starts), strict=True)
    if formula.decimals or formula.weights.count(formula.weights[0]) == len(formula):
        return False
    for weight, (start, end) in islice(clauses, CLAUSES_JUDGED):
        if weight is HARD or not 0 < weight <= formula.variables:
            return False
        if weight in map(abs, formula.signed[start:end]):
            return False
        has_empty_clause |= start == end
    return has_empty_clause or (len(formula) > 2 and not named_wcnf)
