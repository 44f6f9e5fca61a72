# cython: boundscheck=False, cdivision=True
"""Reads each input clause as a box: the intervals of values on which it is false.

Neighbouring values that no literal tells apart form one *level*. The engine works on levels,
numbered from 0, so a large range costs nothing by itself.
"""

from array import array

from formats.values.formula import Formula


class Levels:
    """The division of each variable's range into levels.

    Variable x has count[x] levels, and its level k starts at the value starts[first[x] + k].
    """

    def __init__(self, formula: Formula) -> None:
        places = formula.variables + 1
        self.count = array("i", [2]) * places
        self.first = array("i", [0]) * places
        self.starts = array("i", [0, 1])
        self.most = 2
        if not formula.is_boolean:
            self.tabulate(formula)

    def tabulate(self, formula: Formula) -> int:
        thresholds = _thresholds(formula)
        starts = array("i", [0])
        for variable in range(1, len(self.count)):
            low, high = formula.range_of(variable)
            self.first[variable] = len(starts)
            starts.append(low)
            starts.extend(sorted([t for t in thresholds.get(variable, ()) if low < t <= high]))
            self.count[variable] = len(starts) - self.first[variable]
            self.most = max(self.most, self.count[variable])
        self.starts = starts
        return 0

    def start(self, variable: int, level: int) -> int:
        return self.starts[self.first[variable] + level]

    def below(self, variable: int, value: int) -> int:
        """How many levels start below the value."""
        low, high = 0, self.count[variable]
        while low < high:
            middle = (low + high) >> 1
            if self.start(variable, middle) < value:
                low = middle + 1
            else:
                high = middle
        return low


def _thresholds(formula: Formula) -> dict[int, set[int]]:
    """For each variable, the values at which one of its literals changes."""
    found: dict[int, set[int]] = {}
    literals, bounds = formula.signed, formula.bounds
    for place in range(len(literals)):
        values = found.get(abs(literals[place]))
        if values is None:
            values = found[abs(literals[place])] = set()
        values.add(bounds[place] + (literals[place] < 0))
    return found


class Inputs:
    """A reader that gives the box of one input clause at a time.

    After `read`, the clause is false exactly where each x in `variables` has a level from low[x] to
    high[x].
    """

    def __init__(self, formula: Formula) -> None:
        self.levels = Levels(formula)
        self.variable_count = formula.variables
        self.starts = formula.starts
        self.signed = formula.signed
        self.bounds = formula.bounds
        self.weights = formula.weights
        places = formula.variables + 1
        self.variables = array("i", [0]) * places
        self.low = array("i", [0]) * places
        self.high = array("i", [0]) * places
        self.seen_in = array("q", [0]) * places
        self.reads = 0

    def read(self, index: int) -> int:
        """Reads a clause and gives its number of variables, or -1 if it can never cost anything."""
        if not self.weights[index]:
            return -1
        self.reads += 1
        length = 0
        for place in range(self.starts[index], self.starts[index + 1]):
            variable, bound = abs(self.signed[place]), self.bounds[place]
            last = self.levels.count[variable] - 1
            if self.signed[place] > 0:
                low, high = 0, self.levels.below(variable, bound) - 1
            else:
                low, high = self.levels.below(variable, bound + 1), last
            if self.seen_in[variable] == self.reads:
                low, high = max(low, self.low[variable]), min(high, self.high[variable])
            elif low > 0 or high < last:
                self.seen_in[variable] = self.reads
                self.variables[length] = variable
                length += 1
            if low > high:
                return -1
            self.low[variable], self.high[variable] = low, high
        return length
