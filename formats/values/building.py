"""Builds the fields of a Formula from Python values, with the checks that files get."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from formats import limits
from formats.quick_typing import Any
from formats.values.cardinality import at_most_clauses
from formats.values.clause_store import ClauseStore
from formats.values.literal import Literal, boolean
from formats.values.numerals import Fixed, check_range, check_value, check_variable, parse_weight
from formats.values.row import Row, WeightedRow
from formats.values.weight import HARD


def from_clauses(
    hard: Iterable[Iterable[int | Literal]],
    soft: Iterable[tuple[int | Decimal | str, Iterable[int | Literal]]],
    ranges: Mapping[int, tuple[int, int]],
) -> dict[str, Any]:
    checked = _checked_ranges(ranges)
    store = _store(hard, soft, checked)
    return store.finish(variables=max([store.largest_variable, *checked]), ranges=checked)


def from_pysat(formula: Any) -> dict[str, Any]:
    if all(hasattr(formula, field) for field in ("hard", "soft", "wght", "nv")):
        return _from_wcnf(formula)
    if hasattr(formula, "clauses") and hasattr(formula, "nv"):
        return _from_cnf(formula)
    raise TypeError(f"expected PySAT's CNF or WCNF, not {type(formula).__name__}")


def _from_cnf(cnf: Any) -> dict[str, Any]:
    """Reads it like a `p cnf` file: each clause is soft, of weight 1.

    At-most constraints are hard.
    """
    variables = integer(cnf.nv, "nv")
    check_variable(variables or 1)
    store = _store((), ((1, clause) for clause in cnf.clauses), {})
    constraints = getattr(cnf, "atmosts", [])
    fields = _with_at_most(store, constraints, variables)
    return fields if constraints else fields | {"format": "CNF"}


def _from_wcnf(wcnf: Any) -> dict[str, Any]:
    if len(wcnf.soft) != len(wcnf.wght):
        raise ValueError(f"there are {len(wcnf.soft)} soft clauses but {len(wcnf.wght)} weights")
    variables = integer(wcnf.nv, "nv")
    check_variable(variables or 1)
    weights = (repr(float(weight)) if isinstance(weight, float) else weight for weight in wcnf.wght)
    store = _store(wcnf.hard, zip(weights, wcnf.soft, strict=True), {})
    return _with_at_most(store, getattr(wcnf, "atms", []), variables)


def _with_at_most(store: ClauseStore, constraints: Sequence[Any], variables: int) -> dict[str, Any]:
    """Adds PySAT's at-most constraints, which are hard, and gives the formula's fields.

    If one of them has weights, all become rows. Otherwise they become clauses, as in release 1.1,
    so that its certificates stay valid.
    """
    checked = [_at_most(f"atms[{index}]", *each) for index, each in enumerate(constraints)]
    used = [abs(literal) for literals, _, _ in checked for literal in literals]
    variables = max([variables, store.largest_variable, *used])
    rows = []
    if any(weight != 1 for _, _, weights in checked for weight in weights):
        for literals, bound, weights in checked:
            pairs = zip(weights, literals, strict=True)
            terms = tuple([(-weight, x if x > 0 else boolean(x)) for weight, x in pairs])
            rows.append(WeightedRow(Row(terms, -bound), HARD, -1))
    else:
        for literals, bound, _ in checked:
            for clause in at_most_clauses(literals, bound, max(variables, store.largest_variable)):
                _add_literals(store, clause, {})
                store.end_clause(HARD, 0)
    return store.finish(variables=max(variables, store.largest_variable), rows=tuple(rows))


def _at_most(
    place: str, members: Any, bound: Any, weights: Any = ()
) -> tuple[list[int], int, list[int]]:
    literals = [integer(member, f"{place}: a literal") for member in members]
    for literal in literals:
        check_variable(abs(literal))
    whole = [1 if each == 1 else integer(each, f"{place}: a weight") for each in weights]
    if set(whole) <= {1}:
        whole = [1] * len(literals)
    elif len(whole) != len(literals):
        raise ValueError(f"{place}: there are {len(literals)} literals but {len(whole)} weights")
    bound = integer(bound, f"{place}: the bound")
    if set(whole) - {1} and max(map(abs, [bound, *whole])) >= 10**limits.WEIGHT_DIGITS:
        raise ValueError(
            f"{place}: a number has more digits than the limit of {limits.WEIGHT_DIGITS}"
        )
    return literals, bound, whole


def _store(
    hard: Iterable[Any], soft: Iterable[Any], ranges: dict[int, tuple[int, int]]
) -> ClauseStore:
    store = ClauseStore()
    for kind, entries in (("hard", hard), ("soft", soft)):
        for index, entry in enumerate(entries):
            try:
                weight, clause = ((HARD, 0), entry) if kind == "hard" else _weighted(entry)
                _add_literals(store, clause, ranges)
                store.end_clause(*weight)
            except TypeError as error:
                raise TypeError(f"{kind}[{index}]: {error}") from None
            except ValueError as error:
                raise ValueError(f"{kind}[{index}]: {error}") from None
    return store


def _checked_ranges(ranges: Mapping[int, tuple[int, int]]) -> dict[int, tuple[int, int]]:
    if not isinstance(ranges, Mapping):
        raise TypeError(f"ranges must map variables to (low, high), not be {type(ranges).__name__}")
    checked = {}
    for key, span in ranges.items():
        variable = integer(key, "a variable in ranges")
        check_variable(variable)
        if not isinstance(span, tuple | list) or len(span) != 2:
            raise TypeError(f"the range of variable {variable} must be a pair (low, high)")
        low, high = (integer(end, f"each end of variable {variable}'s range") for end in span)
        try:
            check_range(low, high)
        except ValueError as error:
            raise ValueError(f"variable {variable}: {error}") from None
        checked[variable] = low, high
    return checked


def _weighted(entry: Any) -> tuple[Fixed, Any]:
    if not isinstance(entry, tuple | list) or len(entry) != 2 or isinstance(entry[0], list | tuple):
        raise TypeError("a soft clause is a pair (weight, literals), in that order")
    return exact_weight(entry[0]), entry[1]


def exact_weight(weight: Any) -> Fixed:
    if isinstance(weight, float):
        raise TypeError(f"a float is not exact: give the weight {weight} as a str or a Decimal")
    if not isinstance(weight, str | Decimal):
        weight = integer(weight, "a weight that is not a str or a Decimal")
        # A decimal digit takes under 4 bits. This refuses a huge integer before `str` sees it.
        if weight.bit_length() > 4 * limits.WEIGHT_DIGITS:
            raise ValueError(f"the weight has more digits than the limit of {limits.WEIGHT_DIGITS}")
    return parse_weight(str(weight).strip().encode(errors="replace"))


def _add_literals(store: ClauseStore, clause: Any, ranges: dict[int, tuple[int, int]]) -> None:
    # A Literal is a tuple, and would pass for a clause of three integers.
    if isinstance(clause, Literal | str | bytes) or not isinstance(clause, Iterable):
        raise TypeError(f"a clause is a list of literals, not {type(clause).__name__}")
    for item in clause:
        literal = item if isinstance(item, Literal) else _plain_literal(item, ranges)
        variable = integer(literal.variable, "a variable")
        bound = integer(literal.bound, "a bound")
        check_variable(variable)
        check_value(bound)
        store.add_literal(variable if literal.at_least else -variable, bound)


def _plain_literal(item: Any, ranges: dict[int, tuple[int, int]]) -> Literal:
    literal = boolean(integer(item, "a literal not made by at_least or at_most"))
    if literal.variable == 0:
        raise ValueError("0 is not a literal: a clause here has no closing 0")
    if ranges.get(literal.variable, (0, 1)) != (0, 1):
        raise ValueError(f"variable {literal.variable} is not Boolean: use at_least or at_most")
    return literal


def integer(value: Any, what: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{what} must be an integer, not {type(value).__name__}")
    return operator.index(value)
