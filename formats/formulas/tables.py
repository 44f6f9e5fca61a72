"""Turns a WCSP cost table into few, large boxes, by the rule in docs/formulas.md.

The table becomes a decision diagram, with a level for each variable of the scope.
Equal sub-tables are one node, so comparing them is free, and default tuples are never listed.
"""

from collections.abc import Callable

from formats.formulas.tuples import Tuples
from formats.quick_typing import TypeAlias
from formats.values.clause_store import ClauseStore
from formats.values.weight import Weight

TableCost: TypeAlias = tuple[Weight, int]  # a weight and its decimal places
Run: TypeAlias = tuple[int, int, "Node"]  # the values low..high share this sub-table


class Node:
    """A node of the decision diagram, which stands for a sub-table.

    `clauses` and `literals` count what it expands to. A leaf has a cost and no runs. There must be
    only one leaf for each cost, because nodes are compared by identity.
    """

    def __init__(self, runs: tuple[Run, ...], cost: TableCost) -> None:
        self.runs = runs  # Runs that cost nothing are left out.
        self.cost = cost
        self.clauses = int(cost[0] != 0)
        self.literals = 0


class Level:
    """Builds the nodes for one variable of the scope. Values must be added in rising order."""

    def __init__(self, size: int, unlisted: Node) -> None:
        self.size = size
        self.unlisted = unlisted
        self.nodes: dict[tuple[Run, ...], Node] = {}
        self.runs: list[Run] = []
        self.child = unlisted  # under the open run, which is low..end-1
        self.low = 0
        self.end = 0

    def add(self, value: int, child: Node) -> int:
        self.extend(value, self.unlisted)
        return self.extend(value + 1, child)

    def extend(self, end: int, child: Node) -> int:
        if end > self.end:
            if child is not self.child:
                self.end_run()
            self.child, self.end = child, end
        return 0

    def end_run(self) -> int:
        if self.low < self.end and self.child.clauses:
            self.runs.append((self.low, self.end - 1, self.child))
        self.low = self.end
        return 0

    def close(self) -> Node:
        """Finishes the current node and returns it, or an equal node that was built earlier."""
        self.extend(self.size, self.unlisted)
        self.end_run()
        runs, self.runs = tuple(self.runs), []
        self.low = self.end = 0
        node = self.nodes.get(runs)
        if node is None:
            node = self.nodes[runs] = Node(runs, (0, 0))
            for low, high, child in runs:
                sides = int(low > 0) + int(high < self.size - 1)
                node.clauses += child.clauses
                node.literals += child.literals + child.clauses * sides
        return node


class Table:
    """A cost table as a decision diagram. It is built from `tuples`, which must be sorted."""

    def __init__(
        self, sizes: list[int], default: Node, tuples: Tuples, pulse: Callable[[], None]
    ) -> None:
        self.sizes = sizes
        self.default = default
        self.distinct_tuples = 0
        self.pulse = pulse
        self.steps = 0
        self.root = self.build(tuples)

    def step(self) -> int:
        self.steps += 1
        if self.steps % 1024 == 0:
            self.pulse()
        return 0

    def build(self, tuples: Tuples) -> Node:
        levels, unlisted = [], self.default
        for size in reversed(self.sizes):
            level = Level(size, unlisted)
            levels.append(level)
            unlisted = level.close()
            self.step()
        levels.reverse()
        root, count = unlisted, len(tuples.leaves)
        for place in range(count):
            index = tuples.order[place]
            shared = (
                tuples.shared_length(index, tuples.order[place + 1]) if place + 1 < count else -1
            )
            if shared < len(levels):
                root = self.enter(levels, tuples, index, shared)
                self.distinct_tuples += 1
        return root

    def enter(self, levels: list[Level], tuples: Tuples, index: int, shared: int) -> Node:
        """Adds a tuple, which has its first `shared` values in common with the next one.

        The sub-tables below that common prefix are then complete, so they are closed.
        """
        node: Node = tuples.leaves[index]
        for place in range(len(levels) - 1, max(shared, 0) - 1, -1):
            level = levels[place]
            level.add(tuples.value(index, place), node)
            if place > shared:
                node = level.close()
            self.step()
        return node

    def expand(self, scope: list[int], store: ClauseStore) -> int:
        """Adds the clause of each box, in lexicographic order."""
        arity = len(scope)
        path = [self.root] * (arity + 1)
        taken = [0] * (arity + 1)  # how many runs of each node on the path were entered
        place = 0 if self.root.clauses else -1
        while place >= 0:
            node, count = path[place], taken[place]
            if count < len(node.runs):
                run = node.runs[count]
                taken[place] = count + 1
                place += 1
                path[place], taken[place] = run[2], 0
            else:
                if place == arity:
                    self.add_literals(scope, path, taken, store)
                    store.end_clause(node.cost[0], node.cost[1])
                place -= 1
            self.step()
        return 0

    def add_literals(
        self, scope: list[int], path: list[Node], taken: list[int], store: ClauseStore
    ) -> int:
        for place in range(len(scope)):
            node, count, variable, size = path[place], taken[place], scope[place], self.sizes[place]
            low, high, _ = node.runs[count - 1]
            if low > 0:
                store.add_literal(-variable, low - 1)
            if high < size - 1:
                store.add_literal(variable, high + 1)
        return 0
