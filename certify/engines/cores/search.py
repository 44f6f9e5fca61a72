"""The OLL algorithm for core-guided MaxSAT, with stratification and hardening.

It assumes that the soft literals hold. Each unsatisfiable core raises the lower bound, and is
relaxed: a totalizer, which the certificate calls a sum, counts the core's false literals, and
bounds on that count become new soft literals.
"""

from itertools import filterfalse

from certify.engines.common.run import Run
from certify.engines.cores import at_most_one
from certify.engines.cores.encoding import at_least_as_heavy, heaviest_below
from certify.engines.cores.finder import Finder
from certify.engines.cores.minimising import SMALL_CORE, Backoff, Core
from certify.engines.cores.objective import Objective
from formats.values.weight import HARD

# Costs on the work clock, for the Python code here.
SCAN_WORK = 60  # for each soft literal, in a pass over them all
CORE_LITERAL_WORK = 22_000  # for each literal of a core that is relaxed
EXCLUDED_PAIR_WORK = 350  # for each pair of soft literals that cannot both hold


class Search:
    """Optimises one independent component of the formula.

    A `careful` search minimises each core fully and assumes the core's sum at once. Sums then join
    literals that are closely related, which keeps later cores easy. The drawback is that minimising
    may have to find a whole model for each literal of a core.
    """

    def __init__(self, run: Run, objective: Objective, finder: Finder, careful: bool) -> None:
        self.run = run
        self.objective = objective
        self.weights = objective.weights
        self.finder = finder
        self.best = finder.best
        self.counts = finder.counts
        # Variables with near numbers tend to be related, so sums count them in that order, and a
        # careful search assumes them in it. A sum takes the place of its first member.
        self.place = dict(zip(self.weights, map(abs, self.weights), strict=True))
        self.probed: set[int] = set()
        self.level = 2 * max(self.weights.values(), default=1)
        self.exhausting = Backoff()
        self.careful = careful

    def is_open(self) -> bool:
        return self.level > 1 and self.objective.lower < self.best.cost

    def descend(self) -> None:
        """Solves the next stratum, which is the soft literals that weigh at least `level`.

        The new level is just over half the largest weight below the old one.
        """
        self.harden()
        self.level = heaviest_below(self.weights, self.level) // 2 + 1
        self.counts["strata"] += 1
        self.relax_at_most_ones(self.level)
        while self.relax_cores(self.level) and self.objective.lower < self.best.cost:
            self.harden()

    def stratum(self, level: int) -> list[int]:
        self.run.spend(SCAN_WORK * len(self.weights))
        return at_least_as_heavy(self.weights, level)

    def harden(self) -> None:
        """Makes hard the soft literals that weigh at least the gap between the bounds."""
        run = self.run
        if self.best.is_large():
            self.best.publish()
        run.poll()
        if run.top is not HARD and run.lower is not HARD:
            self.counts["hardened"] += self.objective.harden(run.top - run.lower)

    def relax_at_most_ones(self, level: int) -> None:
        """Relaxes the stratum's failed literals and at-most-one groups, found by propagation."""
        literals = self.stratum(level)
        fresh = list(filterfalse(self.probed.__contains__, literals))
        self.probed.update(fresh)
        failed, excluded = at_most_one.probe(self.finder.internal, fresh, literals)
        self.run.spend(EXCLUDED_PAIR_WORK * sum(map(len, excluded.values())))
        for literal in failed:
            self.relax_core(self.finder.refute([literal]))
        for some, *others in at_most_one.groups(excluded, self.weights):
            self.counts["at-most-one groups"] += 1
            for literal in others:
                core = self.finder.refute([some, literal])
                added = self.relax_core(core)
                if len(core.literals) < 2:
                    break
                some = added[0]

    def relax_cores(self, level: int) -> bool:
        """Relaxes one round of cores, and tells whether the stratum needs another round."""
        # Unless the search is careful, the sums come last, with the oldest first.
        candidates = sorted(
            self.stratum(level), key=self.place.__getitem__ if self.careful else abs
        )
        self.finder.internal.set_assumptions(candidates)
        if self.careful:
            self.relax_each_core()
            return False
        lower = self.objective.lower
        self.finder.polisher.polish(candidates)
        self.relax_disjoint_cores(level)
        return self.objective.lower > lower

    def relax_each_core(self) -> None:
        finder = self.finder
        while self.objective.lower < self.best.cost and (core := finder.find(False, self.harden)):
            self.relax_and_exhaust(*finder.minimiser.carefully(core, self.place))
            if len(core.literals) > SMALL_CORE:
                finder.polisher.polish(finder.internal.live_assumptions())
                self.harden()

    def relax_disjoint_cores(self, level: int) -> None:
        """Relaxes cores without assuming their new sums, until no easy core is left.

        This is known as weight-aware core extraction.
        """
        finder, found, waiting = self.finder, False, False
        self.best.follow()
        while core := finder.find(waiting, self.harden):
            self.counts["disjoint cores"] += found
            core, tight = finder.minimiser.quickly(core, self.weights, finder.was_hard)
            found, waiting = True, self.relax_and_exhaust(core, tight) or waiting
            for literal in core.literals:
                if self.weights.get(literal, 0) < level:
                    finder.internal.retire(literal)
            self.best.follow()

    def relax_and_exhaust(self, core: Core, tight: bool) -> bool:
        """Relaxes a core, and tells whether that made new soft literals.

        `tight` means that some model falsifies only one of its literals, so exhaustion is futile.
        """
        added = self.relax_core(core)
        if added and not tight:
            self.exhaust(added[0])
        return bool(added)

    def exhaust(self, bound: int) -> None:
        """Core exhaustion: raises a sum's bound for as long as that bound is a core by itself."""
        if not self.exhausting.is_due():
            return
        bounds = [bound]
        raised = False
        while bounds and isinstance(core := self.finder.minimiser.trial(bounds), Core):
            bounds = self.relax_core(core)
            self.counts["bounds exhausted"] += 1
            raised = True
        self.exhausting.record(raised)

    def relax_core(self, core: Core) -> list[int]:
        """Proves and relaxes a core, and returns the new soft literals."""
        if self.run.proof.enabled:
            self.finder.internal.trimmer.justify(core.lemma)
        self.counts["cores"] += 1
        self.run.spend(CORE_LITERAL_WORK * len(core.literals))
        literals = sorted(core.literals, key=self.place.__getitem__)
        added = self.objective.relax_core(literals)
        first = literals[0] if literals else 0
        for literal in added:
            self.place[literal] = self.place[first]
        if self.careful:
            self.finder.internal.replace(core.literals, first, added)
        self.run.poll()
        return added
