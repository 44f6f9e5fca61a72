"""Finds finite ranges for the variables whose ranges are open, since VeriPB has only Booleans.

Bounds on the cost carry over from the closed ranges to the open ones if the closed ranges hold the
best model, and also every model that costs less than the lower bound.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from checker.kernel.apply import apply
from checker.kernel.boxes import Interval
from checker.kernel.state import State
from formats.errors import MaxcertError, excerpt
from formats.limits import UNBOUNDED
from formats.proofs import steps
from formats.values.formula import Formula
from formats.values.names import Names
from formats.values.open_ends import Ends
from formats.values.row import Row
from formats.values.weight import HARD, Weight

BY_ROWS = "its open ranges are closed where the hard constraints bound them"
BY_COST = "its open ranges are closed where the constraints and the proved cost bound them"
BY_PROOF = (
    "its open ranges are closed where the certificate bounds them, which VeriPB does not check"
)


class Closed(NamedTuple):
    ranges: dict[int, Interval]
    remarks: Sequence[str] = ()


def close_ranges(
    formula: Formula, cap: Weight, model: Sequence[int] | None, certificate: Iterable[steps.Step]
) -> Closed:
    """Closes the ranges around all models that cost `cap` or less. Raises MaxcertError.

    It tries the plainest argument first. Only the last reads the verified certificate.
    """
    if not (ranges := _open_ranges(formula)):
        return Closed({})
    for limit, remark in (HARD, BY_ROWS), (cap, BY_COST):
        if _lacking(ranges, ends := _ends(formula, limit, {})) is None:
            return Closed(_finite(ranges, ends), [remark])
    ends = _ends(formula, cap, _proved(formula, ranges, model, certificate))
    if lacking := _lacking(ranges, ends):
        raise _refusal(formula, lacking, "neither a constraint, its cost nor the certificate does")
    return Closed(_finite(ranges, ends), [BY_PROOF])


def require_closable(formula: Formula) -> None:
    """Refuses before solving what only a certificate could bound, so that no long run is lost."""
    if (ranges := _open_ranges(formula)) and (lacking := _lacking(ranges, _ends(formula, 0, {}))):
        raise _refusal(
            formula,
            lacking,
            "neither a constraint nor its cost does. `convert` can also take a bound from an .mcert"
            " certificate that proves one",
        )


def _ranges(formula: Formula) -> dict[int, Interval]:
    return {x: formula.range_of(x) for x in range(1, formula.variables + 1)}


def _open_ranges(formula: Formula) -> dict[int, Interval]:
    ranges = _ranges(formula) if formula.rows else {}  # Without rows, every range is narrow.
    return {x: ends for x, ends in ranges.items() if UNBOUNDED in map(abs, ends)}


def _ends(formula: Formula, cap: Weight, known: Mapping[int, Interval]) -> Ends:
    ends = Ends(_ranges(formula) | dict(known))
    ends.close(list(_rows_within(formula, cap)))
    return ends


def _rows_within(formula: Formula, cap: Weight) -> Iterator[Row]:
    """Rows that every model meets if it costs `cap` or less."""
    for (terms, bound), weight, _ in formula.rows:
        terms = tuple([term for term in terms if term[0]])
        if weight is HARD:
            yield Row(terms, bound)
        elif weight and cap is not HARD:
            yield Row(terms, bound - cap // weight)
    for number, weight in enumerate(formula.weights, 1):
        if weight is HARD and len(literals := formula.literals(number)) == 1:
            variable, at_least, bound = literals[0]
            yield Row(((1, variable),), bound) if at_least else Row(((-1, variable),), -bound)


def _proved(
    formula: Formula,
    ranges: Mapping[int, Interval],
    model: Sequence[int] | None,
    certificate: Iterable[steps.Step],
) -> dict[int, Interval]:
    """The domains that the certificate derives with no assumption, widened to hold the model."""
    state, proved = State(formula), dict(ranges)
    for step in certificate:
        trail_length = len(state.domains.trail)
        apply(state, step)
        narrowed = {x for x, _ in state.domains.trail[trail_length:]} & ranges.keys()
        if narrowed and not any(scope.assumed or scope.assumed_row for scope in state.scopes):
            for x in narrowed:
                (low, high), (first, last) = state.domains.of(x), proved[x]
                # Only open ends move. One that a domain has crossed has no model at all.
                low = min(low, last, UNBOUNDED - 1) if first == -UNBOUNDED else first
                high = max(high, low, 1 - UNBOUNDED) if last == UNBOUNDED else last
                proved[x] = low, high
    if model is not None:
        return {x: (min(a, model[x - 1]), max(b, model[x - 1])) for x, (a, b) in proved.items()}
    return proved


def _lacking(ranges: Mapping[int, Interval], ends: Ends) -> tuple[int, bool] | None:
    """A variable that still has an open end, and whether that is its upper one."""
    every_end = ((x, is_upper) for x in ranges for is_upper in (False, True))
    return next((end for end in every_end if ends.of(*end) is None), None)


def _finite(ranges: Mapping[int, Interval], ends: Ends) -> dict[int, Interval]:
    """Where the two ends have crossed there is no model, and any one value of the range serves."""
    finite = {}
    for x, (_, last) in ranges.items():
        low, high = ends.of(x, False) or 0, ends.of(x, True) or 0
        finite[x] = (low, max(low, high)) if last == UNBOUNDED else (min(low, high), high)
    return finite


def _refusal(formula: Formula, lacking: tuple[int, bool], cause: str) -> MaxcertError:
    variable, is_upper = lacking
    name = excerpt(Names(formula).variables.get(variable, f"x{variable}"))
    return MaxcertError(
        f"{formula.name}: VeriPB needs finite ranges. Give the variable {name}"
        f" {'an upper' if is_upper else 'a lower'} bound, since {cause}"
    )
