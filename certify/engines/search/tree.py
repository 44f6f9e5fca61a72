# cython: boundscheck=False, cdivision=True
"""Depth-first branch and bound, as a loop that can pause.

The first branch of a node is a scope. Closing it gives the clause that fixes the second branch,
which therefore needs no scope of its own.
"""

from collections.abc import Sequence
from enum import Enum, auto

from certify.engines.search.bound import LowerBound
from certify.engines.search.branching import Brancher
from certify.engines.search.chains import Chains
from certify.engines.search.encoding import Encoding
from certify.engines.search.inference import Inference
from certify.engines.search.log import StepLog
from certify.engines.search.numbers import AGAIN, INFINITE, NONE, PRUNED
from certify.engines.search.propagation import Propagator
from certify.engines.search.residual import Residual
from certify.engines.search.simplification import Simplifier
from certify.engines.search.stack import Stack
from certify.engines.search.store import ClauseStore


class Pause(Enum):
    REFUTED = auto()  # nothing under the cube costs less than `top`
    MODEL = auto()  # `truth` costs less than `top`: lower that before going on
    BUDGET = auto()


class Tree:
    def __init__(
        self, store: ClauseStore, log: StepLog, encoding: Encoding, inference: Inference
    ) -> None:
        self.store = store
        self.log = log
        residual = Residual(store, log)
        self.chains = Chains(store, residual, log, not encoding.formula.is_boolean)
        self.propagator = Propagator(store, residual)
        self.simplifier = Simplifier(self.chains, self.propagator, inference.neighbour_length)
        self.bound = LowerBound(self.chains, self.propagator, inference)
        self.brancher = Brancher(self.chains, inference, encoding.total)
        self.uses_cores = inference.cores
        self.path = Stack()  # the branches taken since the cube, first or second
        self.decisions = Stack()  # the places on the path of the open first branches
        self.refuted_by = Stack()  # for the oldest of those, whose second branch was given away
        self.old_decisions = 0  # how many have stayed open since `give_away` last looked
        self.assumed = Stack()
        self.at_root = False
        self.nodes = 0

    def enter(self, cube: Sequence[int], first_number: int) -> None:
        """Opens the outermost scope, under the cube's literals."""
        self.store.next_number = first_number
        self.assumed.size = 0
        for literal in cube:
            self.assumed.push(literal)
        self._open_scope()
        self.at_root = True
        self.path.size = self.decisions.size = self.refuted_by.size = self.old_decisions = 0

    def search(self, work: int) -> Pause:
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

    def give_away(self, first_number: int, most: int) -> list[list[int]]:
        """Leaves to others the second branch of each decision that was open at the last call too.

        Returns those branches' literals. The proof will cite their negations as the clauses
        `first_number`, `first_number + 1`, ...
        """
        cubes: list[list[int]] = []
        while self.refuted_by.size < self.old_decisions and len(cubes) < most:
            end = self.decisions.items[self.refuted_by.size]
            self.refuted_by.push(first_number + len(cubes))
            cube = [self.path.items[place] for place in range(end)]
            cubes.append([*cube, self.path.items[end] ^ 1])
        self.old_decisions = self.decisions.size
        return cubes

    def truth(self) -> list[bool]:
        """At a model, which thresholds hold. Those still open are in no clause."""
        return [self.store.value[2 * variable] > 0 for variable in range(self.store.variables)]

    def close(self, number: int) -> None:
        """After REFUTED: ends the outermost scope with the clause that negates the cube."""
        self.log.close(number)
        self.store.restore()

    def leave(self) -> None:
        """Ends every open scope with nothing proved."""
        while self.store.depth:
            self.log.leave()
            self.store.restore()

    def _open_scope(self) -> int:
        self.log.assume(self.assumed)
        self.store.save()
        for place in range(self.assumed.size):
            self.store.assign(self.assumed.items[place])
        return 0

    def _take_first_branch(self, literal: int) -> int:
        self.decisions.push(self.path.size)
        self.path.push(literal)
        self.assumed.size = 0
        self.assumed.push(literal)
        return self._open_scope()

    def _take_second_branch(self) -> int:
        self.store.restore()
        self.log.close(self.store.next_number)
        self.log.fix_number(self.store.next_number)
        self.store.next_number += 1
        self.path.size = self.decisions.pop()
        literal = self.path.items[self.path.size] ^ 1
        self.path.push(literal)
        self.old_decisions = min(self.old_decisions, self.decisions.size)
        if self.refuted_by.size > self.decisions.size:
            self.log.fix_number(self.refuted_by.pop())
            self.store.lower = INFINITE
        return self.store.assign(literal)
