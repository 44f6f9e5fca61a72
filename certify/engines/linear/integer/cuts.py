"""Finds the root's cuts, and the literals that fail there."""

from math import hypot

from certify.engines.linear.integer.aggregation import Aggregator
from certify.engines.linear.integer.cliques import Cliques
from certify.engines.linear.integer.cut import Cut, Draft
from certify.engines.linear.integer.cut_proofs import premises, write_failure
from certify.engines.linear.integer.derived import DerivedRows
from certify.engines.linear.integer.gomory import gomory_cuts
from certify.engines.linear.integer.knapsack import knapsack_cuts
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.probing import Prober
from certify.engines.linear.integer.rounding import Rounding
from certify.engines.linear.integer.selection import select
from certify.engines.linear.integer.separators import Schedule, Separator
from certify.engines.linear.integer.zero_half import zero_half_cuts

MOST_CUTS = 100_000  # in a run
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
CHOSEN_WORK = 15_000
CHOSEN_ENTRY_WORK = 400


class Cuts:
    """The cuts are the rows of the matrix from `own_rows` on."""

    def __init__(self, node: Node, derived: DerivedRows) -> None:
        self.node, self.derived = node, derived
        self.known: dict[tuple[int, frozenset[tuple[int, int]]], int] = {}
        self.pairs: list[int] = []  # the rows of two entries
        self.rounds = 0
        self.schedule = Schedule(
            [self._probing, self._knapsacks, self._flows, zero_half_cuts, self._gomory]
        )
        self.prober = Prober(node.domain, node.program.unlinked)

    def follow_rewrite(self) -> None:
        matrix, prober = self.node.program.matrix, self.prober
        self.pairs = [row for row in range(len(matrix)) if matrix.length(row) == 2]
        prober.rows, prober.unswept = matrix.snapshot(), len(self.node.domain.limits)

    def start_with_cliques(self) -> None:
        """Builds the first linear program, with cliques in place of the pairs that they cover."""
        node, prober = self.node, self.prober
        rows = node.domain.restrictive(range(node.program.cutoff_index))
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
        self.schedule.judge(self.node.simplex)
        return self._round(self.schedule.due()) or self._round(self.schedule.wake())

    def _round(self, separators: list[Separator]) -> bool:
        node, simplex, size = self.node, self.node.simplex, self.node.program.formula.size
        rounding, active = Rounding(node.domain, simplex.point), simplex.rows_in_use()
        found: list[Cut | Draft] = []
        makers = []
        for separator in separators:
            node.count_work()
            work, ticks = node.run.work, rounding.ticks
            cuts = separator.find(rounding, active)
            node.count_work()
            node.run.spend(TICK_WORK * (rounding.ticks - ticks) + CANDIDATE_WORK * len(cuts))
            separator.work = node.run.work - work
            found += cuts
            makers += [separator] * len(cuts)
        most = min(max(ROUND_CUTS, simplex.fractions), MOST_CUTS - len(self.known))
        chosen = select(found, rounding, most, SPARE_ENTRIES + ENTRY_SHARE * size)
        for place, cut in chosen.items():
            node.run.spend(CHOSEN_WORK + CHOSEN_ENTRY_WORK * cut.length)
            makers[place].violations[self._keep(cut)] = cut.efficacy * hypot(*cut.coefficients)
        added = sorted({row for each in separators for row in each.violations}.difference(active))
        simplex.add(added)
        self.rounds += 1
        return bool(added)

    def _probing(self, rounding: Rounding, active: list[int]) -> list[Cut]:
        domain, simplex, ticks = self.node.domain, self.node.simplex, self._round_ticks()
        columns = simplex.fractional_columns()
        bounds, truths = self.prober.implied_bounds(columns, simplex.point, domain.ticks + ticks)
        self._keep_bounds([cut for cut in bounds if cut.efficacy <= LEAST_EFFICACY])
        found = [cut for cut in bounds if cut.efficacy > LEAST_EFFICACY]
        return found + Cliques(self.prober, domain.ticks + ticks).violated(truths)

    def _own(self, rows: list[int]) -> list[int]:
        return [index for index in rows if index < self.node.program.own_rows]

    def _knapsacks(self, rounding: Rounding, active: list[int]) -> list[Draft]:
        return knapsack_cuts(rounding, self._own(active))

    def _flows(self, rounding: Rounding, active: list[int]) -> list[Draft]:
        aggregator = Aggregator(rounding, self._own(active), self.pairs)
        return aggregator.cuts(self._round_ticks(), self.rounds)

    def _gomory(self, rounding: Rounding, active: list[int]) -> list[Draft]:
        return gomory_cuts(self.node.simplex, rounding, GOMORY_ROWS)

    def _keep_bounds(self, bounds: list[Cut]) -> None:
        """They stay outside the linear program. Half of the numbers are left for real cuts."""
        self.node.run.spend(CANDIDATE_WORK * len(bounds))
        for cut in bounds[: max(0, MOST_CUTS // 2 - len(self.known))]:
            self._keep(cut)

    def _keep(self, cut: Cut) -> int:
        """Gives its row in the matrix."""
        key = cut.bound, frozenset(zip(cut.columns, cut.coefficients, strict=True))
        if key not in self.known:
            number, matrix = self.derived.keep(cut), self.node.program.matrix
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
                write_failure(node, probe, self.derived.new_number())
                node.cited.update(premises([probe]))
                domain.tighten(probe.end ^ 1, -probe.limit - 1)
                if not node.propagate():
                    return False
        return True
