"""Finds the hints of one lemma, by RUP or else by RAT, and keeps track of the core."""

from array import array

from checker.foreign.drat.propagation import Propagator
from checker.foreign.drat.store import Store
from checker.foreign.drat.vector import Vector


class Justifier:
    """Leaves its results in `hints`, as clause numbers, and in `pivot`.

    Only clauses of the core count as RAT candidates. The others are not needed from this lemma on,
    so the LRAT proof has deleted them by then.
    """

    def __init__(self, store: Store, propagator: Propagator) -> None:
        self.store = store
        self.propagator = propagator
        self.cells = self.propagator.cells
        self.core = array("b", [0]) * self.store.places.size  # by number
        # By code: how many clauses of the core that are older than the current lemma hold it.
        self.occurrences = array("i", [0]) * len(self.propagator.values)
        # By variable: equal to `stamp` if it needs no further hint in the current conflict.
        self.seen = array("q", [0]) * len(self.propagator.reasons)
        self.stamp = 0
        self.stack = array("i", [0]) * (2 * len(self.propagator.reasons) + 2)
        self.hints = Vector()
        self.pivot = 0

    def justify(self, number: int) -> bool:
        """The lemma must be detached, and none of its literals true."""
        lemma, size = self.store.places.items[number], self.propagator.size
        self.hints.size, self.pivot = 0, self.store.pivots.items[number]
        conflict = self.refute(lemma)
        if conflict != 0:
            self.forget(lemma, 0)
            self.explain(conflict)
        holds = conflict != 0 or self.find_pivot(number, size)
        self.propagator.backtrack(size)
        return holds

    def refute(self, clause: int) -> int:
        """Makes the clause's unassigned literals false and propagates. Returns a conflict, or 0."""
        head = self.propagator.size
        while (code := self.cells[clause]) != 0:
            if self.propagator.values[code] == 0:
                self.propagator.assign(code ^ 1, 0)
            clause += 1
        return self.propagator.propagate(head)

    def find_pivot(self, number: int, size: int) -> bool:
        """Tries the first literal as it was written, and then, as drat-trim does, the others."""
        first, place = self.pivot, self.store.places.items[number]
        if self.is_rat(number, size):
            return True
        while self.cells[place] != 0:
            self.pivot = self.cells[place]
            if self.pivot != first and self.is_rat(number, size):
                return True
            place += 1
        return False

    def is_rat(self, number: int, size: int) -> bool:
        if self.propagator.positions[self.pivot >> 1] < size:
            return False  # The pivot was false already. Its reason is a candidate that must fail.
        self.hints.size = 0
        lemma, missing = self.store.places.items[number], self.occurrences[self.pivot ^ 1]
        # The candidates of a definition come just before it, so the search is short there.
        candidates = []
        while missing > 0:
            number -= 1
            if self.core[number] and self.contains(self.store.places.items[number], self.pivot ^ 1):
                candidates.append(number)
                missing -= 1
        for number in reversed(candidates):
            self.hints.push(-number)
            if not self.refute_resolvent(lemma, self.store.places.items[number]):
                return False
        return True

    def contains(self, clause: int, code: int) -> bool:
        while self.cells[clause] != 0 and self.cells[clause] != code:
            clause += 1
        return self.cells[clause] != 0

    def refute_resolvent(self, lemma: int, candidate: int) -> bool:
        propagator, place = self.propagator, candidate
        size = earliest = propagator.size
        while (code := self.cells[place]) != 0:
            if code != self.pivot ^ 1 and propagator.values[code] > 0:
                if self.contains(lemma, code ^ 1):
                    return True  # The resolvent is a tautology.
                earliest = min(earliest, propagator.positions[code >> 1])
            place += 1
        if earliest < size:  # A literal is implied, so its reason is false if the candidate is.
            conflict = propagator.reasons[propagator.trail[earliest] >> 1]
        else:
            conflict = self.refute(candidate)
        if conflict != 0:
            self.forget(lemma, candidate)
            self.explain(conflict)
        propagator.backtrack(size)
        return conflict != 0

    def forget(self, lemma: int, candidate: int) -> int:
        """Starts a new conflict, in which the checker assumes these two clauses to be false."""
        self.stamp += 1
        while lemma != 0 and self.cells[lemma] != 0:
            self.seen[self.cells[lemma] >> 1] = self.stamp
            lemma += 1
        while candidate != 0 and self.cells[candidate] != 0:
            self.seen[self.cells[candidate] >> 1] = self.stamp
            candidate += 1
        return 0

    def explain(self, conflict: int) -> int:
        """Adds the reasons behind a conflict to the hints, each after those that make it unit."""
        clause = place = conflict
        depth = 0
        while True:
            variable = self.cells[place] >> 1
            place += 1
            if variable == 0:
                self.hints.push(self.cells[clause - 1])
                if depth == 0:
                    return 0
                depth -= 2
                clause, place = self.stack[depth], self.stack[depth + 1]
            elif self.seen[variable] != self.stamp:
                self.seen[variable] = self.stamp
                self.stack[depth], self.stack[depth + 1] = clause, place
                depth += 2
                clause = place = self.propagator.reasons[variable]

    def join_core(self, number: int) -> int:
        clause = self.store.places.items[number]
        self.core[number] = True
        self.count(clause, 1)
        if not self.propagator.is_short(clause):
            self.propagator.detach(clause, False)
            self.propagator.attach(clause, True)
        return 0

    def count(self, clause: int, change: int) -> int:
        while (code := self.cells[clause]) != 0:
            self.occurrences[code] += change
            clause += 1
        return 0
