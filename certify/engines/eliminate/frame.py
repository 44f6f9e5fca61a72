# cython: boundscheck=False, cdivision=True
"""Packs a box over one scope into two words: its lowest levels, and its highest.

Each variable has a *field* of bits, with a spare *guard* bit above it. Setting the guards and
subtracting compares all fields at once. Field 0 is the variable being eliminated.
"""

from array import array

from certify.engines.eliminate.inputs import Inputs, Levels
from certify.engines.eliminate.ordering import Plan

# The most assignments that a scope may have. A field with its guard takes at most 2 log2(levels)
# bits, so such a scope fits in 64 bits.
MOST_CELLS = 1 << 32
MOST_FIELDS = 32  # the most variables in a scope, since each takes at least two bits


def bits_for(levels: int) -> int:
    bits = 0
    while (levels - 1) >> bits:
        bits += 1
    return bits


class Frame:
    """The layout of the fields for the current scope, with methods that pack boxes in it."""

    def __init__(self, plan: Plan, levels: Levels) -> None:
        self.plan = plan
        self.levels = levels
        self.field_of = array("i", [0]) * len(self.levels.count)
        self.variable = array("i", [0]) * MOST_FIELDS
        self.shift = array("i", [0]) * MOST_FIELDS
        self.mask = array("Q", [0]) * MOST_FIELDS
        self.fields = 0
        self.two_valued = True  # whether every variable but the first has two levels
        self.guards = 0
        self.full = 0  # the high word of the empty clause's box, whose low word is 0
        self.low = self.high = 0  # the box that was last packed

    def open(self, position: int) -> None:
        """Lays out the fields for the scope of the variable at this position in the order."""
        start = self.plan.starts[position]
        self.fields = self.plan.starts[position + 1] - start
        self.guards = self.full = 0
        self.two_valued = True
        shift, one = 0, 1
        for field in range(self.fields):
            variable = self.plan.scopes[start + field]
            bits = bits_for(self.levels.count[variable])
            self.variable[field], self.shift[field] = variable, shift
            self.field_of[variable] = field
            self.mask[field] = ((one << bits) - 1) << shift
            self.guards |= one << (shift + bits)
            self.full = self.put(self.full, field, self.levels.count[variable] - 1)
            self.two_valued &= field == 0 or bits == 1
            shift += bits + 1

    def get(self, packed: int, field: int) -> int:
        return (packed & self.mask[field]) >> self.shift[field]

    def put(self, packed: int, field: int, level: int) -> int:
        return packed & ~self.mask[field] | level << self.shift[field]

    def holds(self, low: int, high: int, field: int) -> bool:
        """Whether the box's clause has a literal on the field's variable."""
        return (low | (high ^ self.full)) & self.mask[field] != 0

    def pack_input(self, inputs: Inputs, index: int) -> int:
        self.low, self.high = 0, self.full
        for place in range(inputs.read(index)):
            variable = inputs.variables[place]
            self.confine(variable, inputs.low[variable], inputs.high[variable])
        return 0

    def repack(self, source: int, low: int, high: int) -> None:
        """Converts a box from the layout of the earlier position `source` to the current one."""
        self.low, self.high = 0, self.full
        for place in range(self.plan.starts[source], self.plan.starts[source + 1]):
            variable = self.plan.scopes[place]
            count = self.levels.count[variable]
            bits = bits_for(count)
            first, last = low & ((1 << bits) - 1), high & ((1 << bits) - 1)
            if last - first + 1 < count:
                self.confine(variable, first, last)
            low, high = low >> (bits + 1), high >> (bits + 1)

    def confine(self, variable: int, first: int, last: int) -> None:
        self.low = self.put(self.low, self.field_of[variable], first)
        self.high = self.put(self.high, self.field_of[variable], last)
