"""Finds, minimises and proves cores, and decides which oracle is asked what."""

from collections import Counter

from certify.engines.cores.incumbent import Incumbent
from certify.engines.cores.oracles import Prover, Scout
from certify.engines.run import EngineError

SCOUT_CONFLICTS = 2000  # then the prover, the stronger solver, takes the question over
SLICE_CONFLICTS = 50  # what a call counts for at least
TRIAL_CONFLICTS = 1000  # for a question whose answer only improves a core
MINIMISING_PROPAGATIONS = 3_000_000
MINIMISING_FAILURES = 10  # in a row


class Backoff:
    """Skips a technique more and more often while it gains nothing."""

    GRACE = 3
    LONGEST_PAUSE = 16

    def __init__(self) -> None:
        self.failures = 0
        self.pause = 0

    def is_due(self) -> bool:
        self.pause -= 1
        return self.pause < 0

    def record(self, gained: bool) -> None:
        self.failures = 0 if gained else self.failures + 1
        self.pause = min(self.failures - self.GRACE, self.LONGEST_PAUSE)


class Finder:
    """A core is a list of soft literals that cannot all hold. Each model goes to `best`."""

    def __init__(self, scout: Scout, prover: Prover, best: Incumbent, counts: Counter[str]) -> None:
        self.scout = scout
        self.prover = prover
        self.best = best
        self.counts = counts
        self.minimising = Backoff()

    def find(self, assumptions: list[int]) -> list[int] | None:
        """None if the assumptions have a model."""
        end = self.scout.conflicts() + SCOUT_CONFLICTS
        while (left := end - self.scout.conflicts()) > 0:
            satisfiable = self.scout.solve(assumptions, left)
            if satisfiable:
                self.best.consider(self.scout.model())
                return None
            if satisfiable is not None:
                return self.scout.core()
            end -= SLICE_CONFLICTS
        self.counts["hard questions"] += 1
        if not self.prover.solve(assumptions):
            return self.prover.core(assumptions)
        model = self.prover.model()
        self.scout.prefer(model)
        self.best.consider(model)
        return None

    def refutes(self, assumptions: list[int]) -> bool:
        """Whether a small effort shows that these are a core."""
        return self.scout.solve(assumptions, TRIAL_CONFLICTS) is False

    def minimise(self, core: list[int], weights: dict[int, int]) -> list[int]:
        """Tries to drop each literal, the lightest first, while that is cheap and gains."""
        if len(core) < 2 or not self.minimising.is_due():
            return core
        untried = sorted(core, key=weights.__getitem__, reverse=True)
        needed: list[int] = []
        failures = 0
        end = self.scout.propagations() + MINIMISING_PROPAGATIONS
        while untried and len(untried) + len(needed) > 1:
            if failures == MINIMISING_FAILURES or self.scout.propagations() > end:
                break
            literal = untried.pop()
            if self.refutes(needed + untried):
                kept = set(self.scout.core())
                untried = [each for each in untried if each in kept]
                needed = [each for each in needed if each in kept]
                failures = 0
            else:
                needed.append(literal)
                failures += 1
        dropped = len(core) - len(untried) - len(needed)
        self.counts["literals minimised away"] += dropped
        self.minimising.record(dropped > 0)
        return needed + untried[::-1]

    def prove(self, core: list[int]) -> list[int]:
        """Writes the lemmas for a core, and returns the part of it that they use."""
        if self.prover.solve(core):
            raise EngineError("the two SAT solvers disagree on a core; try another engine")
        core = self.prover.core(core)
        self.prover.justify()
        return core
