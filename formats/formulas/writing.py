"""Writes a formula. WCNF and rcnf are spelled here, and `export` has the other formats."""

import os
from array import array
from collections import Counter, deque
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import chain, islice
from operator import is_not, sub

from formats import limits
from formats.formulas.reading import load
from formats.formulas.sources import FormulaLike
from formats.io.files import LINEAR_SUFFIXES, PathLike, suffix_of
from formats.values.formula import Formula, Objective
from formats.values.levels import own_weight
from formats.values.names import Names, remarks_for
from formats.values.weight import HARD, Weight, cost_text, in_file_units

BATCH = 4096  # How many lines are spelled, and written, at a time.


def write_formula(formula: FormulaLike, path: PathLike) -> None:
    """Writes the format that the path's suffix names, compressed if a further suffix says so.

    A name in .opb, .lp or .mps gives the same problem for other solvers. Under any other name,
    reading the file back gives an equal formula: it is WCNF if that can hold the formula, and
    rcnf otherwise, or if the name says so. Raises ValueError if the format cannot hold the
    formula, and FileError if the file cannot be written.
    """
    from formats.io.output import atomic_output

    lines = formula_lines(load(formula), suffix_of(os.fspath(path)))
    with atomic_output(path) as output:
        while text := "".join(islice(lines, BATCH)):
            output.write(text.encode())


def formula_lines(formula: Formula, suffix: str) -> Iterator[str]:
    """The lines of a file whose name has this suffix."""
    if formula.ranks and suffix in LINEAR_SUFFIXES:
        raise ValueError("only rcnf can hold objectives in order of priority")
    if suffix == "wbo":
        raise ValueError("WBO is not written: a name in .opb gives the same problem as OPB")
    if suffix in LINEAR_SUFFIXES:
        from formats.formulas.export.spelling import lp_lines, mps_lines, opb_lines

        return {"opb": opb_lines, "lp": lp_lines, "mps": mps_lines}[suffix](formula)
    if suffix == "rcnf" or formula.rows or formula.ranks or formula.objective != Objective():
        return _with_names(formula, _regular_head(formula, is_exact=True), "h", False)
    return _clausal_lines(formula)


def _clausal_lines(formula: Formula) -> Iterator[str]:
    """WCNF, or rcnf with nothing but ranges and clauses. Neither can bound the total cost."""
    total = sum(filter(partial(is_not, HARD), formula.weights))
    if formula.top <= total:
        raise ValueError(
            f"the upper bound {cost_text(formula.cost(formula.top))} may rule out assignments,"
            " and WCNF cannot state it: give the file a name in .rcnf"
        )
    used = max(map(abs, formula.signed), default=0)
    plain = formula.is_boolean and formula.bounds == array("i", map((0).__lt__, formula.signed))
    top = total // 10**formula.decimals + 1
    if plain and used == formula.variables:
        # The comment keeps a formula with no clauses from being an empty file.
        head, hard = iter([f"c {formula.variables} variables, {len(formula)} clauses\n"]), "h"
    elif plain and _header_fits(formula.variables - used, top):
        head, hard = iter([f"p wcnf {formula.variables} {len(formula)} {top}\n"]), str(top)
    else:
        head, hard, plain = _regular_head(formula, is_exact=False), "h", False
    return _with_names(formula, head, hard, plain)


def _with_names(formula: Formula, head: Iterator[str], hard: str, plain: bool) -> Iterator[str]:
    names = Names(formula)
    comments = deque(remarks_for(names.variables, names.labels, formula.entries))
    yield from head
    entries = chain(_clause_lines(formula, hard, plain), _row_lines(formula), [""])
    if not (comments or formula.ranks):
        yield from entries
        return
    level = None
    for before, line in enumerate(entries):
        if formula.ranks and line and (weight := formula.weight(before + 1)) is not HARD:
            previous, level = level, own_weight(formula, weight)[0] + 1
            if level != previous:
                yield f"level {level}\n"
        while comments and comments[0][0] <= before:
            yield f"{comments.popleft()[1].decode()}\n"
        yield line


def _header_fits(unused_variables: int, top: int) -> bool:
    return unused_variables <= limits.UNUSED_VARIABLES and len(str(top)) <= limits.WEIGHT_DIGITS


def _regular_head(formula: Formula, is_exact: bool) -> Iterator[str]:
    variables = range(1, formula.variables + 1)
    ranges = map(formula.range_of, variables)
    highs = Counter(high for low, high in ranges if low == 1 and high <= limits.RANGE_SIZE)
    values = highs.most_common(1)[0][0] if highs else 1
    statements = list(_statements(formula)) if is_exact else []
    rows = f" {len(formula.rows)}" if formula.rows or statements else ""
    yield f"p rcnf {formula.variables} {len(formula)} {values}{rows}\n"
    yield from statements
    for variable in variables:
        low, high = formula.range_of(variable)
        # A reader believes in the last variable only if it is near one that the file names.
        if (low, high) != (1, values) or limits.UNUSED_VARIABLES < variable == formula.variables:
            lowest = "-inf" if low == -limits.UNBOUNDED else low
            yield f"d {variable} {lowest} {'inf' if high == limits.UNBOUNDED else high}\n"


def _statements(formula: Formula) -> Iterator[str]:
    if formula.ranks:
        goals = [
            f"{'max' if maximised else 'min'} {cost_text(in_file_units(offset, decimals))}"
            for maximised, offset, _, decimals, _ in formula.ranks
        ]
        yield f"objective {' then '.join(goals)}\n"
    maximised, offset = formula.objective
    if maximised or offset:
        yield f"objective {'max' if maximised else 'min'} {cost_text(formula.cost(offset))}\n"
    if formula.top is not HARD:
        yield f"top {cost_text(formula.cost(formula.top))}\n"
    amounts = chain([offset, formula.top], formula.weights, (row.weight for row in formula.rows))
    if formula.decimals and not any(each is not HARD and each % 10 for each in amounts):
        yield f"decimals {formula.decimals}\n"


def _row_lines(formula: Formula) -> Iterator[str]:
    for row, weight, scale in formula.rows:
        spelled = "h" if weight is HARD else _weight_text(formula, weight)
        yield f"r {spelled} {row}\n" if scale == 1 else f"r {spelled} {row} scale {scale}\n"


def _clause_lines(formula: Formula, hard: str, plain: bool) -> Iterator[str]:
    """Fills in one template for a batch of clauses, so that no loop over them is in Python."""

    @lru_cache(BATCH)
    def template(weight: Weight, length: int) -> str:
        return f"{hard if weight is HARD else _weight_text(formula, weight)}{' %s' * length} 0\n"

    def batch(first: int) -> list[str]:
        starts = formula.starts[first : first + BATCH + 1]
        span, lengths = slice(starts[0], starts[-1]), map(sub, starts[1:], starts)
        signed = formula.signed[span]
        literals = signed if plain else map(_comparison, signed, formula.bounds[span])
        text = "".join(map(template, formula.weights[first : first + BATCH], lengths))
        return (text % tuple(literals)).splitlines(keepends=True)

    return chain.from_iterable(map(batch, range(0, len(formula), BATCH)))


def _weight_text(formula: Formula, weight: int) -> str:
    return cost_text(own_weight(formula, weight)[1] if formula.ranks else formula.cost(weight))


def _comparison(signed: int, bound: int) -> str:
    return f"{signed}>={bound}" if signed > 0 else f"{-signed}<={bound}"
