# cython: boundscheck=False, cdivision=True
"""Splits the atoms into groups that share no clause."""

from certify.engines.common.arrays import ints
from certify.engines.cores.clauses import Clauses

# Small components are put together until their group has at least this many atoms.
SMALLEST_GROUP = 300


class Components:
    """The connected components of the atoms, found by union-find over the clauses."""

    def __init__(self, clauses: Clauses) -> None:
        self.atoms = clauses.atom_count()
        self.parent = ints(self.atoms + 1)
        self._join(clauses)

    def _join(self, clauses: Clauses) -> None:
        for atom in range(self.atoms + 1):
            self.parent[atom] = atom
        for index in range(clauses.origins.size):
            start = clauses.starts.items[index]
            root = self._root(abs(clauses.literals.items[start]))
            for place in range(start + 1, clauses.starts.items[index + 1]):
                other = self._root(abs(clauses.literals.items[place]))
                self.parent[max(root, other)] = min(root, other)
                root = min(root, other)

    def _root(self, atom: int) -> int:
        while self.parent[atom] != atom:
            self.parent[atom] = self.parent[self.parent[atom]]
            atom = self.parent[atom]
        return atom

    def groups(self) -> list[list[int]]:
        """The atoms in groups of whole components, with the smallest components first."""
        # A parent is below its child, so the roots are known by the time an atom is reached.
        place = ints(self.atoms + 1)  # For each atom, the index of its component.
        components: list[list[int]] = []
        for atom in range(1, self.atoms + 1):
            if self.parent[atom] == atom:
                place[atom] = len(components)
                component: list[int] = []
                components.append(component)
            else:
                place[atom] = place[self.parent[atom]]
            component = components[place[atom]]
            component.append(atom)
        if len(components) == 1:
            return components
        groups: list[list[int]] = []
        last: list[int] = []
        for component in sorted(components, key=len):
            if not groups or len(last) >= SMALLEST_GROUP:
                last = []
                groups.append(last)
            last += component
        return groups
