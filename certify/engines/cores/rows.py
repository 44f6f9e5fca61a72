"""Gives the formula's rows to the SAT solvers, and refines them where a model shows the need.

A general integer starts with atoms for only a few of its values, and huge coefficients are rounded.
The solvers then see a relaxation of the rows. Its cores are cores of the formula too, but one of
its models may miss a row. That row's variables then get more atoms, or a clause forbids the miss.
"""

from collections import defaultdict
from collections.abc import Iterable

from certify.engines.common.rows.normal import NormalRow, Ramp, normal_form
from certify.engines.common.run import Run
from certify.engines.common.sat.rows import LadderRow
from certify.engines.cores.clauses import FIRST_ROW
from certify.engines.cores.encoding import Encoding
from certify.engines.cores.ladders import ladder_row
from certify.engines.cores.thresholds import MOST_THRESHOLDS, Thresholds, too_wide
from formats.limits import UNBOUNDED, VALUE_MAGNITUDE
from formats.values.row import Row

NARROW_RANGE = 64  # A variable with at most this many values gets all its atoms at the start.
WINDOW = 16  # Any other gets atoms for the values within this distance of the one nearest to 0.
# Both are lowered if the rows would otherwise have more than about this many steps in all.
FIRST_STEPS = 300_000
# Costs on the work clock.
STEP_WORK = 500  # for making one step of a ladder
CHECK_WORK = 200  # for evaluating one term


class RowEncoding:
    """Keeps `Clauses.rows` in step with the hard rows and with the atoms of their variables."""

    def __init__(self, run: Run, encoding: Encoding) -> None:
        self.run = run
        self.formula = run.formula
        self.clauses = encoding.clauses
        self.high_atoms: dict[int, int] = {}  # The one atom of each variable that has two values.
        self.thresholds = Thresholds(encoding.order, self.clauses)
        # Each of the next three is by the row's number. The bits are on the solvers' literals.
        self.rows: dict[int, NormalRow] = {}
        self.encoded: dict[int, LadderRow] = {}
        self.relaxed: dict[int, NormalRow] = {}  # The rows that the solvers see in a weaker form.
        self.rows_of: defaultdict[int, list[int]] = defaultdict(list)  # by a ramp's variable

    def normalised(self, row: Row) -> NormalRow:
        """The row's normal form, with its bits on the solvers' literals."""
        bits, ramps, bound = normal_form(row, self.formula)
        literals = {}
        for bit, coefficient in bits.items():
            high = self.high_atoms.get(abs(bit))
            if high is None:
                high = self.thresholds.atom(abs(bit), self.formula.range_of(abs(bit))[1])
                self.high_atoms[abs(bit)] = high
            literals[high if bit > 0 else -high] = coefficient
        return NormalRow(literals, ramps, bound)

    def add(self, number: int, row: NormalRow) -> None:
        """Takes a hard row. Call `start` after the last."""
        if not row.ramps and row.bits and 0 < row.bound <= min(row.bits.values()):
            self.clauses.add(row.bits, number)
            return
        self.rows[number] = row
        for ramp in row.ramps:
            self.rows_of[ramp.variable].append(number)
            for threshold, _ in ramp.jumps:
                self.thresholds.literal(ramp.variable, ramp.sign, threshold)

    def start(self) -> None:
        formula = self.formula
        sloped = [ramp.variable for row in self.rows.values() for ramp in row.ramps if ramp.slope]
        affordable = max(1, FIRST_STEPS // max(1, len(sloped)))
        for variable in dict.fromkeys(sloped):
            if variable <= formula.variables:
                low, high = formula.range_of(variable)
                if high - low >= min(NARROW_RANGE, affordable):
                    middle, window = nearest_to_zero(low, high), min(WINDOW, affordable)
                    low, high = max(low, middle - window), min(high, middle + window)
                for bound in range(low + 1, high + 1):
                    self.thresholds.atom(variable, bound)
        self._encode(self.rows)

    def update(self) -> None:
        """Encodes again the rows whose variables have new atoms."""
        if changed := self.thresholds.changed:
            self._encode(sorted({number for each in changed for number in self.rows_of[each]}))

    def _encode(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            row = self.rows[number]
            self.encoded[number], exact = ladder_row(~(FIRST_ROW + number), row, self.thresholds)
            self.run.spend(STEP_WORK * (4 + sum(map(len, self.encoded[number].ladders))))
            self.run.poll_while_writing()
            if exact:
                self.relaxed.pop(number, None)
            else:
                self.relaxed[number] = row
        self.thresholds.changed.clear()
        self.clauses.rows = [row for row in self.encoded.values() if row.ladders or row.slack]

    def value(self, variable: int, true: set[int]) -> int:
        """The value that one of the formula's variables takes where these atoms are true."""
        low, high = self.formula.range_of(variable)
        if variable in self.thresholds.atoms:
            low, high = self.thresholds.interval(variable, true, low, high)
        return nearest_to_zero(low, high)

    def refine(self, true: set[int]) -> bool:
        """Strengthens the rows that the model with these true atoms misses, if there are any."""
        misses = []
        for number, row in self.relaxed.items():
            self.run.spend(CHECK_WORK * (len(row.bits) + 10 * len(row.ramps)))
            places = [self._place(ramp, true) for ramp in row.ramps]
            total = sum([gain for bit, gain in row.bits.items() if (abs(bit) in true) == (bit > 0)])
            total += sum([ramp.at(y) for ramp, (y, _) in zip(row.ramps, places, strict=True)])
            if total < row.bound and not any(map(self._is_uncounted, row.ramps, places)):
                misses.append((number, places, row.bound - total))
        for number, places, shortfall in misses:
            row, divided = self.rows[number], False
            for ramp, (y, top) in zip(row.ramps, places, strict=True):
                if ramp.slope and (y < top or y == UNBOUNDED):
                    self._divide(ramp, y, top, shortfall)
                    divided = True
            if not divided:
                self.clauses.add(self._explanation(row, true, places, shortfall), number)
        self.update()
        return bool(misses)

    def _place(self, ramp: Ramp, true: set[int]) -> tuple[int, int]:
        """The value of the ramp's y in the model, and the highest that its atoms would allow."""
        low, high = sorted((ramp.sign * ramp.low, ramp.sign * ramp.high))
        low, high = self.thresholds.interval(ramp.variable, true, low, high)
        return ramp.sign * nearest_to_zero(low, high), high if ramp.sign > 0 else -low

    def _is_uncounted(self, ramp: Ramp, place: tuple[int, int]) -> bool:
        """Whether it is a soft row's shortfall that has passed its atoms, and may be anything."""
        return ramp.variable > self.formula.variables and place[1] == UNBOUNDED

    def _divide(self, ramp: Ramp, y: int, top: int, shortfall: int) -> None:
        """Adds atoms between y and `top`, because the row has counted on a value above y.

        They single out the value that would make up the shortfall. A further one halves the
        interval, or doubles y if the interval is open, so that few rounds are ever needed.
        """
        crowded = len(self.thresholds.atoms[ramp.variable]) >= MOST_THRESHOLDS
        if crowded or y >= VALUE_MAGNITUDE:
            raise too_wide(f"variable {ramp.variable}")
        needed = y - (-shortfall // ramp.slope)
        halfway = 2 * abs(y) + 1 if top == UNBOUNDED else (y + top + 1) // 2
        for bound in y + 1, needed, needed + 1, halfway:
            if bound <= min(top, VALUE_MAGNITUDE):
                self.thresholds.literal(ramp.variable, ramp.sign, bound)

    def _explanation(
        self, row: NormalRow, true: set[int], places: list[tuple[int, int]], shortfall: int
    ) -> list[int]:
        """A clause that follows from the row, and that the model falsifies."""
        clause = [
            self.thresholds.literal(ramp.variable, ramp.sign, top + 1)
            for ramp, (_, top) in zip(row.ramps, places, strict=True)
            if top < ramp.high
        ]
        for bit in sorted(row.bits, key=row.bits.__getitem__):
            if (abs(bit) in true) != (bit > 0):
                shortfall -= row.bits[bit]
                if shortfall <= 0:
                    clause.append(bit)
        return list(dict.fromkeys(clause))


def nearest_to_zero(low: int, high: int) -> int:
    return min(max(0, low), high)
