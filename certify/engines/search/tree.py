# cython: boundscheck=False, cdivision=True
"""Depth-first branch and bound, as a loop that can pause.

In the proof, the first branch of a node is a scope that assumes the branching literal. Closing that
scope gives a hard clause which forces the opposite literal, so the second branch needs no scope of
its own.
"""

from collections.abc import Sequence
from enum import Enum, auto

from certify.engines.common.vector import Vector
from certify.engines.search.bound import LowerBound
from certify.engines.search.branching import Brancher
from certify.engines.search.chains import Chains
from certify.engines.search.constants import AGAIN, INFINITE, NONE, PRUNED
from certify.engines.search.encoding import Encoding
from certify.engines.search.inference import Inference
from certify.engines.search.log import StepLog
from certify.engines.search.propagation import Propagator
from certify.engines.search.residual import Residual
from certify.engines.search.simplification import Simplifier
from certify.engines.search.store import ClauseStore

WHOLE = 1 << 60  # the share of the whole tree, as a fixed-point number, for estimating progress


class Pause(Enum):
    """Why `Tree.search` has returned."""

    REFUTED = auto()  # nothing below the first node costs less than `top`
    MODEL = auto()  # `truth` is a model that costs less than `top`; the caller must lower `top`
    BUDGET = auto()  # the given number of ticks is used up


class Tree:
    """The state of the depth-first search: the current node and the branches still to visit."""

    def __init__(
        self, store: ClauseStore, log: StepLog, encoding: Encoding, inference: Inference
    ) -> None:
        self.store = store
        self.log = log
        residual = Residual(store, log)
        self.chains = Chains(store, residual, log, not encoding.formula.is_boolean)
        self.propagator = Propagator(
            store, residual, inference.eager_units and encoding.is_weighted
        )
        self.simplifier = Simplifier(self.chains, self.propagator, inference)
        self.bound = LowerBound(self.chains, self.propagator, inference, encoding.is_weighted)
        self.brancher = Brancher(self.chains, inference, encoding.total)
        self.uses_cores = inference.cores
        self.decisions = Vector()  # the literals of the open first branches
        self.old_decisions = 0  # how many have stayed open since `give_away` last looked
        self.given_decisions = 0  # how many leave their second branch to others
        self.holes: list[tuple[int, list[int]]] = []
        self.at_root = False
        self.nodes = 0
        # A branch counts for half of its node. `shares` are those of the second branches ahead.
        self.share = WHOLE
        self.shares = Vector()

    def open(self) -> None:
        """Opens the scope that encloses the whole search."""
        self.log.assume(NONE)
        self.store.save()
        self.at_root = True
        self.share = WHOLE

    def start_from(self, snapshot: Sequence[int], is_root: bool) -> None:
        """Continues from a snapshot of a node, inside the scope that is open at that node."""
        self.store.load(snapshot)
        self.holes = []
        self.at_root = is_root

    def search(self, work: int) -> Pause:
        """Searches until it finds a model, finishes the tree, or has spent `work` ticks."""
        limit = self.propagator.work + work
        while self.propagator.work < limit:
            literal = self._visit()
            if literal == NONE:
                return Pause.MODEL
            if literal != PRUNED:
                self._take_first_branch(literal)
            elif self.decisions.size:
                self._take_second_branch()
            else:
                return Pause.REFUTED
        return Pause.BUDGET

    def _visit(self) -> int:
        """Works on the current node. Returns PRUNED, NONE at a model, or the literal to try."""
        self.nodes += 1
        self.propagator.work += 100
        literal = AGAIN
        while literal == AGAIN:
            self.simplifier.simplify()
            if self.store.lower >= self.store.top:
                return PRUNED
            if self.at_root:
                self.at_root = False
                self.simplifier.absorb()
            if self.uses_cores and self.bound.prunes():
                return PRUNED
            literal = self.brancher.choose()
        return literal

    def ticks(self) -> int:
        """The work done so far, in visits to clauses."""
        return self.propagator.work

    def give_away(self) -> None:
        """Leaves to others the second branch of each decision that was open at the last call too.

        On reaching such a branch, the search notes in `holes` its place in the proof and its
        snapshot, and goes on as if it were refuted.
        """
        self.given_decisions = self.old_decisions
        self.old_decisions = self.decisions.size

    def explored(self) -> float:
        """A guess at the share of the tree that is done."""
        left = self.share
        for place in range(self.shares.size):
            left += self.shares.items[place]
        return 1.0 - float(left) / WHOLE

    def truth(self) -> list[int]:
        """At a model, each threshold's value: 1, -1, or 0 if it is in no remaining clause."""
        return [self.store.value[2 * variable] for variable in range(self.store.variables)]

    def close(self) -> None:
        """After REFUTED: ends the outermost scope, which gives the hard empty clause."""
        self.log.close(0)
        self.store.restore()

    def leave(self) -> None:
        """Abandons the search and restores the store. The caller must discard the steps written."""
        self.decisions.size = self.shares.size = 0
        while self.store.depth:
            self.store.restore()

    def _take_first_branch(self, literal: int) -> int:
        self.decisions.push(literal)
        self.share >>= 1
        self.shares.push(self.share)
        self.log.assume(literal)
        self.store.save()
        return self.store.assign(literal)

    def _take_second_branch(self) -> int:
        self.share = self.shares.pop()
        self.store.restore()
        self.log.close(self.store.next_number)
        self.log.fix_number(self.store.next_number)
        self.store.next_number += 1
        self.store.assign(self.decisions.pop() ^ 1)
        self.old_decisions = min(self.old_decisions, self.decisions.size)
        if self.given_decisions > self.decisions.size:
            self.given_decisions = self.decisions.size
            self.holes.append((self.log.proof.size(), self.store.snapshot()))
            self.store.lower = INFINITE
        return 0
