# cython: boundscheck=False, cdivision=True
"""Chooses the elimination order by weighted min-fill, and finds each variable's scope.

A variable's *scope* is itself and the later variables that its clauses may come to hold. Its
*cells* are the assignments of levels to the scope.
"""

from array import array
from collections.abc import Callable, Sequence
from math import log2

from certify.engines.common.arrays import grown
from certify.engines.eliminate.containers import Heap
from certify.engines.eliminate.graph import MASS_PER_BIT, Graph
from certify.engines.eliminate.inputs import Inputs

# A heap key is a fill, a mass and a variable, from the high bits to the low ones.
VARIABLE_BITS = 27
MASS_BITS = 15
HEAVY = 1 << 20  # replaces the fill of a variable whose scope has too many cells
# In a sweep, this is added to any nonzero fill of a variable with no eliminated neighbour. It
# exceeds any real fill, and the sum stays below HEAVY.
UNREACHED = 1 << 19

POLL_EFFORT = 50_000  # look-ups in the graph between two calls of `should_stop`


class Plan:
    """An elimination order, with each variable's scope, the induced width and the total cells.

    The variable at position i has the scope scopes[starts[i]:starts[i + 1]], in elimination order.
    """

    def __init__(self, variables: int) -> None:
        self.position = array("i", [0]) * (variables + 1)
        self.starts = array("q", [0]) * (variables + 1)
        self.scopes = array("i", [0]) * 256
        self.length = 0
        self.width = 0
        self.cells = 0.0

    def add(self, variable: int, graph: Graph) -> int:
        start, degree = self.starts[self.length], graph.gather(variable)
        while start + degree >= len(self.scopes):
            self.scopes = grown(self.scopes)
        self.scopes[start] = variable
        for place in range(degree):
            self.scopes[start + 1 + place] = graph.around[place]
        self.position[variable] = self.length
        self.length += 1
        self.starts[self.length] = start + degree + 1
        return 0

    def sort_scopes(self) -> int:
        for position in range(self.length):
            for end in range(self.starts[position] + 1, self.starts[position + 1]):
                variable, place = self.scopes[end], end
                while self.position[self.scopes[place - 1]] > self.position[variable]:
                    self.scopes[place] = self.scopes[place - 1]
                    place -= 1
                self.scopes[place] = variable
        return 0

    def order(self) -> tuple[int, ...]:
        return tuple([self.scopes[self.starts[position]] for position in range(self.length)])


class Planner:
    """Builds a plan greedily, by simulating elimination on the primal graph.

    It sets `too_wide` once one scope has more than `scope_cells` cells, or all together have more
    than `total_cells`. After that it goes on only to find the width, until it has made `patience`
    look-ups in all. `should_stop` is given the number of look-ups since its last call.
    """

    def __init__(
        self,
        inputs: Inputs,
        should_stop: Callable[[int], bool],
        scope_cells: float,
        total_cells: float,
        patience: int,
    ) -> None:
        self.inputs = inputs
        self.should_stop = should_stop
        self.scope_cells = scope_cells
        self.total_cells = total_cells
        self.patience = patience
        self.most_neighbours = int(log2(scope_cells)) - 1
        self.most_mass = int(MASS_PER_BIT * log2(scope_cells))
        places = self.inputs.variable_count + 1
        self.graph = Graph(places)
        self.graph.weigh(self.inputs.levels)
        self.plan = Plan(places - 1)
        self.heap = Heap()
        self.key = array("q", [-1]) * places
        self.fill_known = array("i", [0]) * places
        self.reached = array("i", [0]) * places
        self.sweeping = False
        self.next_poll = POLL_EFFORT
        self.complete = False  # whether every variable is in the order, even if too wide
        self.too_wide = False
        self.stopped = False

    def run(self, first: Sequence[int], sweeping: bool) -> None:
        """Makes the plan, beginning with the variables in `first`.

        A *sweep* prefers the neighbours of variables that are already eliminated. That keeps to one
        front on grids and strips, where plain min-fill opens several.
        """
        self.sweeping = sweeping
        self.complete = self.place_all(first)

    def place_all(self, first: Sequence[int]) -> bool:
        if not self.connect():
            return False
        for variable in first:
            if not self.place(variable):
                return False
        for variable in range(1, self.inputs.variable_count + 1):
            self.rank(variable)
            if not self.goes_on():
                return False
        while self.plan.length < self.inputs.variable_count:
            while self.graph.changes:
                self.rank(self.graph.next_change())
            key = self.heap.pop()
            chosen = key & ((1 << VARIABLE_BITS) - 1)
            if key == self.key[chosen] and not self.graph.gone[chosen] and not self.place(chosen):
                return False
        if not self.too_wide:
            self.plan.sort_scopes()
        return True

    def connect(self) -> bool:
        """Builds the primal graph. False if planning is to end."""
        for index in range(len(self.inputs.weights)):
            length = self.inputs.read(index)
            # A graph of width w has no clique above w + 1, and at most w edges for each vertex.
            self.note_width(length - 1)
            self.note_width(self.graph.edges.count // max(1, self.inputs.variable_count))
            if index % 4096 == 0 and self.least_cells() > self.total_cells:
                self.too_wide = True
            if not self.affords(length):
                return False
            for place in range(length):
                for earlier in range(place):
                    self.graph.join(self.inputs.variables[place], self.inputs.variables[earlier])
        return True

    def least_cells(self) -> float:
        """A lower bound on the cells of any order, as each edge is in the scope of one end."""
        variables = max(1, self.inputs.variable_count)
        mean_neighbours = min(self.graph.edges.count // variables, self.most_neighbours)
        return float(variables) * (1 << mean_neighbours)

    def rank(self, variable: int) -> int:
        """Puts a variable on the heap under its current key. Outdated keys are skipped later."""
        if self.graph.gone[variable]:
            return 0
        mass = self.graph.mass_around[variable] + self.graph.mass[variable]
        key = HEAVY
        if mass <= self.most_mass:
            if not self.fill_known[variable]:
                self.graph.count_fill(variable)
                self.fill_known[variable] = True
            key = self.graph.fill[variable]
            if self.sweeping and key and not self.reached[variable]:
                key += UNREACHED
        key = (key << MASS_BITS | min(mass, (1 << MASS_BITS) - 1)) << VARIABLE_BITS | variable
        if key != self.key[variable]:
            self.key[variable] = key
            self.heap.push(key)
        return 0

    def place(self, variable: int) -> bool:
        """Appends a variable to the order and eliminates it. False if planning is to end."""
        degree = self.graph.gather(variable)
        cells = self.inputs.levels.count[variable]
        for place in range(min(degree, self.most_neighbours + 1)):
            cells *= self.inputs.levels.count[self.graph.around[place]]
        self.plan.cells += cells
        self.note_width(degree)
        if cells > self.scope_cells or self.plan.cells > self.total_cells:
            self.too_wide = True
        if not self.affords(degree):
            return False
        self.plan.add(variable, self.graph)
        self.graph.eliminate(variable)
        for place in range(degree):
            self.reached[self.graph.around[place]] = True
        return True

    def note_width(self, width: int) -> None:
        self.plan.width = max(self.plan.width, width)
        if width > self.most_neighbours:
            self.too_wide = True

    def affords(self, clique: int) -> bool:
        """Whether planning may go on to join this many variables to one another."""
        if self.too_wide and clique * clique > self.patience - self.graph.effort:
            return False
        return self.goes_on()

    def goes_on(self) -> bool:
        self.graph.effort += 1
        if self.graph.effort >= self.next_poll:
            self.stopped = self.should_stop(self.graph.effort - self.next_poll + POLL_EFFORT)
            self.next_poll = self.graph.effort + POLL_EFFORT
        return not self.stopped
