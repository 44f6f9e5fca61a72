"""Finds cores, and decides which solver is asked what."""

from collections import Counter
from collections.abc import Callable

from certify.engines.common.run import EngineError
from certify.engines.common.sat.constants import UNDECIDED, UNSATISFIABLE
from certify.engines.cores.incumbent import Incumbent
from certify.engines.cores.minimising import Core, Minimiser
from certify.engines.cores.polishing import Polisher
from certify.engines.cores.scout import UNLIMITED, Scout

SCOUT_CONFLICTS = 3000  # then the prover, the stronger solver, joins in
HEAD_START = 4  # later, by this part of the conflicts whose lemmas the prover has had no time for
PROVER_CONFLICTS = 60_000  # in its first turn
SCOUT_DIVISOR = 12  # the scout's turns are so much shorter
HASTY_CONFLICTS = 200
HARD_CONFLICTS = 30  # a core that took so many is minimised thoroughly
LONG_WALK = 6000  # assumptions; past this the next core is sought from where the last one was


class Finder:
    """Each model goes to `best`. `ask_prover` gives a model, or adds a core as a clause."""

    def __init__(
        self,
        scout: Scout,
        ask_prover: Callable[[list[int], int], tuple[bool, list[int]] | None] | None,
        best: Incumbent,
        polisher: Polisher,
        counts: Counter[str],
    ) -> None:
        self.scout = scout
        self.ask_prover = ask_prover
        self.best = best
        self.counts = counts
        self.polisher = polisher
        self.minimiser = Minimiser(scout, counts)
        self.start = 0  # in the ring
        self.was_hard = False
        self.conflicts_when_proving = 0  # the scout's, at the prover's last turn

    def find(
        self, hasty: bool = False, meanwhile: Callable[[], None] = lambda: None
    ) -> Core | None:
        """None if the scout's ring has a model, or, if `hasty`, no core that is easily found."""
        scout = self.scout
        scout.tidy()
        before = scout.solver.conflicts
        patience = SCOUT_CONFLICTS + (before - self.conflicts_when_proving) // HEAD_START
        answer = scout.solve_from(self.start, HASTY_CONFLICTS if hasty else patience)
        self.was_hard = scout.solver.conflicts - before > HARD_CONFLICTS
        if answer == UNSATISFIABLE and scout.passed > LONG_WALK:
            self.start += 3 * scout.passed // 4
        if answer == UNDECIDED:
            if hasty:
                return None
            answer = self._settle(scout.ring_literals(), meanwhile)
        if answer == UNSATISFIABLE:
            return Core(scout.core, scout.lemma)
        self.start = 0
        self.best.consider(scout)
        return None

    def _settle(self, wanted: list[int], meanwhile: Callable[[], None]) -> int:
        """A hard question goes to each solver in turn. Better models may arrive in between."""
        scout, conflicts, answer = self.scout, PROVER_CONFLICTS, UNDECIDED
        self.counts["hard questions"] += 1
        while answer == UNDECIDED:
            meanwhile()
            self.conflicts_when_proving = scout.solver.conflicts
            if self.ask_prover and (found := self.ask_prover(wanted, conflicts)):
                satisfiable, literals = found
                scout.prefer(literals if satisfiable else [])
                return scout.solve(wanted if satisfiable else literals, UNLIMITED, UNLIMITED)
            scout.tidy()
            self.polisher.polish(wanted)
            self.best.recall(scout)
            answer = scout.solve(wanted, conflicts // SCOUT_DIVISOR, UNLIMITED)
            conflicts += PROVER_CONFLICTS // 2
        return answer

    def refute(self, literals: list[int]) -> Core:
        """For literals that are known not to hold together."""
        if self.scout.solve(literals, UNLIMITED, UNLIMITED) != UNSATISFIABLE:
            raise EngineError("a core turned out to have a model; try another engine")
        return Core(self.scout.core, self.scout.lemma)
