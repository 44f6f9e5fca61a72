# cython: boundscheck=False, cdivision=True
"""Max-DPLL's simplification rules (Larrosa and Heras, 2005).

These are the basic rules BR1 to BR4, which include absorbing, merging and hardening clauses, as
well as unit clause reduction and neighbourhood resolution.

On a many-valued variable, neighbourhood resolution *joins* two clauses that differ only in adjacent
intervals of that variable. Joining a whole row of a cost table moves the row's least cost to a
shorter clause, as soft arc consistency does.
"""

from certify.engines.common.vector import Vector
from certify.engines.search.chains import Chains
from certify.engines.search.constants import INFINITE, NONE
from certify.engines.search.encoding import UNNUMBERED
from certify.engines.search.inference import Inference
from certify.engines.search.log import StepLog
from certify.engines.search.propagation import Propagator
from certify.engines.search.residual import Occurrences, Residual
from certify.engines.search.store import ClauseStore

# The root's search for subsumed clauses ends after it has passed over this many integers of the
# occurrence lists. These are not work units.
ABSORPTION_WORK = 2_000_000
JOIN_LENGTH = 4  # the most literals of a clause that seeks joins: an entry of a binary cost table
JOIN_WORK = 10_000_000  # the most ticks for joins at one time, so that a stop is seen soon


class Simplifier:
    """Applies the simplification rules to the current node."""

    def __init__(self, chains: Chains, propagator: Propagator, inference: Inference) -> None:
        self.store: ClauseStore = chains.store
        self.residual: Residual = chains.residual
        self.log: StepLog = chains.log
        self.chains = chains
        self.propagator = propagator
        self.neighbour_length = inference.neighbour_length
        self.joins = inference.interval_rules and chains.many_valued
        self.literals = Vector()
        self.others = Vector()
        self.deferred = Vector()  # the clauses that have been joined on their last variable only

    def simplify(self) -> int:
        """Runs until nothing applies or `lower` reaches `top`, and leaves the index current."""
        store = self.store
        work_limit = self.propagator.work + JOIN_WORK
        while store.lower < store.top:
            self.residual.rebuild()
            self.propagator.work += 8 * store.active.size + store.variables
            self._resolve_fresh_clauses(work_limit)
            store.settled_count, store.settled_trail = store.count, store.trail.size
            if self.neighbour_length >= 1:
                self._resolve_opposite_units()
            if store.lower >= store.top or not self._reduce_hard_units():
                break
        return 0

    def absorb(self) -> int:
        """Hardens the clauses whose cost would reach `top`, and removes those that they subsume.

        These are BR3 and BR1 on clauses of any length, which are worth their cost at the root only.
        """
        store = self.store
        work = 0
        for place in range(store.active.size):
            clause = store.active.items[place]
            if store.weight[clause] and store.lower + store.weight[clause] >= store.top:
                self._harden(clause)
                if store.length[clause] > 1 and store.number[clause] != UNNUMBERED:
                    work += self._absorb_with(clause) if work < ABSORPTION_WORK else 0
        return 0

    def _absorb_with(self, hard: int) -> int:
        self.store.open_part(hard, self.literals)
        longer = self.residual.longer
        begin, end = longer.begin[self.literals.items[0]], longer.end[self.literals.items[0]]
        for place in range(begin, end, 3):
            clause = longer.pool[place]
            if self.store.weight[clause] and self.store.length[clause] > self.literals.size:
                self.store.open_part(clause, self.others)
                shared = 0
                while shared < self.literals.size and self.others.holds(
                    self.literals.items[shared]
                ):
                    shared += 1
                if shared == self.literals.size:
                    self.log.absorb(clause, hard)
                    self.store.remove(clause)
        return end - begin

    def _harden(self, clause: int) -> int:
        if self.store.weight[clause] != INFINITE:
            self.log.harden(clause)
            self.store.change_weight(clause, INFINITE)
        return 0

    def _resolve_fresh_clauses(self, work_limit: int) -> int:
        """Applies neighbourhood resolution to each new or newly shortened clause.

        Joins on a clause's last variable go first. Otherwise the joins along a table's columns
        would cut up its rows, and leave some of their least costs behind.
        """
        fresh, deferred = self.residual.fresh, self.deferred
        deferred.size = 0
        while (fresh.size or deferred.size) and self.store.lower < self.store.top:
            is_fresh = fresh.size > 0
            clause = fresh.pop() if is_fresh else deferred.pop()
            if is_fresh:
                self._resolve_neighbours(clause)
            if self.joins and self.propagator.work < work_limit:
                self._join_neighbours(clause, is_fresh)
                if is_fresh:
                    deferred.push(clause)
        return 0

    def _resolve_neighbours(self, clause: int) -> int:
        """Merges a clause with its copies, and resolves it with those that differ in one sign."""
        length = self.store.length[clause]
        if length > max(self.neighbour_length, 2) or self.store.number[clause] == UNNUMBERED:
            return 0
        self.store.open_part(clause, self.literals)
        # A neighbour shares the first literal or the second.
        for index in range(2):
            lists = self.residual.binary if length == 2 else self.residual.longer
            self._scan_neighbours(clause, lists, index)
        return 0

    def _scan_neighbours(self, clause: int, lists: Occurrences, index: int) -> int:
        literal, partner = self.literals.items[index], self.literals.items[1 - index]
        offset = 0  # relative to the list's start, because adding a resolvent may move the list
        while self.store.weight[clause] and lists.begin[literal] + offset < lists.end[literal]:
            place = lists.begin[literal] + offset
            offset += lists.stride
            if lists.stride == 2 and lists.pool[place + 1] >> 1 != partner >> 1:
                continue
            other = lists.pool[place]
            if other != clause and self.store.weight[other]:
                self._combine(clause, other)
        return 0

    def _combine(self, clause: int, other: int) -> int:
        length = self.literals.size
        if self.store.length[other] != length or self.store.number[other] == UNNUMBERED:
            return 0
        self.store.open_part(other, self.others)
        clashes = 0
        for place in range(length):
            difference = self.literals.items[place] ^ self.others.items[place]
            if difference > 1:
                return 0
            clashes += difference
        if clashes == 0:
            self.residual.merge(clause, other)
        elif clashes == 1 and length <= self.neighbour_length:
            self.chains.of_pair(clause, other)
            if self.chains.is_valid():
                self.chains.apply()
        return 0

    def _join_neighbours(self, clause: int, on_last: bool) -> int:
        """Joins a clause with its neighbours, either on its last variable or on the others."""
        store, residual = self.store, self.residual
        if store.length[clause] > JOIN_LENGTH or store.number[clause] == UNNUMBERED:
            return 0
        store.open_part(clause, self.literals)
        last = store.source[self.literals.items[self.literals.size - 1] >> 1]
        for index in range(self.literals.size):
            pivot = self.literals.items[index] ^ 1  # the literal that a neighbour must have
            if (store.source[pivot >> 1] == last) != on_last:
                continue
            rest = 0  # the number of literals on other variables
            for place in range(self.literals.size):
                rest += store.source[self.literals.items[place] >> 1] != store.source[pivot >> 1]
            if rest == 0 and residual.unit_of[pivot] != NONE:
                self._join(clause, residual.unit_of[pivot], pivot, rest)
            if rest <= 1:
                self._scan_joins(clause, residual.binary, pivot, rest)
            if rest >= 1:
                self._scan_joins(clause, residual.longer, pivot, rest)
        return 0

    def _scan_joins(self, clause: int, lists: Occurrences, pivot: int, rest: int) -> int:
        source = self.store.source[pivot >> 1]
        offset = 0  # relative to the list's start, because adding a resolvent may move the list
        while self.store.weight[clause] and lists.begin[pivot] + offset < lists.end[pivot]:
            place = lists.begin[pivot] + offset
            offset += lists.stride
            one, other = lists.pool[place + 1], lists.pool[place + lists.stride - 1]
            if self._fits(one, source) and self._fits(other, source):
                self._join(clause, lists.pool[place], pivot, rest)
        self.propagator.work += offset
        return 0

    def _fits(self, literal: int, source: int) -> bool:
        """Whether a clause that differs from `literals` only on `source` may have the literal."""
        fits = self.store.source[literal >> 1] == source
        for place in range(self.literals.size):
            fits |= self.literals.items[place] == literal
        return fits

    def _join(self, clause: int, other: int, pivot: int, rest: int) -> int:
        store = self.store
        weight = min(store.weight[clause], store.weight[other])
        # Hard clauses are never used up, so joining two of them would only multiply the clauses.
        if weight == 0 or weight == INFINITE:
            return 0
        source = store.source[pivot >> 1]
        for place in range(store.start[other], store.start[other + 1]):
            literal = store.literals[place]
            if store.value[literal] == 0 and store.source[literal >> 1] != source:
                if not self.literals.holds(literal):
                    return 0
                rest -= 1
        if rest == 0:
            self.chains.of_pair(clause, other)
            if self.chains.is_valid():
                self.chains.apply()
        return 0

    def _resolve_opposite_units(self) -> int:
        residual = self.residual
        for place in range(residual.units.size):
            literal = residual.units.items[place]
            if self.store.lower >= self.store.top:
                break
            if residual.unit_weight(literal ^ 1) and residual.unit_weight(literal):
                self.chains.of_pair(residual.unit_of[literal], residual.unit_of[literal ^ 1])
                self.chains.apply()
        return 0

    def _reduce_hard_units(self) -> bool:
        """Hardens the units that would reach `top`, and assigns all that hard clauses force."""
        store, propagator = self.store, self.propagator
        conflict = NONE
        propagator.least_weight = INFINITE
        for place in range(self.residual.units.size):
            literal = self.residual.units.items[place]
            clause = self.residual.unit_of[literal]
            if conflict == NONE and store.lower + store.weight[clause] >= store.top:
                self._harden(clause)
                conflict = propagator.propagate_unit(literal)
        propagator.least_weight = 1
        forced = propagator.size
        if forced == 0:
            return False
        self.others.size = 0
        for place in range(forced):
            self.others.push(propagator.reason[propagator.trail[place] >> 1])
        propagator.undo(0)
        if conflict == NONE:
            for place in range(forced):
                store.assign(propagator.trail[place])
        else:
            self.others.push(conflict)
            store.lower = INFINITE
        self.log.fix(self.others)
        return True
