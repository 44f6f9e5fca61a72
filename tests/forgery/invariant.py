"""The calculus's invariant, by enumeration.

A set of assignments is an integer with a 1 in the lane of each member, so that one multiplication
weighs a clause on every assignment. An open range is tried on a sample, with values beyond its end.
"""

from array import array

from formats.proofs import steps
from formats.values.literal import Literal
from formats.values.weight import HARD
from tests.forgery.row_formulas import clamped, tried_points

SPARE_BITS = 14  # An infinite cost can be added thousands of times within its lane.


class Invariant:
    """An observer that asserts the invariant after each step."""

    def __init__(self, formula):
        self.lane_bytes = 32 if formula.rows else 8
        self.infinite = 1 << 8 * self.lane_bytes - SPARE_BITS  # above any finite cost
        self.points = list(tried_points(formula))
        self.columns = dict(enumerate(zip(*self.points, strict=True), 1))
        self.everything = self._packed([1] * len(self.points))
        self.sides, self.row_costs = {}, {}
        self.assumed = [self.everything]
        total = sum(self._row_cost(row, weight) for row, weight, _ in formula.rows)
        for number, weight in enumerate(formula.weights, 1):
            false = self._where(literal.negated() for literal in formula.literals(number))
            total += self._finite(weight) * false
        self.input_costs = self._lanes(total)

    def start(self, state):
        self._compare(state)

    def observe(self, line, step, state):
        match step:
            case steps.Assume(literals):
                self.assumed.append(self.assumed[-1] & self._where(literals))
            case steps.AssumeRow(_, row):
                met = self._packed(not each for each in self._shortfalls(row))
                self.assumed.append(self.assumed[-1] & met)
            case steps.Close() | steps.Leave():
                self.assumed.pop()
            case steps.Relax(variable) | steps.Sum(variable) | steps.Count(variable):
                assert variable not in self.columns
                self.columns[variable] = self._lanes(
                    sum(map(self._in, state.definitions[variable]))
                )
            case steps.Unfold(variable):
                assert variable not in self.columns
                self.columns[variable] = self._shortfalls(state.shortfalls[variable])
        self._compare(state)

    def _compare(self, state):
        top = self._finite(state.top)
        total = self._finite(state.lower) * self.everything
        for entry in state.clauses.values():
            total += self._finite(entry.weight) * self._in(entry.box)
        total += sum(self._row_cost(entry.row, entry.weight) for entry in state.rows.values())
        # A value may leave a domain only where it costs top.
        total += self.infinite * (self.everything ^ self._in(state.domains.narrowed))
        now = [min(cost, top) for cost in self._lanes(total)]
        first = [min(cost, top) for cost in self.input_costs]
        if len(self.assumed) == 1:
            assert now == first, "a cost has changed"
        else:
            rows = zip(self._lanes(self.assumed[-1]), now, first, strict=True)
            assert all(new <= old for inside, new, old in rows if inside), "a cost has risen"

    def _finite(self, weight):
        return min(weight, self.infinite)

    def _in(self, box):
        inside = self.everything
        for side in box.items():
            if side not in self.sides:
                variable, (low, high) = side
                values = map(clamped, self.columns[variable])
                self.sides[side] = self._packed(low <= value <= high for value in values)
            inside &= self.sides[side]
        return inside

    def _where(self, literals):
        inside = self.everything
        for literal in literals:
            inside &= self._packed(self._truths(literal))
        return inside

    def _truths(self, literal):
        return map(literal.holds, map(clamped, self.columns[literal.variable]))

    def _shortfalls(self, row):
        missing = [row.bound] * len(self.points)
        for coefficient, x in row.terms:
            values = self._truths(x) if isinstance(x, Literal) else self.columns[x]
            missing = [old - coefficient * new for old, new in zip(missing, values, strict=True)]
        return [max(0, each) for each in missing]

    def _row_cost(self, row, weight):
        if (row, weight) not in self.row_costs:
            each = self.infinite if weight is HARD else weight
            costs = (self._finite(each * shortfall) for shortfall in self._shortfalls(row))
            self.row_costs[row, weight] = self._packed(costs)
        return self.row_costs[row, weight]

    def _packed(self, values):
        if self.lane_bytes == 8:
            return int.from_bytes(array("Q", values).tobytes(), "little")
        lanes = (value.to_bytes(self.lane_bytes, "little") for value in values)
        return int.from_bytes(b"".join(lanes), "little")

    def _lanes(self, packed):
        size = self.lane_bytes
        data = packed.to_bytes(size * len(self.points), "little")
        if size == 8:
            return array("Q", data)
        return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]
