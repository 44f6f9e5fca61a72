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
from certify.engines.cores.turns import Turns

# The conflicts allowed for a call that only looks for an easy core.
EASY_CONFLICTS = 200
# The conflicts allowed for repairing a model of CaDiCaL's that misses rows.
REPAIR_CONFLICTS = 3000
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
        self.turns = Turns(internal)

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
        patience = EASY_CONFLICTS if easy_only else self.turns.first()
        answer = internal.solve_from(self.start, patience)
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
        internal, answer = self.internal, UNDECIDED
        self.counts["hard SAT calls"] += 1
        rounds = self.turns.rounds()
        while answer == UNDECIDED:
            cadical_conflicts, internal_conflicts = next(rounds)
            meanwhile()
            answer = self._ask_cadical(wanted, cadical_conflicts)
            by_cadical = answer != UNDECIDED
            if not by_cadical:
                internal.tidy()
                self.polisher.polish(wanted)
                self.best.recall(internal)
                answer = internal.solve(wanted, internal_conflicts, UNLIMITED)
        self.turns.record(by_cadical)
        return answer

    def _ask_cadical(self, wanted: list[int], conflicts: int) -> int:
        found = self.call_cadical(wanted, conflicts)
        if found is None:
            return UNDECIDED
        satisfiable, literals = found
        if not satisfiable:
            return self.internal.solve(literals, UNLIMITED, UNLIMITED)
        self.internal.prefer(literals)
        may_fail = isinstance(self.best, RowIncumbent)
        return self.internal.solve(wanted, REPAIR_CONFLICTS if may_fail else UNLIMITED, UNLIMITED)

    def refute(self, literals: list[int]) -> Core:
        """Returns a core among literals that are already known not to hold together."""
        if self.internal.solve(literals, UNLIMITED, UNLIMITED) != UNSATISFIABLE:
            raise EngineError("a core turned out to have a model; try another engine")
        return Core(self.internal.core, self.internal.lemma)
