"""Finds cores, and decides which solver is asked what."""

from collections import Counter
from collections.abc import Callable

from certify.engines.common.run import EngineError
from certify.engines.common.sat.constants import UNDECIDED, UNSATISFIABLE
from certify.engines.cores.incumbent import Incumbent
from certify.engines.cores.internal_solver import UNLIMITED, InternalSolver
from certify.engines.cores.minimising import Core, Minimiser
from certify.engines.cores.polishing import Polisher

INTERNAL_CONFLICTS = 3000  # then CaDiCaL, the stronger solver, joins in
HEAD_START = 4  # later, by this part of the conflicts whose lemmas CaDiCaL has had no time for
CADICAL_CONFLICTS = 60_000  # in its first turn
INTERNAL_DIVISOR = 12  # the internal solver's turns are so much shorter
EASY_CONFLICTS = 200
HARD_CONFLICTS = 30  # a core that took so many is minimised thoroughly
MANY_ASSUMPTIONS = (
    6000  # assumptions; past this the next core is sought from where the last one was
)


class Finder:
    """Each model goes to `best`. `call_cadical` gives a model, or adds a core as a clause."""

    def __init__(
        self,
        internal: InternalSolver,
        call_cadical: Callable[[list[int], int], tuple[bool, list[int]] | None] | None,
        best: Incumbent,
        polisher: Polisher,
        counts: Counter[str],
    ) -> None:
        self.internal = internal
        self.call_cadical = call_cadical
        self.best = best
        self.counts = counts
        self.polisher = polisher
        self.minimiser = Minimiser(internal, counts)
        self.start = 0  # in the candidates
        self.was_hard = False
        self.conflicts_at_last_cadical_call = 0  # the internal solver's, at CaDiCaL's last turn

    def find(
        self, easy_only: bool = False, meanwhile: Callable[[], None] = lambda: None
    ) -> Core | None:
        """None if the assumptions have a model, or, if `easy_only`, no easily found core."""
        internal = self.internal
        internal.tidy()
        before = internal.solver.conflicts
        patience = INTERNAL_CONFLICTS + (before - self.conflicts_at_last_cadical_call) // HEAD_START
        answer = internal.solve_from(self.start, EASY_CONFLICTS if easy_only else patience)
        self.was_hard = internal.solver.conflicts - before > HARD_CONFLICTS
        if answer == UNSATISFIABLE and internal.passed > MANY_ASSUMPTIONS:
            self.start += 3 * internal.passed // 4
        if answer == UNDECIDED:
            if easy_only:
                return None
            answer = self._solve_hard_call(internal.live_assumptions(), meanwhile)
        if answer == UNSATISFIABLE:
            return Core(internal.core, internal.lemma)
        self.start = 0
        self.best.consider(internal)
        return None

    def _solve_hard_call(self, wanted: list[int], meanwhile: Callable[[], None]) -> int:
        """A hard SAT call goes to each solver in turn. Better models may arrive in between."""
        internal, conflicts, answer = self.internal, CADICAL_CONFLICTS, UNDECIDED
        self.counts["hard SAT calls"] += 1
        while answer == UNDECIDED:
            meanwhile()
            self.conflicts_at_last_cadical_call = internal.solver.conflicts
            if self.call_cadical and (found := self.call_cadical(wanted, conflicts)):
                satisfiable, literals = found
                internal.prefer(literals if satisfiable else [])
                return internal.solve(wanted if satisfiable else literals, UNLIMITED, UNLIMITED)
            internal.tidy()
            self.polisher.polish(wanted)
            self.best.recall(internal)
            answer = internal.solve(wanted, conflicts // INTERNAL_DIVISOR, UNLIMITED)
            conflicts += CADICAL_CONFLICTS // 2
        return answer

    def refute(self, literals: list[int]) -> Core:
        """For literals that are known not to hold together."""
        if self.internal.solve(literals, UNLIMITED, UNLIMITED) != UNSATISFIABLE:
            raise EngineError("a core turned out to have a model; try another engine")
        return Core(self.internal.core, self.internal.lemma)
