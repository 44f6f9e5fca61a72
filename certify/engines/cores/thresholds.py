"""The atoms of each variable, where the order encoding is made only as far as it is needed."""

from bisect import bisect_left, bisect_right

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import EngineError
from certify.engines.cores.clauses import LADDER, Clauses

# The most atoms that one variable may have. A search that needs more is counting up one by one.
MOST_THRESHOLDS = 4096


def too_wide(what: str) -> EngineError:
    return EngineError(f"{what} has too many values for the engine cores; try the engine linear")


class Thresholds:
    """For each variable x, the sorted thresholds k that have an atom `x >= k`, and those atoms.

    The solvers know only between which two thresholds a variable lies.
    """

    def __init__(self, order: OrderEncoding, clauses: Clauses) -> None:
        self.clauses = clauses
        self.bounds: dict[int, list[int]] = {}
        self.atoms: dict[int, list[int]] = {}
        self.changed: set[int] = set()  # The variables with new atoms, until the caller clears it.
        self._take(order)

    def _take(self, order: OrderEncoding) -> int:
        for atom in range(1, order.atoms + 1):
            self.bounds.setdefault(order.variables[atom], []).append(order.bounds[atom])
            self.atoms.setdefault(order.variables[atom], []).append(atom)
        return 0

    def atom(self, variable: int, bound: int) -> int:
        """The atom `variable >= bound`. It is made if it is new, and tied to its neighbours."""
        bounds, atoms = self.bounds.setdefault(variable, []), self.atoms.setdefault(variable, [])
        place = bisect_left(bounds, bound)
        if place < len(bounds) and bounds[place] == bound:
            return atoms[place]
        atom = self.clauses.new_atom(variable, bound)
        if place > 0:
            self.clauses.add((-atom, atoms[place - 1]), LADDER)
        if place < len(atoms):
            self.clauses.add((-atoms[place], atom), LADDER)
        bounds.insert(place, bound)
        atoms.insert(place, atom)
        self.changed.add(variable)
        return atom

    def literal(self, variable: int, sign: int, bound: int) -> int:
        """The literal `sign * variable >= bound`."""
        return self.atom(variable, bound) if sign > 0 else -self.atom(variable, 1 - bound)

    def seen_from(self, variable: int, sign: int) -> tuple[list[int], list[int]]:
        """The thresholds of `sign * variable` in rising order, and their literals."""
        bounds, atoms = self.bounds[variable], self.atoms[variable]
        if sign > 0:
            return bounds, atoms
        return [1 - bound for bound in reversed(bounds)], [-atom for atom in reversed(atoms)]

    def all_atoms(self) -> list[int]:
        return [atom for atoms in self.atoms.values() for atom in atoms]

    def interval(self, variable: int, true: set[int], low: int, high: int) -> tuple[int, int]:
        """The values from `low` to `high` that the variable may have where these atoms are true."""
        bounds, atoms = self.bounds[variable], self.atoms[variable]
        count = len(true.intersection(atoms))
        return (
            bounds[count - 1] if count else low,
            bounds[count] - 1 if count < len(bounds) else high,
        )

    def literals_at(self, variable: int, value: int) -> list[int]:
        """The literals on the variable that this value makes true."""
        atoms, count = self.atoms[variable], bisect_right(self.bounds[variable], value)
        return atoms[:count] + [-atom for atom in atoms[count:]]
