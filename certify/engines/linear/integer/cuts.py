"""Finds the root's cuts, and keeps them with what their proofs need."""

from collections.abc import Iterable

from certify.engines.linear.integer.aggregation import Aggregator
from certify.engines.linear.integer.cliques import Cliques
from certify.engines.linear.integer.cut import Cut, Split
from certify.engines.linear.integer.cut_proofs import write_failure
from certify.engines.linear.integer.gomory import gomory_cuts
from certify.engines.linear.integer.knapsack import knapsack_cuts
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.probing import Prober
from certify.engines.linear.integer.rounding import Rounding
from certify.engines.linear.integer.selection import select
from certify.engines.linear.integer.zero_half import zero_half_cuts

MOST_CUTS = 100_000  # in a run. Their numbers in the certificate are set aside from the start.
ROUND_CUTS = 100  # added in one round, or one for each fractional column if those are more
LEAST_EFFICACY = 1e-3  # of an implied bound, for it to enter the linear program
GOMORY_ROWS = 60  # tried in one round
# A dense cut slows every later solve. One round may add this many entries, plus this share of
# those that the program's own rows have.
SPARE_ENTRIES = 2000
ENTRY_SHARE = 0.15
# The entries that probing may visit in one round, and likewise the aggregation of rows.
SPARE_TICKS = 1_000_000
TICKS_PER_ENTRY = 20
MERGING_ROUNDS = 10  # the merging of pairs into cliques may take as much as so many rounds
# Costs on the work clock.
TICK_WORK = 6
CANDIDATE_WORK = 5000
CANDIDATE_ENTRY_WORK = 200


class Cuts:
    """Cut i is row `own_rows + i` of the matrix, and has the number `first_number + i`."""

    def __init__(self, node: Node) -> None:
        self.node, matrix = node, node.program.matrix
        self.first_number = node.program.next_number
        self.spare_number = self.first_number + MOST_CUTS  # the first that nothing has yet
        self.kept: list[Cut] = []
        self.offsets: list[int] = []  # where each was found, in the root's steps
        self.known: dict[tuple[int, frozenset[tuple[int, int]]], int] = {}
        self.pairs = [row for row in range(len(matrix)) if matrix.length(row) == 2]
        self.rounds = 0
        self.prober = Prober(node.domain, node.program.unlinked)

    def start_with_cliques(self) -> None:
        """Builds the first linear program, with cliques in place of the pairs that they cover."""
        node, prober = self.node, self.prober
        rows = node.domain.restrictive(range(node.program.own_rows))
        short = set(self.pairs).intersection(rows)
        pairs = {row: pair for row in sorted(short) if (pair := prober.exclusive_pair(row))}
        if pairs:
            last_tick = node.domain.ticks + MERGING_ROUNDS * self._round_ticks()
            cliques, covered = Cliques(prober, last_tick).merge(pairs)
            if len(cliques) < min(len(covered), MOST_CUTS // 4):
                rows = sorted({*rows, *map(self._keep, cliques)}.difference(covered))
        node.start_with(rows)

    def _round_ticks(self) -> int:
        return SPARE_TICKS + TICKS_PER_ENTRY * self.node.program.formula.size

    def separate(self) -> bool:
        """Adds a round of cuts to the linear program. False if none was found."""
        node, simplex, size = self.node, self.node.simplex, self.node.program.formula.size
        active, ticks = simplex.rows_in_use(), self._round_ticks()
        own = [index for index in active if index < node.program.own_rows]
        last_tick, rounding = node.domain.ticks + ticks, Rounding(node.domain, simplex.point)
        columns = simplex.fractional_columns()
        bounds, truths = self.prober.implied_bounds(columns, simplex.point, last_tick)
        self._keep_bounds([cut for cut in bounds if cut.efficacy <= LEAST_EFFICACY])
        found = [cut for cut in bounds if cut.efficacy > LEAST_EFFICACY]
        found += Cliques(self.prober, node.domain.ticks + ticks).violated(truths)
        found += knapsack_cuts(rounding, own)
        found += Aggregator(rounding, own, self.pairs).cuts(ticks, self.rounds)
        found += zero_half_cuts(rounding, active) + gomory_cuts(simplex, rounding, GOMORY_ROWS)
        entries = sum(len(cut.columns) for cut in found)
        node.run.spend(TICK_WORK * rounding.ticks + CANDIDATE_WORK * len(found))
        node.run.spend(CANDIDATE_ENTRY_WORK * entries)
        most = min(max(ROUND_CUTS, simplex.fractions), MOST_CUTS - len(self.kept))
        chosen = select(found, len(node.program.ranges), most, SPARE_ENTRIES + ENTRY_SHARE * size)
        added = sorted({self._keep(cut) for cut in chosen}.difference(active))
        simplex.add(added)
        self.rounds += 1
        return bool(added)

    def _keep_bounds(self, bounds: list[Cut]) -> None:
        """They stay outside the linear program. Half of the numbers are left for real cuts."""
        self.node.run.spend(CANDIDATE_WORK * len(bounds))
        for cut in bounds[: max(0, MOST_CUTS // 2 - len(self.kept))]:
            self._keep(cut)

    def _keep(self, cut: Cut) -> int:
        """Gives its row in the matrix."""
        key = cut.bound, frozenset(zip(cut.columns, cut.coefficients, strict=True))
        if key not in self.known:
            number, matrix = self.first_number + len(self.kept), self.node.program.matrix
            self.kept.append(cut)
            self.offsets.append(self.node.proof.size())
            self.known[key] = matrix.add_alone(cut.columns, cut.coefficients, cut.bound, number)
            if len(cut.columns) == 2:
                self.pairs.append(self.known[key])
        return self.known[key]

    def fix_failed(self) -> bool:
        """Rules out the literals that probing has seen fail. False if that closes the root."""
        node, domain = self.node, self.node.domain
        while self.prober.failed:
            probe = self.prober.failed.pop()
            if domain.width(probe.end >> 1):
                write_failure(node.proof, node.program, probe, self.spare_number)
                self.spare_number += 1
                domain.tighten(probe.end ^ 1, -probe.limit - 1)
                if not domain.propagate(node.proof):
                    return False
        return True

    def needed(self, cited: Iterable[int]) -> list[int]:
        """The cuts that have these numbers, and those that their proofs cite in turn."""
        wanted = {number - self.first_number for number in cited}
        for place in reversed(range(len(self.kept))):
            if place in wanted and isinstance(proof := self.kept[place].proof, Split):
                for _, terms in proof.sides:
                    wanted.update(number - self.first_number for number, _ in terms)
        return sorted(place for place in wanted if 0 <= place < len(self.kept))
