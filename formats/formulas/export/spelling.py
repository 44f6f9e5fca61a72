"""Spells a formula's integer program as OPB, LP or MPS."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from formats.formulas.export.program import Inequality, Linear, Program
from formats.formulas.linear.lp import SECTION_OPENINGS
from formats.limits import UNBOUNDED
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.text import printable
from formats.values.weight import cost_text, in_file_units

LINE_WIDTH = 100  # Some readers of LP cannot take long lines.
NAME_LENGTH = 200  # CPLEX allows 255 bytes, and a name may need a suffix.
NOT_IN_NAMES = re.compile(r"[^\w!#%&(),.?@{}|~]")
# Readers would take these for a number, or for a word of the format.
MISLEADING_NAME = re.compile(r"(?i)[0-9.]|e[0-9]*$|inf|nan|(free|name|rhs|bnd|objsense)$")


def opb_lines(formula: Formula) -> Iterator[str]:
    """Variable N is `xN`. Raises ValueError at once if OPB cannot hold the formula."""
    if not formula.is_boolean:
        raise ValueError("OPB has only variables that are 0 or 1: write LP or rcnf")
    program = Program(formula, only_booleans=True)
    if any(a % 10**formula.decimals for a in (program.constant, *program.objective.values())):
        raise ValueError("OPB has no decimals in its objective: write LP or rcnf")
    return _opb_lines(program)


def _opb_lines(program: Program) -> Iterator[str]:
    formula, constraints = program.formula, program.constraints
    yield f"* #variable= {len(program.ranges)} #constraint= {len(constraints)}\n"
    for variable, name in program.names.variables.items():
        if name != f"x{variable}":
            yield f"* x{variable}: {printable(name)}\n"
    unit, maximised = 10**formula.decimals, formula.objective.maximised
    objective = {x: coefficient // unit for x, coefficient in program.objective.items()}
    negated = ""
    if constant := program.constant // unit:  # OPB has no constant, but x1 + ~x1 is 1.
        objective[1], negated = objective.get(1, 0) + constant, f" {constant:+} ~x1"
    if objective or maximised or (formula.origin and formula.origin.has_objective):
        yield f"{'max' if maximised else 'min'}: {_opb_sum(objective)}{negated} ;\n"
    for each in constraints:
        yield f"{_opb_sum(each.linear)} {'=' if each.is_equation else '>='} {each.bound} ;\n"


def _opb_sum(linear: Linear) -> str:
    return " ".join([f"{a:+} x{x}" for x, a in linear.items() if a]) or "+0 x1"


class _Named:
    """A program with the names that LP and MPS allow: each is one word, and no two are alike."""

    def __init__(self, formula: Formula) -> None:
        self.program = program = Program(formula)
        given = program.names.variables
        columns = _distinct([given.get(x, "") for x in program.ranges], "x")
        self.columns = dict(zip(program.ranges, columns, strict=True))
        labels = [each.label for each in program.constraints]
        *rows, self.objective_name = _distinct([*labels, program.objective_label or "obj"], "c")
        self.rows = list(zip(rows, program.constraints, strict=True))
        self.unit: int = 10**formula.decimals
        self.maximised = formula.objective.maximised


def _distinct(texts: list[str], prefix: str) -> list[str]:
    """Keeps each text that is a good name where it first stands, and mends the others."""
    wanted = [_word(text) for text in texts]
    reserved = {word for word, text in zip(wanted, texts, strict=True) if word == text}
    names: dict[str, None] = {}
    copies: defaultdict[str, int] = defaultdict(lambda: 1)
    for number, (word, text) in enumerate(zip(wanted, texts, strict=True), 1):
        name = stem = word or f"{prefix}{number}"
        while name in names or (name != text and name in reserved):
            copies[stem] += 1
            name = f"{stem}_{copies[stem]}"
        names[name] = None
    return list(names)


def _word(text: str) -> str:
    word = NOT_IN_NAMES.sub("_", text.replace("[", "(").replace("]", ")"))
    word = word.encode()[:NAME_LENGTH].decode(errors="ignore")
    is_keyword = word.lower().encode() in SECTION_OPENINGS
    return f"_{word}" if is_keyword or MISLEADING_NAME.match(word) else word


def _number(value: int, scale: int) -> str:
    """The value divided by a power of ten, or by the negation of one."""
    return cost_text(in_file_units(value if scale > 0 else -value, len(str(abs(scale))) - 1))


def _relation(row: Inequality, spellings: tuple[str, str, str]) -> str:
    """Chooses among the spellings of `>=`, `<=` and `=`."""
    return spellings[2 if row.is_equation else row.scale < 0]


def lp_lines(formula: Formula) -> Iterator[str]:
    """Raises ValueError at once if LP cannot hold the formula."""
    return _lp_lines(_Named(formula))


def _lp_lines(named: _Named) -> Iterator[str]:
    program, columns = named.program, named.columns

    def terms(linear: Linear, scale: int) -> list[str]:
        return [f"{_signed(a, scale)} {columns[x]}" for x, a in (linear or {1: 0}).items()]

    yield "Maximize\n" if named.maximised else "Minimize\n"
    # Readers number the variables as they meet them, so the objective names them all, in order.
    objective = terms({x: program.objective.get(x, 0) for x in columns}, named.unit)
    constant = [_signed(program.constant, named.unit)] if program.constant else []
    yield from _wrapped([f"{named.objective_name}:", *objective, *constant])
    yield "Subject To\n"
    for name, row in named.rows:
        side = f"{_relation(row, ('>=', '<=', '='))} {_number(row.bound, row.scale)}"
        yield from _wrapped([f"{name}:", *terms(row.linear, row.scale), side])
    generals = [x for x, values in program.ranges.items() if values != BOOLEAN_RANGE]
    binaries = [x for x, values in program.ranges.items() if values == BOOLEAN_RANGE]
    if generals:
        yield "Bounds\n"
    for variable in generals:
        low, high = program.ranges[variable]
        lower, upper = "-inf" if low == -UNBOUNDED else low, "+inf" if high == UNBOUNDED else high
        yield f" {lower} <= {columns[variable]} <= {upper}\n"
    for section, variables in ("Generals", generals), ("Binaries", binaries):
        if variables:
            yield f"{section}\n"
            yield from _wrapped(columns[variable] for variable in variables)
    yield "End\n"


def _signed(value: int, scale: int) -> str:
    text = _number(value, scale)
    return f"- {text[1:]}" if text.startswith("-") else f"+ {text}"


def _wrapped(pieces: Iterable[str]) -> Iterator[str]:
    line = ""
    for piece in pieces:
        if line and len(line) + len(piece) >= LINE_WIDTH:
            yield f"{line}\n"
            line = " "
        line += f" {piece}"
    yield f"{line}\n"


def mps_lines(formula: Formula) -> Iterator[str]:
    """Writes the free form. Raises ValueError at once if MPS cannot hold the formula."""
    return _mps_lines(_Named(formula))


def _mps_lines(named: _Named) -> Iterator[str]:
    program, objective = named.program, named.objective_name
    yield "NAME formula\n"
    if named.maximised:
        yield "OBJSENSE\n    MAX\n"
    yield f"ROWS\n N  {objective}\n"
    entries: defaultdict[int, list[str]] = defaultdict(list)
    for name, row in named.rows:
        yield f" {_relation(row, ('G', 'L', 'E'))}  {name}\n"
        for variable, coefficient in row.linear.items():
            entries[variable].append(f"{name:8}  {_number(coefficient, row.scale)}")
    yield "COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n"
    for variable, name in named.columns.items():
        cost = _number(program.objective.get(variable, 0), named.unit)
        for entry in (f"{objective:8}  {cost}", *entries[variable]):
            yield f"    {name:8}  {entry}\n"
    yield "    MARKER    'MARKER'                 'INTEND'\nRHS\n"
    if program.constant:
        yield f"    RHS       {objective:8}  {_number(-program.constant, named.unit)}\n"
    for name, row in named.rows:
        yield f"    RHS       {name:8}  {_number(row.bound, row.scale)}\n"
    yield "BOUNDS\n"
    for variable, name in named.columns.items():
        low, high = program.ranges[variable]
        yield f" MI BND       {name}\n" if low == -UNBOUNDED else f" LO BND       {name:8}  {low}\n"
        yield (
            f" PL BND       {name}\n" if high == UNBOUNDED else f" UP BND       {name:8}  {high}\n"
        )
    yield "ENDATA\n"
