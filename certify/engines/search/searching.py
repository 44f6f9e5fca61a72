"""Ties the compiled search to a Run: models, stops, and the bound that a stopped run proves."""

import time
from collections.abc import Callable
from contextlib import suppress

from certify.engines.common.order import OrderEncoding
from certify.engines.common.run import Run, Stopped
from certify.engines.common.writer import StepWriter
from certify.engines.improve.driver import walk_briefly
from certify.engines.search.constants import INFINITE
from certify.engines.search.encoding import Encoding, machine_weight
from certify.engines.search.inference import Inference
from certify.engines.search.log import StepLog
from certify.engines.search.store import ClauseStore
from certify.engines.search.tree import Pause, Tree
from formats.values.weight import HARD, Weight

TICKS_BETWEEN_POLLS = 400_000  # how long the compiled search runs before it pauses
# Costs in work units.
TICK_WORK = 4  # for each tick, which is about one visit to a clause
NODE_WORK = 2000  # for each node of the tree
LITERAL_WORK = 700  # for each literal of the formula, when the search is set up
# The local search for a first model gets this many work units, times the formula's literals, times
# the atoms of its order encoding.
WALK_WORK_PER_LITERAL = 10
MOST_WALK_WORK = 20_000_000  # the most work units that this local search gets
# After a stop, the real time for finding a lower bound. Proving the bound comes on top of that.
SALVAGE_SECONDS = 0.2
SALVAGE_STEP_DIVISOR = 16  # each try raises the bound by at least its value divided by this


class Search:
    """A branch-and-bound tree for a run's formula, which reports models and work to the run."""

    def __init__(self, run: Run, inference: Inference) -> None:
        self.run = run
        self.inference = inference
        self.encoding = Encoding(OrderEncoding(run.formula, run.poll))
        run.spend(LITERAL_WORK * len(run.formula.signed))
        store = ClauseStore(self.encoding, machine_weight(run.lower))
        self.tree = Tree(store, StepLog(store, self.encoding, run.proof), self.encoding, inference)

    def find_first_model(self) -> None:
        work = WALK_WORK_PER_LITERAL * len(self.run.formula.signed) * self.encoding.order.atoms
        with suppress(Stopped):  # after a stop, the caller still proves a lower bound
            walk_briefly(self.run, self.encoding.order, min(work, MOST_WALK_WORK))

    def refute(self, should_stop: Callable[[], bool], top: Weight = HARD) -> bool:
        """Proves that nothing beats `top` and the best model, unless it is stopped first."""
        self.tree.open()
        while not should_stop():
            if self.advance(top):
                self.tree.close()
                return True
            self.run.explored = self.tree.explored()
        self.tree.leave()
        return False

    def advance(self, top: Weight) -> bool:
        """Searches for a few milliseconds. True once the node that it began at is refuted."""
        tree, run = self.tree, self.run
        # A WCSP's bound may be beyond the machine's range, but then no cost can reach it.
        tree.store.top = min(machine_weight(min(top, run.top)), INFINITE)
        before, ticks = tree.nodes, tree.ticks()
        pause = tree.search(TICKS_BETWEEN_POLLS)
        run.spend(TICK_WORK * (tree.ticks() - ticks))
        run.spend(NODE_WORK * (tree.nodes - before))
        run.statistics["nodes"] = run.statistics.get("nodes", 0) + tree.nodes - before
        if pause is Pause.MODEL:
            run.offer(self.encoding.order.values(tree.truth()))
        return pause is Pause.REFUTED

    def salvage_lower_bound(self) -> None:
        """Proves a lower bound after a stop, since an unfinished tree proves nothing.

        It searches with ever higher values of `top`, writing no proof, until SALVAGE_SECONDS have
        passed. Then it repeats the last search that succeeded, and writes that proof.
        """
        run, deadline = self.run, time.monotonic() + SALVAGE_SECONDS
        run.drop_unfinished_steps()
        proved, step = machine_weight(run.lower), 1
        self.tree.log.proof = StepWriter(None)
        while proved < min(run.top, self.encoding.total):
            target = min(proved + step, machine_weight(run.top), self.encoding.total)
            if not self.refute(lambda: time.monotonic() > deadline, target):
                break
            proved, step = target, max(step, target // SALVAGE_STEP_DIVISOR)
        self.tree.log.proof = run.proof
        if proved > run.lower:
            if proved < run.top:
                run.top = proved
                run.proof.top(proved)
            self.refute(lambda: False)
            run.raise_lower(HARD)
