"""Turns a formula into clauses and soft literals for the SAT solvers, and costs their models.

A soft clause of several literals gets a selector, which is true where the clause may be false.
Clauses of one weight that are never false together, as in a cost table, share a selector.
"""

from certify.engines.common.arrays import ints
from certify.engines.common.order import OrderEncoding
from certify.engines.common.vector import Vector
from certify.engines.cores.clauses import LADDER, RELAXED, Clauses
from formats.quick_typing import Any
from formats.values.weight import HARD, Weight

# The most clauses that share one selector. The checker looks at all of them for each one that is
# cited.
MOST_SHARING = 256


class Encoding:
    """Fills `clauses` from the order encoding, and lists the soft literals in `softs`."""

    def __init__(self, order: OrderEncoding, clauses: Clauses) -> None:
        self.order = order
        self.clauses = clauses
        # For each soft unit or selector: the literal that is free of cost, its weight, and the
        # number of its first clause.
        self.softs: list[tuple[int, int, int]] = []
        # For each entry of `softs`, the index of its first clause in the order encoding.
        self.first_member = Vector()
        # For each entry that has several clauses, the indexes of them all.
        self.shared: dict[int, list[int]] = {}
        # For each weight, the index in `softs` of the selector that the next clause may share.
        self.sharing: dict[int, int] = {}
        self.next_variable = order.formula.variables + 1
        self.encode(order.formula.weights)

    def encode(self, weights: list[Weight]) -> int:
        order, literals = self.order, self.clauses.literals
        self.clauses.expect(order.atoms, order.count, order.starts[order.count])
        for atom in range(1, order.atoms + 1):
            self.clauses.new_atom(order.variables[atom], order.bounds[atom])
        for atom in order.ladder():
            self.clauses.add((-atom, atom - 1), LADDER)
        for index in range(order.count):
            if index & 0xFFFF == 0xFFFF:
                order.poll()
            for place in range(order.starts[index], order.starts[index + 1]):
                literals.push(order.literals[place])
            number = order.numbers[index]
            weight = weights[number - 1]
            if self.sharing and not self.follows(index):
                self.sharing.clear()
            if weight is HARD:
                self.clauses.close(number)
            elif order.starts[index + 1] == order.starts[index] + 1:
                self.softs.append((literals.pop(), weight, number))
                self.first_member.push(index)
            else:
                literals.push(self.selector(index, weight))
                self.clauses.close(RELAXED)
        return 0

    def selector(self, index: int, weight: int) -> int:
        place = self.sharing.get(weight)
        if place is None or len(self.shared.get(place, ())) == MOST_SHARING:
            place = self.sharing[weight] = len(self.softs)
            atom = self.clauses.new_atom(self.next_variable, 1)
            self.next_variable += 1
            self.softs.append((-atom, weight, self.order.numbers[index]))
            self.first_member.push(index)
            return atom
        self.shared[place] = self.members(place)
        self.shared[place].append(index)
        return -self.softs[place][0]

    def members(self, place: int) -> list[int]:
        """The indexes in the order encoding of the clauses of `softs[place]`."""
        return self.shared.get(place) or [self.first_member.items[place]]

    def follows(self, index: int) -> bool:
        """Whether the clause's box lies wholly after the previous one's, in lexicographic order.

        A clause's box is the set of assignments that falsify it. The order is transitive, so in a
        run of such clauses no two are ever false together.
        """
        order = self.order
        earlier, place = order.starts[index - 1], order.starts[index]
        middle, end = place, order.starts[index + 1]
        while earlier < middle and place < end and order.literals[earlier] == order.literals[place]:
            earlier, place = earlier + 1, place + 1
        if earlier == middle or place == end or order.literals[place] > 0:
            return False
        begins = -order.literals[place]
        lowest = order.first[order.variables[begins]]
        if earlier + 1 < middle and lowest <= -order.literals[earlier] < begins:
            earlier += 1
        return lowest <= order.literals[earlier] <= begins

    def softs_by_group(self, groups: list[list[int]]) -> list[list[int]]:
        """For each group of atoms, the places in `softs` of its literals."""
        if len(groups) == 1:
            return [list(range(len(self.softs)))]
        group_of = ints(self.clauses.atom_count() + 1)
        places: list[list[int]] = []
        for group in groups:
            for atom in group:
                group_of[atom] = len(places)
            places.append([])
        for place in range(len(self.softs)):
            atom = abs(self.softs[place][0])
            places[group_of[atom]].append(place)
        return places

    def cost(self, places: list[int], value: Any) -> int:
        """The cost of the entries of `softs` at these places, under the SAT solver's values."""
        total = 0
        for place in places:
            if self.shared and place in self.shared:
                for index in self.shared[place]:
                    if not self.holds(index, value):
                        total += self.softs[place][1]
            elif not self.holds(self.first_member.items[place], value):
                total += self.softs[place][1]
        return total

    def holds(self, index: int, value: Any) -> bool:
        for place in range(self.order.starts[index], self.order.starts[index + 1]):
            literal = self.order.literals[place]
            if value[2 * literal if literal > 0 else 1 - 2 * literal] > 0:
                return True
        return False


# The search makes the next passes over all soft literals in every round, so they are compiled.


def at_least_as_heavy(weights: dict[int, int], level: int) -> list[int]:
    return [literal for literal, weight in weights.items() if weight >= level]


def heaviest_below(weights: dict[int, int], level: int) -> int:
    """The largest weight under the level, or 0 if there is none."""
    heaviest = 0
    for weight in weights.values():
        if heaviest < weight < level:
            heaviest = weight
    return heaviest


def enter_softs(
    softs: list[tuple[int, int, int]], weights: dict[int, int], numbers: dict[int, int]
) -> list[tuple[int, int]]:
    """Enters each literal's total weight and first number, and returns the pairs to be merged."""
    repeats = []
    for literal, weight, number in softs:
        if literal in weights:
            weights[literal] += weight
            repeats.append((number, numbers[literal]))
        else:
            weights[literal], numbers[literal] = weight, number
    return repeats
