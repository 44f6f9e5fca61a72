"""Soft rows. Each is unfolded into a hard row and a variable for its shortfall.

That variable has a soft unit for each bound on it, as a totalizer has. The search sees only the
first at the start, and gets the next when a core takes weight from the last.
"""

from certify.engines.common.rows.normal import NormalRow, Ramp
from certify.engines.cores.rows import RowEncoding
from certify.engines.cores.steps import Steps
from certify.engines.cores.thresholds import MOST_THRESHOLDS, too_wide
from formats.limits import UNBOUNDED
from formats.quick_typing import NamedTuple
from formats.values.row import Row

# The certificate must say at the start how many units a row has, and they use up the checker's
# room. Each row may have OWN_UNITS, for which its step makes room, and a share of SHARED_UNITS.
OWN_UNITS = 48
SHARED_UNITS = 20_000
FIRST_ATOMS = 8  # How many bounds on a shortfall have an atom at the start.


class Shortfall(NamedTuple):
    variable: int
    row: Row
    number: int  # The soft row's, in the formula.
    weight: int
    units: range  # The numbers of the soft units `variable <= 0`, `variable <= 1`, and so on.
    is_covered: bool  # Whether the shortfall never exceeds the number of units.


class Shortfalls:
    """`softs` lists the first soft literal of each row, with its weight and its number."""

    def __init__(self, rows: RowEncoding, steps: Steps, count: int) -> None:
        self.rows = rows
        self.steps = steps
        self.most_units = min(MOST_THRESHOLDS, OWN_UNITS + SHARED_UNITS // max(1, count))
        self.members: list[Shortfall] = []
        self.softs: list[tuple[int, int, int]] = []
        self.last_bounds: dict[int, tuple[Shortfall, int]] = {}  # by the latest soft literal

    def add(self, number: int, row: Row, weight: int) -> None:
        bits, ramps, bound = self.rows.normalised(row)
        greatest = bound - sum([ramp.at(ramp.low) for ramp in ramps])
        if any(ramp.is_bottomless for ramp in ramps):
            greatest = UNBOUNDED
        if greatest <= 0:
            return
        variable, count = self.steps.new_variable(), min(greatest, self.most_units)
        first = self.steps.unfold(variable, number, count)
        if greatest == 1:  # The shortfall is one more bit, so a clause in disguise stays a clause.
            bits[self.rows.thresholds.atom(variable, 1)] = 1
        else:
            ramps.append(Ramp(variable, 1, 0, UNBOUNDED, 1, []))
        self.rows.add(first, NormalRow(bits, ramps, bound))
        units = range(first + 2, first + 2 + count)
        self.members.append(Shortfall(variable, row, number, weight, units, count == greatest))
        self.softs.append(self._unit(self.members[-1], 0))

    def unit_after(self, literal: int) -> tuple[int, int, int] | None:
        """The soft literal that enters when weight is first taken from this one, if any does."""
        if literal not in self.last_bounds:
            return None
        shortfall, bound = self.last_bounds.pop(literal)
        if bound + 1 == len(shortfall.units):
            raise too_wide(f"the shortfall of row {shortfall.number}")
        soft = self._unit(shortfall, bound + 1)
        self.rows.update()
        return soft

    def _unit(self, shortfall: Shortfall, bound: int) -> tuple[int, int, int]:
        thresholds, variable = self.rows.thresholds, shortfall.variable
        if bound == len(thresholds.atoms.get(variable, ())):
            # New atoms make the solvers load the rows again, so they come in growing batches.
            for each in range(bound, min(max(FIRST_ATOMS, 2 * bound), len(shortfall.units))):
                thresholds.atom(variable, each + 1)
        literal = -thresholds.atom(variable, bound + 1)
        if bound + 1 < len(shortfall.units) or not shortfall.is_covered:
            self.last_bounds[literal] = shortfall, bound
        return literal, shortfall.weight, shortfall.units[bound]
