# cython: boundscheck=False, cdivision=True
"""Finds MaxSatz's Rules 3 to 6, and cycle resolution, on the implication graph.

They turn a conflict among unit and binary clauses into an empty clause that the whole subtree
keeps, with compensation clauses of at most three literals. A conflict among a few many-valued
variables is resolved too, whatever the length of its clauses.
"""

from certify.engines.common.vector import Vector
from certify.engines.search.chains import Chains
from certify.engines.search.constants import NONE, TRIANGLE
from certify.engines.search.propagation import Propagator
from certify.engines.search.store import ClauseStore

# The most many-valued variables in a conflict that `match_local` takes. With more, a long chain
# could use up more of the checker's room than its premises earn (see docs/limits.md).
LOCAL_VARIABLES = 4


class Rules:
    """Matches the patterns of the inference rules against a conflict.

    A method that returns True leaves a chain in `chains.premises`, for the caller to apply.
    """

    def __init__(self, chains: Chains, propagator: Propagator, paths: bool, cycles: bool) -> None:
        self.store: ClauseStore = chains.store
        self.premises: Vector = chains.premises
        self.chains = chains
        self.propagator = propagator
        self.paths = paths
        self.cycles = cycles
        self.pending = Vector()  # the sorted places on the trail that are still to be resolved
        self.sources = Vector()  # the formula's variables that the premises mention
        self.first = 0  # the first place on the trail that the chain uses
        self.fork = NONE  # the variable at which the two sides of a cycle meet

    def match(self, conflict: int) -> bool:
        """Whether one of Rules 3 to 6 applies to the conflict."""
        if not self.paths or self.store.length[conflict] > 2:
            return False
        self.first = self.propagator.size
        one = self._other_variable(conflict, NONE)
        other = self._other_variable(conflict, one)
        if other != NONE and self._cycle(conflict, one, other, TRIANGLE):  # Rules 5 and 6
            return self.cycles and self._follow(self.fork) and self.chains.is_valid()
        self.premises.size = 0
        if not self._follow(one):
            return False
        unit = self.premises.items[self.premises.size - 1]
        self.premises.reverse()
        self.premises.push(conflict)
        if other != NONE and not self._follow(other):
            return False
        # Rules 3 and 4 need two paths from two units.
        return self.premises.items[self.premises.size - 1] != unit and self.chains.is_valid()

    def match_cycle(self, conflict: int, start: int, longest: int) -> bool:
        """Whether a cycle of binary clauses refutes a literal on the trail.

        The cycle must have at most `longest` clauses, and the literal be at place `start` or later.
        """
        if self.store.length[conflict] != 2:
            return False
        one = self._other_variable(conflict, NONE)
        other = self._other_variable(conflict, one)
        if not self._cycle(conflict, one, other, longest):
            return False
        return self.propagator.position[self.fork] >= start and self.chains.is_valid()

    def match_local(self, conflict: int) -> bool:
        """Whether the conflict follows from clauses on a few variables, with no lemma."""
        self.premises.size = self.pending.size = self.sources.size = 0
        self._take(conflict, NONE)
        while self.pending.size and self.sources.size <= LOCAL_VARIABLES:
            self.first = self.pending.pop()
            pivot = self.propagator.trail[self.first] >> 1
            if self.propagator.reason[pivot] < 0:
                return False
            self._take(self.propagator.reason[pivot], pivot)
        return self.sources.size <= LOCAL_VARIABLES and self.chains.is_valid()

    def _take(self, clause: int, pivot: int) -> int:
        """Makes the clause the next premise, which leaves its other literals to be resolved."""
        for place in range(self.store.start[clause], self.store.start[clause + 1]):
            variable = self.store.literals[place] >> 1
            if variable == pivot or self.store.position[variable] != NONE:
                continue
            if not self.pending.holds(self.propagator.position[variable]):
                self.pending.insert_sorted(self.propagator.position[variable])
            if not self.sources.holds(self.store.source[variable]):
                self.sources.push(self.store.source[variable])
            if self.sources.size > LOCAL_VARIABLES:
                break
        return self.premises.push(clause)

    def _cycle(self, conflict: int, one: int, other: int, longest: int) -> bool:
        """Walks back from both variables, and succeeds if they meet within `longest` clauses."""
        self.premises.size = 0
        self.premises.push(conflict)
        while one != other:
            if self.propagator.position[one] < self.propagator.position[other]:
                one, other = other, one
            reason = self.propagator.reason[one]
            if self.premises.size == longest or reason < 0 or self.store.length[reason] != 2:
                return False
            self.premises.push(reason)
            one = self._other_variable(reason, one)
        self.fork = one
        return True

    def _follow(self, variable: int) -> bool:
        """Appends the binary clauses that lead back from a variable to a unit, and that unit."""
        while variable != NONE:
            reason = self.propagator.reason[variable]
            if reason < 0 or self.store.length[reason] > 2:
                return False
            self.premises.push(reason)
            self.first = min(self.first, self.propagator.position[variable])
            variable = self._other_variable(reason, variable)
        return True

    def _other_variable(self, clause: int, known: int) -> int:
        for place in range(self.store.start[clause], self.store.start[clause + 1]):
            variable = self.store.literals[place] >> 1
            if variable != known and self.store.position[variable] == NONE:
                return variable
        return NONE
