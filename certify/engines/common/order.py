# cython: boundscheck=False
"""The order encoding: a formula as Boolean clauses, on an atom for each threshold that occurs."""

from array import array
from collections.abc import Callable

from certify.engines.common.arrays import ints, longs, zeros
from formats.values.formula import Formula

CLAUSES_PER_POLL = 1 << 16  # How many clauses are encoded between two checks for a stop.


class OrderEncoding:
    """A formula as Boolean clauses over atoms, which are the Boolean variables of the encoding.

    Atom a, counted from 1, says `variables[a] >= bounds[a]`. Atoms are sorted by that pair.
    Variable v has the atoms `first[v]:first[v + 1]`, each implied by the next.

    Clause i is the input clause `numbers[i]`, with the signed atoms `literals[starts[i]:starts[i +
    1]]`. A variable has at most two atoms in a clause; if it has two, they are adjacent and the
    negative one is first. Input clauses that weigh nothing, always hold or never hold are left out.
    """

    def __init__(self, formula: Formula, poll: Callable[[], None]) -> None:
        self.formula = formula
        self.poll = poll
        self.lows = ints(formula.variables + 1, formula.default_range[0])
        self.highs = ints(formula.variables + 1, formula.default_range[1])
        for variable, (low, high) in formula.ranges.items():
            self.lows[variable], self.highs[variable] = low, high
        self.count = 0
        self.numbers = ints(len(formula))
        self.starts = longs(len(formula) + 1)
        self.literals = ints(len(formula.signed))
        thresholds = zeros("i", len(formula.signed))
        self._normalise(thresholds)
        self.first = ints(formula.variables + 2)
        self._name_atoms(thresholds)

    def _normalise(self, thresholds: "array[int]") -> int:
        """Reduces each clause to at most one upper and one lower bound on each variable.

        It leaves signed variables in `literals`, and their atoms' bounds in `thresholds`. None is
        written for a variable of two values, so that array takes no memory on a Boolean formula.
        """
        starts, signed, bounds = self.formula.starts, self.formula.signed, self.formula.bounds
        # The current clause's literals on variable v are all false from `lows[v]` to `highs[v]`.
        lows, highs = ints(len(self.lows)), ints(len(self.lows))
        seen_in, met = ints(len(self.lows)), ints(len(self.lows))
        number = end = 0
        for weight in self.formula.weights:
            number += 1
            if number % CLAUSES_PER_POLL == 0:
                self.poll()
            size, always_holds = 0, False
            for place in range(starts[number - 1], starts[number]):
                variable = abs(signed[place])
                if seen_in[variable] != number:
                    seen_in[variable], met[size] = number, variable
                    lows[variable], highs[variable] = self.lows[variable], self.highs[variable]
                    size += 1
                if signed[place] > 0:
                    highs[variable] = min(highs[variable], bounds[place] - 1)
                else:
                    lows[variable] = max(lows[variable], bounds[place] + 1)
                always_holds |= lows[variable] > highs[variable]
            if always_holds or weight == 0:
                continue
            for place in range(size):
                variable = met[place]
                if lows[variable] > self.lows[variable]:
                    self.literals[end] = -variable
                    if self.highs[variable] != self.lows[variable] + 1:
                        thresholds[end] = lows[variable]
                    end += 1
                if highs[variable] < self.highs[variable]:
                    self.literals[end] = variable
                    if self.highs[variable] != self.lows[variable] + 1:
                        thresholds[end] = highs[variable] + 1
                    end += 1
            if end > self.starts[self.count]:
                self.numbers[self.count] = number
                self.count += 1
                self.starts[self.count] = end
        return 0

    def _name_atoms(self, thresholds: "array[int]") -> int:
        """Numbers the atoms, and replaces the signed variables in `literals` with signed atoms."""
        size = self.starts[self.count]
        wide: dict[int, set[int]] = {}  # The thresholds of each variable with over two values.
        for place in range(size):
            variable = abs(self.literals[place])
            if self.highs[variable] == self.lows[variable] + 1:
                self.first[variable + 1] = 1
            elif variable in wide:
                wide[variable].add(thresholds[place])
            else:
                wide[variable] = {thresholds[place]}
        for variable in wide:
            self.first[variable + 1] = len(wide[variable])
        self.first[0] = 1
        for variable in range(len(self.lows)):
            self.first[variable + 1] += self.first[variable]
        self.atoms = self.first[len(self.lows)] - 1
        self.variables, self.bounds = ints(self.atoms + 1), ints(self.atoms + 1)
        for variable in range(1, len(self.lows)):
            for atom in range(self.first[variable], self.first[variable + 1]):
                self.variables[atom], self.bounds[atom] = variable, self.highs[variable]
        for variable in wide:
            atom = self.first[variable]
            for bound in sorted(wide[variable]):
                self.bounds[atom] = bound
                atom += 1
        self.poll()
        for place in range(size):
            variable = abs(self.literals[place])
            atom = self.first[variable]
            if self.first[variable + 1] > atom + 1:
                atom = self.last_true(variable, thresholds[place])
            self.literals[place] = atom if self.literals[place] > 0 else -atom
        return 0

    def last_true(self, variable: int, value: int) -> int:
        """The variable's last atom that this value makes true, or `first[variable] - 1`."""
        low, high = self.first[variable], self.first[variable + 1]
        while low < high:
            middle = (low + high) >> 1
            if self.bounds[middle] <= value:
                low = middle + 1
            else:
                high = middle
        return low - 1

    def clause(self, index: int) -> list[int]:
        literals = []
        for place in range(self.starts[index], self.starts[index + 1]):
            literals.append(self.literals[place])
        return literals

    def ladder(self) -> list[int]:
        """The atoms that imply the one before them. The checker needs no hint for that."""
        atoms = []
        for atom in range(2, self.atoms + 1):
            if self.variables[atom] == self.variables[atom - 1]:
                atoms.append(atom)
        return atoms

    def lowest_values(self) -> "array[int]":
        return array("i", bytes(self.lows)[4:])

    def values(self, truth: list[int]) -> "array[int]":
        """The least values that make atom a true wherever `truth[a - 1]` is above 0."""
        model = self.lowest_values()
        values = model
        for atom in range(1, self.atoms + 1):
            if truth[atom - 1] > 0:
                values[self.variables[atom] - 1] = self.bounds[atom]
        return model
