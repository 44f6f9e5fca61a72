"""The `weigh` rule, which checks a lower bound from linear programming in exact integers.

This is a Lagrangian bound. Each clause, row and count is read as a linear constraint, and the step
supplies the multipliers, as integers over a common denominator. Their weighted sum is at most the
denominator times the cost of the soft entries named, on every assignment that satisfies the hard
entries and the definitions. docs/trust.md gives the full argument.
"""

from collections import Counter
from itertools import chain

from checker.kernel.boxes import Refused, is_empty, overlap
from checker.kernel.state import RowEntry, State
from checker.kernel.totals import Minimum, Total
from formats.proofs import steps
from formats.values.weight import HARD


def weigh(state: State, step: steps.Weigh) -> None:
    """Shows that the scope's assignments, or those that falsify given literals, reach `top`.

    With no literals the bound holds for the whole scope, and `lower` becomes hard. With literals
    this is reduced-cost fixing: the bound must reach `top` wherever one of them is false, and then
    the domains are narrowed so that all of them hold.
    """
    state.require_scope()
    if step.denominator < 1:
        raise Refused(f"the denominator is {step.denominator}")
    domains, total = state.domains, Total(state.domains)
    only_hard = _add_entries(state, step, total)
    _add_counts(state, step, total)
    minimum = Minimum(total)

    def require_enough(value: int | None, where: str) -> None:
        if value is None:
            raise Refused(f"the terms give no bound{where}, since a variable's range is open")
        # Costs are integers, so the quotient is rounded up.
        bound = state.lower + -(-value // step.denominator)
        # With only hard entries the sum is at most 0 on every feasible assignment, so a positive
        # value shows that there is none (a Farkas certificate).
        if bound < state.top and not (only_hard and value > 0):
            raise Refused(f"the terms give the bound {bound}{where}, and top is {state.top}")

    if not step.literals:
        require_enough(minimum.value, "")
        state.lower = HARD
    for literal in step.literals:
        x = literal.variable
        excluded = overlap(domains.box([literal])[x], domains.of(x))
        if not is_empty(excluded):
            own, others = total.least(x, excluded), minimum.without(x)
            value = None if own is None or others is None else own + others
            require_enough(value, f" where {literal} is false")
    kept = domains.read(domains.box(literal.negated() for literal in step.literals))
    if kept is None:
        raise Refused("the literals leave a variable no value")
    domains.narrow(kept)


def _add_entries(state: State, step: steps.Weigh, total: Total) -> bool:
    """Adds the step's clauses and rows, and returns whether all that get a multiplier are hard.

    A soft one may get at most the denominator times its weight, so that it never adds more than it
    costs. A hard one may get any multiplier that is not negative.
    """
    if not all(step.spans):
        raise Refused("a span of clause numbers runs backwards")
    multipliers: Counter[int] = Counter()
    for number in chain.from_iterable(step.spans):
        if (weight := state.cite_any(number).weight) is not HARD:
            multipliers[number] += step.denominator * weight
    for number, multiplier in step.clauses:
        if multiplier < 0:
            raise Refused(f"{state.name(number)} has a negative multiplier")
        multipliers[number] += multiplier
    for number, multiplier in multipliers.items():
        entry = state.cite_any(number)
        if entry.weight is not HARD and multiplier > step.denominator * entry.weight:
            most = f"{step.denominator} times its weight {entry.weight}"
            raise Refused(f"{state.name(number)} gets over {most}")
        if isinstance(entry, RowEntry):
            total.add_row(multiplier, entry.row)
        else:
            total.add_clause(multiplier, entry.box)
    return all(state.cite_any(number).weight is HARD for number in multipliers)


def _add_counts(state: State, step: steps.Weigh, total: Total) -> None:
    """Adds multiplier * (the number of false members - the count's variable) for each count.

    The bracket is 0 by the variable's definition, so the multiplier may have either sign.
    """
    multipliers: Counter[int] = Counter()
    for variable, multiplier in step.counts:
        if variable not in state.counts:
            raise Refused(f"variable {variable} is not defined by a count")
        multipliers[variable] += multiplier
    for variable, multiplier in multipliers.items():
        total.slopes[variable] -= multiplier
        for member in state.definitions[variable]:
            total.add_clause(multiplier, member)
