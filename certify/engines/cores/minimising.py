"""Core minimisation: drops each literal without which a short SAT call still finds a core."""

from collections import Counter

from certify.engines.common.sat.constants import SATISFIABLE, UNSATISFIABLE
from certify.engines.cores.internal_solver import UNLIMITED, InternalSolver
from formats.quick_typing import NamedTuple

# The most conflicts in one call of `Minimiser.trial`. Smaller budgets, here and in QUICK_WORK, save
# a tenth on many formulas. But on some, the larger cores make the whole run ten times as long.
TRIAL_CONFLICTS = 500
# The range within which the budget of such a call adapts, in the solver's ticks.
LEAST_TRIAL_WORK = 3000
MOST_TRIAL_WORK = 3_000_000
# A call that spends more than LONG_TRIAL_WORK ticks, plus SPARSE_CONFLICT_WORK for each conflict,
# is only assigning the atoms of a large formula. The budget then falls quickly.
LONG_TRIAL_WORK = 100_000
SPARSE_CONFLICT_WORK = 3000
# The solver's ticks that `quickly` may spend on one core.
QUICK_WORK = 10_000_000
# `quickly` gives up once this many literals in a row could not be dropped.
QUICK_FAILURES = 10
# A core that was hard to find is allowed this many times as many failures.
HARD_CORE_FACTOR = 10
# The conflicts that `carefully` may spend on one core.
CAREFUL_CONFLICTS = 2500
# The conflicts that `carefully` may spend on one literal.
CAREFUL_TRIAL_CONFLICTS = 200
# A careful search neither minimises a core of at most this many literals, nor polishes after it.
SMALL_CORE = 3


class Core(NamedTuple):
    """Soft literals that cannot all hold, and the internal solver's lemma that says so."""

    literals: list[int]
    lemma: int


class Backoff:
    """Skips a technique more and more often while it gains nothing.

    The first `grace` failures in a row are free. Each further one makes the pause longer.
    """

    LONGEST_PAUSE = 16  # The most chances in a row that are skipped.

    def __init__(self, grace: int = 3) -> None:
        self.grace = grace
        self.failures = 0
        self.pause = 0

    def is_due(self) -> bool:
        self.pause -= 1
        return self.pause < 0

    def record(self, gained: bool) -> None:
        self.failures = 0 if gained else self.failures + 1
        self.pause = min(self.failures - self.grace, self.LONGEST_PAUSE)


class Minimiser:
    def __init__(self, internal: InternalSolver, counts: Counter[str]) -> None:
        self.internal = internal
        self.counts = counts
        self.backoff = Backoff()
        self.trial_work = MOST_TRIAL_WORK

    def trial(self, assumptions: list[int]) -> Core | bool:
        """Makes a short SAT call. Returns a core, or else whether it found a model.

        Only a refutation gains anything, and a model costs a pass over the whole formula. So the
        budget follows what recent refutations needed.
        """
        internal, before = self.internal, self.internal.work()
        conflicts_before = internal.solver.conflicts
        answer = internal.solve(
            assumptions, TRIAL_CONFLICTS, self.trial_work + 4 * len(assumptions)
        )
        if answer == UNSATISFIABLE:
            needed = 4 * (internal.work() - before)
            self.trial_work = min(max(self.trial_work, needed), MOST_TRIAL_WORK)
            return Core(internal.core, internal.lemma)
        conflicts = internal.solver.conflicts - conflicts_before
        if internal.work() - before > LONG_TRIAL_WORK + SPARSE_CONFLICT_WORK * conflicts:
            self.trial_work //= 8
        self.trial_work = max(self.trial_work * 9 // 10, LEAST_TRIAL_WORK)
        return answer == SATISFIABLE

    def quickly(self, core: Core, weights: dict[int, int], was_hard: bool) -> tuple[Core, bool]:
        """Minimises a core within a small budget.

        It tries to drop the lightest literals first, and among equals the oldest, so that the
        latest sums stay. It tries twice as many after each success. It also tells whether it saw a
        model that falsifies only one literal of the result.
        """
        size = len(core.literals)
        if size < 2 or not (was_hard or self.backoff.is_due()):
            return core, False
        if was_hard:
            self.trial_work = MOST_TRIAL_WORK
        patience = QUICK_FAILURES * (HARD_CORE_FACTOR if was_hard else 1)
        untried = sorted(core.literals, key=lambda each: (weights[each], abs(each)), reverse=True)
        needed: list[int] = []
        failures, stride, tight = 0, 1, False
        end = self.internal.work() + QUICK_WORK
        while untried and len(untried) + len(needed) > 1:
            if failures == patience or self.internal.work() > end:
                break
            stride = min(stride, (len(untried) + 1) // 2)
            rest = untried[:-stride]
            found = self.trial(rest + needed)
            if isinstance(found, Core):
                core, (untried, needed) = found, _within(found, rest, needed)
                failures, stride = 0, 2 * stride
            elif stride > 1:
                stride //= 2
            else:
                needed.append(untried.pop())
                failures, tight = failures + 1, tight or found
        self._record(size, core)
        return Core(needed + untried[::-1], core.lemma), tight

    def carefully(self, core: Core, places: dict[int, int]) -> tuple[Core, bool]:
        """As `quickly`, but it tries the literals one by one, in the order of their `places`."""
        internal, size, tight = self.internal, len(core.literals), False
        untried = sorted(core.literals, key=places.__getitem__, reverse=True)
        needed: list[int] = []
        if size > SMALL_CORE and self.backoff.is_due():
            end = internal.solver.conflicts + CAREFUL_CONFLICTS
            while untried and len(untried) + len(needed) > 1 and internal.solver.conflicts < end:
                last = untried.pop()
                answer = internal.solve(needed + untried, CAREFUL_TRIAL_CONFLICTS, UNLIMITED)
                if answer == UNSATISFIABLE:
                    core = Core(internal.core, internal.lemma)
                    untried, needed = _within(core, untried, needed)
                else:
                    needed.append(last)
                    tight = tight or answer == SATISFIABLE
            self._record(size, core)
        return Core(needed + untried[::-1], core.lemma), tight

    def _record(self, size: int, core: Core) -> None:
        self.counts["literals minimised away"] += size - len(core.literals)
        self.backoff.record(len(core.literals) < size)


def _within(core: Core, *lists: list[int]) -> list[list[int]]:
    """Each list, cut down to the literals that are in the core."""
    kept = set(core.literals)
    return [[literal for literal in literals if literal in kept] for literals in lists]
