# cython: boundscheck=False, cdivision=True
"""The lower bound: disjoint inconsistent subsets, by unit propagation and failed literals."""

from certify.engines.common.arrays import ints, longs
from certify.engines.search.chains import Chains
from certify.engines.search.constants import NONE, TRIANGLE
from certify.engines.search.cores import Cores
from certify.engines.search.inference import Inference
from certify.engines.search.propagation import Propagator
from certify.engines.search.residual import Residual
from certify.engines.search.rules import Rules
from certify.engines.search.store import ClauseStore

# The most ticks (not work units) for one computation of the bound. A huge formula gets a weaker
# bound, so that a stop is seen in time.
NODE_WORK = 20_000_000
# At a sparse node, cycle resolution also takes the squares that the unit clauses lead to, because
# triangles are rare there, and a lattice has none. Elsewhere a longer cycle makes the tree larger,
# because the subtree cannot use its clauses in smaller subsets.
SQUARE = 4
SPARSE_DEGREE = 13  # the most binary clauses of an average variable at a sparse node
# Probing may be given up once the number of variables probed is their total divided by this.
PROBING_SAMPLE_DIVISOR = 8


class LowerBound:
    """MaxSatz's lower bound, which is computed afresh at each node.

    A *lemma* is a literal that holds on the trial trail because its negation failed.
    """

    def __init__(
        self, chains: Chains, propagator: Propagator, inference: Inference, weighted: bool
    ) -> None:
        self.store: ClauseStore = chains.store
        self.residual: Residual = chains.residual
        self.chains = chains
        self.propagator = propagator
        self.cores = Cores(self.store, propagator, chains.log)
        self.rules = Rules(chains, propagator, inference.path_rules, inference.cycle_rules)
        self.failed_literals = inference.failed_literals
        self.local_rule = inference.interval_rules and chains.many_valued
        self.weighted = weighted
        self.longest_cycle = TRIANGLE
        self.next_unit = 0
        self.unit_place = ints(self.store.variables)  # `next_unit` when each trail entry was made
        self.work_limit = 0
        self.round = 0
        # The last round in which a literal did not fail.
        self.harmless = longs(2 * self.store.variables)

    def prunes(self) -> bool:
        """Whether the bound reaches `top`. If so, the proof of that is written."""
        unassigned = self.store.variables - self.store.trail.size
        is_sparse = 2 * self.residual.binaries <= SPARSE_DEGREE * unassigned
        self.longest_cycle = SQUARE if is_sparse else TRIANGLE
        self.cores.clear()
        self.next_unit = 0
        self.work_limit = self.propagator.work + NODE_WORK
        self._propagate_units()
        if self.failed_literals:
            self._probe_literals(unassigned)
        self.propagator.undo(0)
        if self.gap() > 0:
            return False
        self.cores.write()
        return True

    def gap(self) -> int:
        return self.store.top - self.store.lower - self.cores.total

    def _wanted(self) -> bool:
        return self.gap() > 0 and self.propagator.work < self.work_limit

    def _propagate_units(self) -> int:
        """Propagates the unit clauses with MaxSatz's two queues.

        All that one unit implies is propagated before the next unit is taken.
        """
        while self.next_unit < self.residual.units.size and self._wanted():
            start = self.propagator.size
            conflict = self.propagator.propagate_unit(self.residual.units.items[self.next_unit])
            if self.propagator.size > start:
                self.unit_place[start] = self.next_unit
            if conflict == NONE:
                self.next_unit += 1
            else:
                self._use_conflict(conflict)
        return 0

    def _use_conflict(self, conflict: int) -> int:
        """Turns a conflict into a resolution chain if a rule matches, or else into a core.

        The trail is kept up to the first unit or lemma that the conflict needs.
        """
        if self.rules.match(conflict) or (self.local_rule and self.rules.match_local(conflict)):
            self.chains.apply()
            return self._retract(self.rules.first)
        if self.failed_literals and self.rules.match_cycle(conflict, 0, self.longest_cycle):
            conflict = self._resolve_cycle()
            # The cycle may have used up a lemma that the rest of the conflict needs.
            end = self.propagator.position[self.rules.fork] + 1
            if self.cores.first_spent_lemma(end) < end:
                return self._retract(end)
        return self._retract(self.cores.claim(conflict))

    def _retract(self, first: int) -> int:
        """Undoes the trail from `first`, or from an earlier lemma whose clauses are used up."""
        first = self.cores.first_spent_lemma(first)
        if first < self.propagator.size:
            self.next_unit = self.unit_place[first]
            self.propagator.undo(first)
        return 0

    def _probe_literals(self, unassigned: int) -> int:
        """Failed-literal probing. The negation of a failed literal is propagated as a lemma."""
        self.round += 1
        gap, probed = self.gap(), 0
        for variable in range(self.store.variables):
            if self.store.position[variable] != NONE:
                continue
            if self._is_hopeless(gap, probed, unassigned):
                break
            probed += 1
            first = 2 * variable
            if self._implications(first) > self._implications(first + 1):
                first += 1
            for side in range(2):
                if not self._wanted() or self.store.value[first] or self._fails(first ^ side):
                    break
        return 0

    def _is_hopeless(self, gap: int, probed: int, variables: int) -> bool:
        """Whether probing, at its pace so far, will not close the `gap` that it began with.

        Later probes find less than earlier ones, so this seldom costs a pruning. With weights,
        the cycles that a full round resolves are worth more to the subtree than the time saved.
        """
        if self.weighted or probed * PROBING_SAMPLE_DIVISOR < variables:
            return False
        return float(gap - self.gap()) * variables < float(gap) * probed

    def _fails(self, literal: int) -> bool:
        if self.harmless[literal] == self.round or self._implications(literal) < 2:
            return False
        start = self.propagator.size
        conflict = self.propagator.propagate(literal, NONE)
        if conflict != NONE:
            self._use_failure(conflict, start)
            return True
        # A literal that is implied by one that does not fail cannot fail, and needs no probe.
        for place in range(start, self.propagator.size):
            self.harmless[self.propagator.trail[place]] = self.round
        self.propagator.undo(start)
        return False

    def _use_failure(self, conflict: int, start: int) -> int:
        if self.rules.match_cycle(conflict, start, TRIANGLE):
            conflict = self._resolve_cycle()
        reason = self.cores.record_lemma(conflict, start)
        literal = self.cores.failed
        self.propagator.undo(start)
        self._retract(start)
        if self.propagator.size == start:
            self.unit_place[start] = self.next_unit
            conflict = self.propagator.propagate(literal ^ 1, reason)
            if conflict != NONE:
                self._use_conflict(conflict)
        return self._propagate_units()

    def _resolve_cycle(self) -> int:
        """Replaces the matched cycle with a unit clause, which is the conflict from now on."""
        self.chains.apply()
        fork = self.propagator.trail[self.propagator.position[self.rules.fork]]
        return self.residual.unit_of[fork ^ 1]

    def _implications(self, literal: int) -> int:
        """The number of binary clauses that become unit when the literal is true."""
        return (
            self.residual.binary.end[literal ^ 1] - self.residual.binary.begin[literal ^ 1]
        ) >> 1
