# cython: boundscheck=False, cdivision=True
"""The primal graph, which joins variables that share a clause, as elimination changes it.

A variable's *mass* is the logarithm of its number of levels. Its *fill* sums, over the pairs of
its neighbours that are not yet joined, the product of their masses. `count_fill` finds it once,
and `eliminate` keeps it up to date.
"""

from array import array
from math import log2

from certify.engines.common.arrays import grown, zeros
from certify.engines.eliminate.containers import PairTable
from certify.engines.eliminate.inputs import Levels
from formats.values.formula import Formula

# Masses are integers: this many times the base-2 logarithm of the number of levels, rounded.
MASS_PER_BIT = 4


class Graph:
    """Adjacency lists with each variable's mass and fill, for the weighted min-fill heuristic.

    `effort` counts the look-ups of edges.
    """

    def __init__(self, places: int) -> None:
        self.mass = array("q", [MASS_PER_BIT]) * places
        self.mass_around = array("q", [0]) * places  # the total mass of each variable's neighbours
        self.fill = array("q", [0]) * places
        self.degree = array("i", [0]) * places
        self.gone = array("i", [0]) * places  # whether each variable has been eliminated
        self.edges = PairTable()
        # Edge e has the arcs 2e and 2e + 1, each in the linked list of the end that it leaves.
        self.first_arc = array("i", [-1]) * places
        self.next_arc = array("i", [0]) * 256
        self.target = array("i", [0]) * 256
        self.around = array("i", [0]) * places
        self.changed = array("i", [0]) * places
        self.is_changed = array("i", [0]) * places
        self.changes = 0
        self.effort = 0

    def weigh(self, levels: Levels) -> int:
        for variable in range(1, len(self.mass)):
            if levels.count[variable] != 2:
                self.mass[variable] = round(MASS_PER_BIT * log2(levels.count[variable]))
        return 0

    def joined(self, one: int, other: int) -> bool:
        self.effort += 1
        return self.edges.find(min(one, other), max(one, other)) >= 0

    def join(self, one: int, other: int) -> int:
        self.effort += 1
        known = self.edges.count
        if self.edges.intern(min(one, other), max(one, other)) == known:
            self.add_arc(2 * known, one, other)
            self.add_arc(2 * known + 1, other, one)
        return 0

    def add_arc(self, arc: int, source: int, target: int) -> int:
        if arc == len(self.target):
            self.target, self.next_arc = grown(self.target), grown(self.next_arc)
        self.target[arc], self.next_arc[arc] = target, self.first_arc[source]
        self.first_arc[source] = arc
        self.degree[source] += 1
        self.mass_around[source] += self.mass[target]
        return 0

    def live(self, arc: int) -> int:
        """The first arc from this one on whose target has not been eliminated, or -1."""
        while arc >= 0 and self.gone[self.target[arc]]:
            arc = self.next_arc[arc]
        return arc

    def start(self, variable: int) -> int:
        self.first_arc[variable] = self.live(self.first_arc[variable])
        return self.first_arc[variable]

    def after(self, arc: int) -> int:
        self.next_arc[arc] = self.live(self.next_arc[arc])
        return self.next_arc[arc]

    def gather(self, variable: int) -> int:
        """Puts the neighbours in `around`, and gives their number."""
        arc = self.start(variable)
        for place in range(self.degree[variable]):
            self.around[place] = self.target[arc]
            arc = self.after(arc)
        return self.degree[variable]

    def count_fill(self, variable: int) -> int:
        self.fill[variable] = 0
        for place in range(self.gather(variable)):
            for earlier in range(place):
                one, other = self.around[place], self.around[earlier]
                if not self.joined(one, other):
                    self.fill[variable] += self.mass[one] * self.mass[other]
        return 0

    def eliminate(self, variable: int) -> int:
        """Joins the neighbours and removes the variable. `changed` lists those affected."""
        degree = self.gather(variable)
        for place in range(degree):
            for earlier in range(place):
                if not self.joined(self.around[place], self.around[earlier]):
                    self.fill_in(self.around[place], self.around[earlier])
        self.gone[variable] = True
        mass = self.mass[variable]
        for place in range(degree):
            neighbour = self.around[place]
            self.degree[neighbour] -= 1
            self.mass_around[neighbour] -= mass
            shared = self.mass_around[variable] - self.mass[neighbour]
            self.fill[neighbour] -= mass * (self.mass_around[neighbour] - shared)
            self.note_change(neighbour)
        return 0

    def fill_in(self, one: int, other: int) -> int:
        """Adds a fill edge, and updates the fill of its ends and of their common neighbours."""
        if self.degree[one] > self.degree[other]:
            one, other = other, one
        shared = 0
        arc = self.start(one)
        while arc >= 0:
            third = self.target[arc]
            if self.joined(third, other):
                shared += self.mass[third]
                self.fill[third] -= self.mass[one] * self.mass[other]
                self.note_change(third)
            arc = self.after(arc)
        self.fill[one] += self.mass[other] * (self.mass_around[one] - shared)
        self.fill[other] += self.mass[one] * (self.mass_around[other] - shared)
        return self.join(one, other)

    def note_change(self, variable: int) -> None:
        if not self.is_changed[variable]:
            self.is_changed[variable] = True
            self.changed[self.changes] = variable
            self.changes += 1

    def next_change(self) -> int:
        self.changes -= 1
        self.is_changed[self.changed[self.changes]] = False
        return self.changed[self.changes]


def is_strip(formula: Formula, clauses: int, widest: int) -> bool:
    """Whether breadth-first search on the first clauses never has over `widest` variables waiting.

    The waiting variables separate the visited ones from the rest, so the width is then at most
    `widest`. The search takes linear time, however the variables are numbered.
    """
    starts, signed = formula.starts, formula.signed
    # Each variable's occurrences form a linked list of their places, which count from 1.
    latest, earlier = zeros("i", formula.variables + 1), zeros("i", starts[clauses] + 1)
    clause_at = zeros("i", starts[clauses] + 1)
    for clause in range(clauses):
        if starts[clause + 1] - starts[clause] > widest:
            return False
        for place in range(starts[clause], starts[clause + 1]):
            variable = abs(signed[place])
            earlier[place + 1], clause_at[place + 1] = latest[variable], clause
            latest[variable] = place + 1
    seen, queue, head, tail = zeros("b", len(latest)), zeros("i", len(latest)), 0, 0
    for root in range(len(latest)):
        if latest[root] and not seen[root]:
            seen[root], queue[tail] = True, root
            tail += 1
        while head < tail:
            occurrence = latest[queue[head]]
            head += 1
            while occurrence:
                clause, occurrence = clause_at[occurrence], earlier[occurrence]
                for place in range(starts[clause], starts[clause + 1]):
                    variable = abs(signed[place])
                    if not seen[variable]:
                        seen[variable], queue[tail] = True, variable
                        tail += 1
            if tail - head > widest:
                return False
    return True
