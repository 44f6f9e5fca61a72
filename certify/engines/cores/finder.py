"""Finds cores. Each SAT call goes to the internal solver, and a hard one to CaDiCaL as well."""

from collections import Counter
from collections.abc import Callable

from certify.engines.common.run import EngineError
from certify.engines.common.sat.constants import SATISFIABLE, UNDECIDED, UNSATISFIABLE
from certify.engines.cores.incumbent import Incumbent
from certify.engines.cores.internal_solver import UNLIMITED, InternalSolver
from certify.engines.cores.minimising import Core, Minimiser
from certify.engines.cores.polishing import Polisher
from certify.engines.cores.row_incumbent import RowIncumbent

# The conflicts that the internal solver gets on a call before CaDiCaL, which is stronger, joins in.
INTERNAL_CONFLICTS = 3000
# The internal solver gets one more conflict for every HEAD_START that it has had since CaDiCaL's
# last turn, because CaDiCaL lacks the lemmas learned from those.
HEAD_START = 4
# The conflicts in CaDiCaL's first turn on a call. Each later turn is longer by half of this.
CADICAL_CONFLICTS = 60_000
# Between CaDiCaL's turns, the internal solver gets CaDiCaL's conflicts divided by this.
INTERNAL_DIVISOR = 12
# The conflicts allowed for a call that only looks for an easy core.
EASY_CONFLICTS = 200
# A core that took more conflicts than this to find is minimised more thoroughly.
HARD_CONFLICTS = 30
# If a core appeared only after more assumptions than this, the next call starts its assumptions
# near that point.
MANY_ASSUMPTIONS = 6000


class Finder:
    """Makes the SAT calls that look for cores, and passes each model to `best`.

    `call_cadical` returns a model or a core, and adds a core's negation to the clauses. It returns
    None if it has no answer within its budget, or if CaDiCaL cannot be used.
    """

    def __init__(
        self,
        internal: InternalSolver,
        call_cadical: Callable[[list[int], int], tuple[bool, list[int]] | None],
        best: Incumbent | RowIncumbent,
        polisher: Polisher,
        counts: Counter[str],
    ) -> None:
        self.internal = internal
        self.call_cadical = call_cadical
        self.best = best
        self.counts = counts
        self.polisher = polisher
        self.minimiser = Minimiser(internal, counts)
        self.start = 0  # The index of the candidate that is assumed first.
        self.was_hard = False
        self.conflicts_at_last_cadical_call = 0  # This counts the internal solver's conflicts.

    def find(
        self, easy_only: bool = False, meanwhile: Callable[[], None] = lambda: None
    ) -> Core | None:
        """Returns a core of the current assumptions, or None if they have a model.

        With `easy_only`, it also returns None if a short call does not decide. During a hard call,
        `meanwhile` runs before each round of the two solvers' turns.
        """
        internal, best = self.internal, self.best
        answer = self._solve(easy_only, meanwhile)
        while answer == SATISFIABLE and isinstance(best, RowIncumbent) and best.refine():
            self.counts["refinements"] += 1
            answer = self._solve(easy_only, meanwhile)
        if answer == UNSATISFIABLE:
            return Core(internal.core, internal.lemma)
        if answer == SATISFIABLE:
            self.start = 0
            best.consider(internal)
        return None

    def _solve(self, easy_only: bool, meanwhile: Callable[[], None]) -> int:
        internal = self.internal
        internal.tidy()
        before = internal.solver.conflicts
        patience = INTERNAL_CONFLICTS * internal.size_factor()
        patience += (before - self.conflicts_at_last_cadical_call) // HEAD_START
        answer = internal.solve_from(self.start, EASY_CONFLICTS if easy_only else patience)
        self.was_hard = internal.solver.conflicts - before > HARD_CONFLICTS
        if answer == UNSATISFIABLE and internal.passed > MANY_ASSUMPTIONS:
            self.start += 3 * internal.passed // 4
        if answer == UNDECIDED and not easy_only:
            answer = self._solve_hard_call(internal.live_assumptions(), meanwhile)
        return answer

    def _solve_hard_call(self, wanted: list[int], meanwhile: Callable[[], None]) -> int:
        """Gives a SAT call to each solver in turn. Better models may arrive in between.

        The internal solver repeats an answer of CaDiCaL's, which is easy with the model as phases
        or the core as a clause. So callers always read the result from the internal solver. CaDiCaL
        knows only the clauses, so where there are rows its model may be of no use.
        """
        internal, conflicts, answer = self.internal, CADICAL_CONFLICTS, UNDECIDED
        self.counts["hard SAT calls"] += 1
        while answer == UNDECIDED:
            meanwhile()
            self.conflicts_at_last_cadical_call = internal.solver.conflicts
            if found := self.call_cadical(wanted, conflicts):
                satisfiable, literals = found
                internal.prefer(literals if satisfiable else [])
                may_fail = satisfiable and isinstance(self.best, RowIncumbent)
                patience = INTERNAL_CONFLICTS if may_fail else UNLIMITED
                answer = internal.solve(wanted if satisfiable else literals, patience, UNLIMITED)
                if answer != UNDECIDED:
                    break
            internal.tidy()
            self.polisher.polish(wanted)
            self.best.recall(internal)
            answer = internal.solve(wanted, conflicts // INTERNAL_DIVISOR, UNLIMITED)
            conflicts += CADICAL_CONFLICTS // 2
        return answer

    def refute(self, literals: list[int]) -> Core:
        """Returns a core among literals that are already known not to hold together."""
        if self.internal.solve(literals, UNLIMITED, UNLIMITED) != UNSATISFIABLE:
            raise EngineError("a core turned out to have a model; try another engine")
        return Core(self.internal.core, self.internal.lemma)
