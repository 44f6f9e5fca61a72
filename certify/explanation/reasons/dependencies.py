"""What each hard clause of a proof rests on, as a graph in flat arrays.

Node i, up to the number of input clauses, is input clause i. The parents of a later node are the
nodes that it was derived from.

The graph also keeps the pools of `provenance`, in a union-find structure. Two pools are merged when
one step draws on both. A node belongs to a pool if it rests on a hardened clause of that pool.
"""

from certify.engines.common.vector import Vector
from certify.explanation.reasons.constants import CASES, GIVEN, NO_POOL


class DependencyGraph:
    """The nodes with their parents and pools. Nodes are only ever added."""

    def __init__(self, inputs: int) -> None:
        self.parents = Vector()  # of all nodes, end to end
        self.ends = Vector()  # Where each node's parents end in `parents`.
        self.pools = Vector()  # of each node
        self.visits = Vector()  # The latest call of `leaves` that reached each node.
        self.leaders = Vector()  # of each pool, as in union-find
        self.visit = 0
        self.leaders.push(CASES)
        for _ in range(inputs + 1):
            self.end_node(NO_POOL)

    def end_node(self, pool: int) -> int:
        """Makes a node of the parents that were pushed since the last one."""
        start = self.ends.items[self.ends.size - 1] if self.ends.size else 0
        for place in range(start, self.parents.size):
            inherited = self.pools.items[self.parents.items[place]]
            if inherited != NO_POOL:
                pool = self.join(pool, inherited)
        self.ends.push(self.parents.size)
        self.pools.push(pool)
        self.visits.push(0)
        return self.ends.size - 1

    def node(self, parents: list[int], pool: int) -> int:
        for parent in parents:
            self.parents.push(parent)
        return self.end_node(pool)

    def pool_of(self, node: int) -> int:
        return self.pools.items[node]

    def new_pool(self) -> int:
        self.leaders.push(self.leaders.size)
        return self.leaders.size - 1

    def leader(self, pool: int) -> int:
        while self.leaders.items[pool] != pool:
            self.leaders.items[pool] = self.leaders.items[self.leaders.items[pool]]
            pool = self.leaders.items[pool]
        return pool

    def join(self, one: int, other: int) -> int:
        if one == NO_POOL or other == NO_POOL:
            return max(one, other)
        if one == CASES or other == CASES:
            return CASES
        one = self.leader(one)
        self.leaders.items[self.leader(other)] = one
        return one

    def leaves(self, roots: list[int]) -> list[int]:
        """The nodes without parents that the roots rest on, apart from GIVEN."""
        self.visit += 1
        self.visits.items[GIVEN] = self.visit
        found, waiting = [], Vector()
        for root in roots:
            self.reach(root, waiting)
        while waiting.size:
            node = waiting.pop()
            start, end = self.ends.items[node - 1], self.ends.items[node]
            if start == end:
                found.append(node)
            for place in range(start, end):
                self.reach(self.parents.items[place], waiting)
        return found

    def reach(self, node: int, waiting: Vector) -> int:
        if self.visits.items[node] != self.visit:
            self.visits.items[node] = self.visit
            waiting.push(node)
        return 0
