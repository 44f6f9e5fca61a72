"""Turns a WCSP cost table into few, large boxes, by the rule in docs/formulas.md.

The table becomes a decision diagram, built from the last variable of the scope to the first.
Equal sub-tables are one node, so comparing them is free, and default tuples are never listed.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

import attrs

from formats.weight import Weight

TableCost: TypeAlias = tuple[Weight, int]  # a weight and its decimal places
Run: TypeAlias = tuple[int, int, "Node"]  # the values low..high share this sub-table
# (place in the scope, whether `>=`, bound)
PlacedLiteral: TypeAlias = tuple[int, bool, int]


@attrs.frozen(eq=False)
class Node:
    """A sub-table, with the numbers of clauses and literals that it expands to."""

    clauses: int
    literals: int = 0
    runs: tuple[Run, ...] = ()  # those that cost anything; none once the scope is used up
    cost: TableCost = (0, 0)


class Table:
    def __init__(
        self, sizes: Sequence[int], default: TableCost, rows: Mapping[tuple[int, ...], TableCost]
    ) -> None:
        self.sizes = sizes
        self.default = default
        leaves = {cost: Node(int(cost[0] != 0), cost=cost) for cost in {default, *rows.values()}}
        unlisted = leaves[default]
        tuples = sorted(values for values, cost in rows.items() if cost != default)
        # Each entry is a listed prefix: a tuple that has it, how many values that shares with
        # the entry before, and the sub-table under the prefix.
        entries = [
            (
                values,
                _shared_length(values, tuples[index - 1]) if index else -1,
                leaves[rows[values]],
            )
            for index, values in enumerate(tuples)
        ]
        for place in reversed(range(len(sizes))):
            level = _Level(sizes[place], unlisted)
            entries = level.shorten(entries, place)
            unlisted = level.node([])
        self.root = entries[0][2] if entries else unlisted

    def clauses(self) -> Iterator[tuple[list[PlacedLiteral], TableCost]]:
        """The clause of each box, in lexicographic order. The list is reused."""
        literals: list[PlacedLiteral] = []
        if not self.sizes and self.root.clauses:
            yield literals, self.root.cost
        pending = [(0, 0, run) for run in reversed(self.root.runs)]
        while pending:
            place, kept, (low, high, node) = pending.pop()
            del literals[kept:]
            if low > 0:
                literals.append((place, False, low - 1))
            if high < self.sizes[place] - 1:
                literals.append((place, True, high + 1))
            if node.runs:
                pending += [(place + 1, len(literals), run) for run in reversed(node.runs)]
            else:
                yield literals, node.cost


Entry: TypeAlias = tuple[tuple[int, ...], int, Node]


class _Level:
    """The distinct sub-tables that begin at one place of the scope."""

    def __init__(self, size: int, unlisted: Node) -> None:
        self.size = size
        self.unlisted = unlisted
        self.nodes: dict[tuple[Run, ...], Node] = {}

    def shorten(self, entries: list[Entry], place: int) -> list[Entry]:
        """Joins the prefixes that differ only in their last value, the one at `place`."""
        groups: list[tuple[tuple[int, ...], int, list[tuple[int, Node]]]] = []
        for values, shared, node in entries:
            if shared < place:
                groups.append((values, shared, []))
            groups[-1][2].append((values[place], node))
        return [(values, shared, self.node(children)) for values, shared, children in groups]

    def node(self, children: list[tuple[int, Node]]) -> Node:
        runs: list[Run] = []
        low = 0
        for value, child in children:
            _add_run(runs, low, value - 1, self.unlisted)
            _add_run(runs, value, value, child)
            low = value + 1
        _add_run(runs, low, self.size - 1, self.unlisted)
        key = tuple(runs)
        if key not in self.nodes:
            literals = sum(
                child.literals + child.clauses * ((low > 0) + (high < self.size - 1))
                for low, high, child in runs
            )
            self.nodes[key] = Node(sum(run[2].clauses for run in runs), literals, key)
        return self.nodes[key]


def _add_run(runs: list[Run], low: int, high: int, node: Node) -> None:
    if low <= high and node.clauses:
        if runs and runs[-1][1:] == (low - 1, node):
            low = runs.pop()[0]
        runs.append((low, high, node))


def _shared_length(first: tuple[int, ...], second: tuple[int, ...]) -> int:
    """The length of the common prefix of two different tuples."""
    place = 0
    while first[place] == second[place]:
        place += 1
    return place
