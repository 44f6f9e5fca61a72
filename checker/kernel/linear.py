"""The `weigh` rule, which checks a lower bound from linear programming in exact integers.

This is a Lagrangian bound. Each clause and each count is read as a linear constraint, and the step
supplies the multipliers, as integers over a common denominator. Their weighted sum is at most the
denominator times the cost of the soft clauses named, on every assignment that satisfies the hard
clauses and the definitions. The sum has one term for each variable, so its minimum is found one
variable at a time. docs/trust.md gives the full argument.
"""

from collections import Counter, defaultdict
from itertools import chain, pairwise

from checker.kernel.boxes import Box, Interval, Refused, is_empty, overlap
from checker.kernel.state import State
from formats.proofs import steps
from formats.values.weight import HARD


class Total:
    """The weighted sum of the constraints: a constant plus one function of each variable.

    At the value k, the function of x is `slopes[x] * k` plus all `jumps[x][j]` with j <= k.
    """

    def __init__(self) -> None:
        self.constant = 0
        self.slopes: Counter[int] = Counter()
        self.jumps: defaultdict[int, Counter[int]] = defaultdict(Counter)

    def add(self, multiplier: int, box: Box | None) -> None:
        """Adds `multiplier` * (1 - the number of variables whose value lies outside the box).

        The bracket is 1 where the clause is false, and at most 0 elsewhere. The box comes from
        `Domains.read`, so None is a satisfied clause, which adds nothing.
        """
        if box is not None:
            self.constant += multiplier * (1 - len(box))
            for variable, (low, high) in box.items():
                self.jumps[variable][low] += multiplier
                self.jumps[variable][high + 1] -= multiplier

    def least(self, variable: int, values: Interval) -> int:
        """The minimum of the variable's function over a non-empty interval of values.

        The function is linear between jumps, so only the ends of those pieces need trying.
        """
        jumps, slope, (low, high) = self.jumps[variable], self.slopes[variable], values
        level, ends = 0, []
        for start, stop in pairwise(sorted({low, high + 1, *jumps})):
            level += jumps[start]
            if low <= start <= high:
                ends += [level + slope * start, level + slope * (stop - 1)]
        return min(ends)


def weigh(state: State, step: steps.Weigh) -> None:
    """Shows that the scope's assignments, or those that falsify given literals, reach `top`.

    With no literals the bound holds for the whole scope, and `lower` becomes hard. With literals
    this is reduced-cost fixing: the bound must reach `top` wherever one of them is false, and then
    the domains are narrowed so that all of them hold.
    """
    state.require_scope()
    if step.denominator < 1:
        raise Refused(f"the denominator is {step.denominator}")
    domains, total = state.domains, Total()
    only_hard = _add_clauses(state, step, total)
    _add_counts(state, step, total)
    least = {x: total.least(x, domains.of(x)) for x in {*total.jumps, *total.slopes}}
    minimum = total.constant + sum(least.values())

    def require_enough(value: int, where: str) -> None:
        # Costs are integers, so the quotient is rounded up.
        bound = state.lower + -(-value // step.denominator)
        # With only hard clauses the sum is at most 0 on every feasible assignment, so a positive
        # value shows that there is none (a Farkas certificate).
        if bound < state.top and not (only_hard and value > 0):
            raise Refused(f"the terms give the bound {bound}{where}, and top is {state.top}")

    if not step.literals:
        require_enough(minimum, "")
        state.lower = HARD
    for literal in step.literals:
        x = literal.variable
        excluded = overlap(domains.box([literal])[x], domains.of(x))
        if not is_empty(excluded):
            rise = total.least(x, excluded) - least.get(x, 0)
            require_enough(minimum + rise, f" where {literal} is false")
    kept = domains.read(domains.box(literal.negated() for literal in step.literals))
    if kept is None:
        raise Refused("the literals leave a variable no value")
    domains.narrow(kept)


def _add_clauses(state: State, step: steps.Weigh, total: Total) -> bool:
    """Adds the step's clauses to `total`, and returns whether all that get a multiplier are hard.

    A soft clause may get at most the denominator times its weight, so that it never adds more than
    it costs. A hard clause may get any multiplier that is not negative.
    """
    if not all(step.spans):
        raise Refused("a span of clause numbers runs backwards")
    multipliers: Counter[int] = Counter()
    for number in chain.from_iterable(step.spans):
        if (weight := state.cite(number).weight) is not HARD:
            multipliers[number] += step.denominator * weight
    for number, multiplier in step.clauses:
        if multiplier < 0:
            raise Refused(f"clause {number} has a negative multiplier")
        multipliers[number] += multiplier
    for number, multiplier in multipliers.items():
        box, weight, _ = state.cite(number)
        if weight is not HARD and multiplier > step.denominator * weight:
            raise Refused(f"clause {number} gets over {step.denominator} times its weight {weight}")
        total.add(multiplier, state.domains.read(box))
    return all(state.cite(number).weight is HARD for number in multipliers)


def _add_counts(state: State, step: steps.Weigh, total: Total) -> None:
    """Adds multiplier * (the number of false members - the count's variable) for each count.

    The bracket is 0 by the variable's definition, so the multiplier may have either sign.
    """
    for variable, multiplier in step.counts:
        if variable not in state.counts:
            raise Refused(f"variable {variable} is not defined by a count")
        total.slopes[variable] -= multiplier
    for variable, slope in total.slopes.items():
        for member in state.definitions[variable]:
            total.add(-slope, state.domains.read(member))
