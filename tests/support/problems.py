"""Small random models, each of which can be stated as a Problem or evaluated on plain numbers.

A part of a model is a tuple whose first item names its kind. `built` and `value` read the same
tuples, and share nothing but Python's comparison operators.
"""

import operator
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from hypothesis import strategies as st

from formats import Problem, count_true

COMPARISONS = {name: getattr(operator, name) for name in ("le", "ge", "eq", "ne", "lt", "gt")}
JOINS = {
    "and": (operator.and_, lambda a, b: a and b),
    "or": (operator.or_, lambda a, b: a or b),
    "implies": (lambda a, b: a.implies(b), lambda a, b: b or not a),
    "same": (operator.eq, operator.eq),
    "differ": (operator.ne, operator.ne),
}
SMALL = st.integers(-4, 4)
HUGE = st.integers(-(2**70), 2**70) | st.sampled_from([2**70, -(2**70), 2**63, 1 - 2**63])
DECIMALS = st.one_of(SMALL, SMALL, HUGE, st.integers(-300, 300).map(lambda n: Decimal(n) / 100))
NUMBERS = st.one_of(DECIMALS, DECIMALS, st.fractions(-3, 3, max_denominator=7))


def built(part, variables):
    kind, *fields = part
    match kind:
        case "variable":
            return variables[fields[0]]
        case "number":
            return fields[0]
        case "sum":
            return sum(a * built(x, variables) for a, x in fields[0]) - fields[1]
        case "count":
            return count_true(built(x, variables) for x in fields[0])
        case "not":
            return ~built(fields[0], variables)
    join = COMPARISONS.get(kind) or JOINS[kind][0]
    return join(*(built(x, variables) for x in fields))


def value(part, point):
    kind, *fields = part
    match kind:
        case "variable":
            return point[fields[0]]
        case "number":
            return Fraction(fields[0])
        case "sum":
            return sum(Fraction(a) * value(x, point) for a, x in fields[0]) - Fraction(fields[1])
        case "count":
            return sum(value(x, point) for x in fields[0])
        case "not":
            return not value(fields[0], point)
    join = COMPARISONS.get(kind) or JOINS[kind][1]
    return join(*(value(x, point) for x in fields))


def miss(part, point):
    kind, left, right = part
    if kind == "implies":
        return miss(right, point) if value(left, point) else 0
    if kind == "and":
        return miss(left, point) + miss(right, point)
    excess = value(left, point) - value(right, point)
    return max(0, {"le": excess, "ge": -excess, "eq": abs(excess)}[kind])


class Model(NamedTuple):
    ranges: list  # None stands for a Boolean.
    statements: list  # Each is a method's name, a part, an amount and a priority.

    def problem(self):
        problem = Problem()
        variables = [
            problem.integer(f"x{i}", *span) if span else problem.boolean(f"x{i}")
            for i, span in enumerate(self.ranges)
        ]
        for place, (method, part, amount, priority) in enumerate(self.statements):
            arguments = [built(part, variables), *([] if amount is None else [amount])]
            options = {} if priority == 1 else {"priority": priority}
            if method == "per unit":
                method, options = "prefer", options | {"per_unit": True}
            getattr(problem, method)(*arguments, f"{method} {place}", **options)
        return problem

    def senses(self):
        """By priority, in order: the first objective's method, or None if there are only costs."""
        senses = {}
        for method, _, _, priority in self.statements:
            if method != "require" and not senses.get(priority):
                senses[priority] = method if method in ("maximize", "minimize") else None
        return dict(sorted(senses.items())) or {1: None}

    def values_at(self, point):
        """The value of each priority's objective, or None if a requirement is broken."""
        senses = self.senses()
        gains = dict.fromkeys(senses, 0)
        for method, part, amount, priority in self.statements:
            held = value(part, point)
            if method == "require" and not held:
                return None
            if method in ("maximize", "minimize"):
                gains[priority] += held if method == "maximize" else -held
            elif method == "per unit":
                gains[priority] -= Fraction(amount) * miss(part, point)
            elif method == "reward" and senses[priority]:
                gains[priority] += Fraction(amount) * held
            elif method != "require":
                gains[priority] -= Fraction(amount) * (not held)
        return [gains[p] if sense == "maximize" else -gains[p] for p, sense in senses.items()]

    def best(self):
        signs = [-1 if sense == "maximize" else 1 for sense in self.senses().values()]
        spans = [range(low, high + 1) for low, high in (span or (0, 1) for span in self.ranges)]
        feasible = filter(None, map(self.values_at, product(*spans)))
        return min(feasible, key=lambda v: list(map(operator.mul, signs, v)), default=None)


@st.composite
def models(draw, priorities=1):
    span = st.tuples(st.integers(-4, 2), st.integers(0, 4)).map(lambda x: (x[0], x[0] + x[1]))
    ranges = [None, *draw(st.lists(st.none() | span, min_size=1, max_size=3))]
    booleans = [i for i, each in enumerate(ranges) if each is None]
    made = []  # Conditions are drawn again from here, so that parts recur.

    def pick(*choices):
        return draw(st.sampled_from(choices))

    def variable():
        return "variable", draw(st.integers(0, len(ranges) - 1))

    def expression(depth, numbers):
        kind = pick("sum", "sum", "variable", "count" if depth else "sum")
        if kind == "variable":
            return variable()
        size = range(draw(st.integers(1, 4)))
        if kind == "count":
            return "count", [condition(depth - 1) for _ in size]
        makers = [variable] * 3 + [
            lambda: condition(depth - 1),
            lambda: expression(depth - 1, SMALL),
        ]
        terms = [(draw(numbers), pick(*makers[: 5 if depth else 1])()) for _ in size]
        return "sum", terms, draw(numbers)

    def comparison(depth, kinds, numbers):
        left = expression(depth, numbers)
        right = ("number", draw(numbers)) if pick(True, True, False) else expression(0, numbers)
        return pick(*kinds), left, right

    def condition(depth):
        kind = pick("boolean", "compare", "compare", "old", *(["not", *JOINS] if depth else []))
        if kind == "boolean" or (kind == "old" and not made):
            return "variable", pick(*booleans)
        if kind == "old":
            return pick(*made)
        if kind == "compare":
            made.append(comparison(depth, list(COMPARISONS), pick(SMALL, NUMBERS)))
        else:
            made.append((kind, *[condition(depth - 1) for _ in range(1 + (kind != "not"))]))
        return made[-1]

    def measurable(depth):
        kind = pick("compare", "compare", *(["implies", "and"] if depth else []))
        if kind == "compare":
            return comparison(1, ["le", "ge", "eq"], pick(SMALL, DECIMALS))
        first = condition(1) if kind == "implies" else measurable(depth - 1)
        return kind, first, measurable(depth - 1)

    statements = []
    for _ in range(draw(st.integers(priorities, 4 + priorities))):
        method = pick("require", "prefer", "reward", "per unit", "maximize", "minimize")
        priority = 1 if method == "require" else draw(st.integers(1, priorities))
        if method in ("maximize", "minimize"):
            statements.append((method, expression(1, DECIMALS), None, priority))
        else:
            part = measurable(2) if method == "per unit" else condition(2)
            amount = None if method == "require" else abs(draw(DECIMALS))
            statements.append((method, part, amount, priority))
    return Model(ranges, statements)
