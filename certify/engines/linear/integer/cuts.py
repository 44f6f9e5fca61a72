"""Chooses among the cuts that are found, and writes the proofs of those that are used."""

from collections.abc import Iterable
from math import sqrt

import numpy as np

from certify.engines.common.writer import StepWriter
from certify.engines.linear.integer.gomory import gomory_cuts
from certify.engines.linear.integer.knapsack import knapsack_cuts
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.rounding import Cut, Rounding
from certify.engines.linear.integer.zero_half import zero_half_cuts

MOST_CUTS = 100_000  # in a run. Their numbers in the certificate are set aside from the start.
ROUND_CUTS = 100  # added in one round
GOMORY_ROWS = 60  # tried in one round
MOST_PARALLELISM = 0.9  # the cosine between two cuts of one round
# A dense cut slows every later solve. One round may add this many entries, plus this share of
# those that the program's own rows have.
SPARE_ENTRIES = 2000
ENTRY_SHARE = 0.15
# Costs on the work clock.
TICK_WORK = 6
CANDIDATE_ENTRY_WORK = 300


class Cuts:
    """The cuts of the root. Cut i is row `own_rows + i`, and has the number `first_number + i`."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.first_number = node.program.next_number
        self.spare_number = self.first_number + MOST_CUTS
        self.kept: list[Cut] = []
        self.offsets: list[int] = []  # where each was found, in the root's steps
        self.known: set[tuple[int, frozenset[tuple[int, int]]]] = set()

    def separate(self) -> bool:
        """Adds a round of cuts to the linear program. False if none was found."""
        node, simplex = self.node, self.node.simplex
        rounding = Rounding(node.domain, simplex.point)
        own = [index for index in simplex.active if index < node.program.own_rows]
        found = knapsack_cuts(rounding, own) + zero_half_cuts(rounding, simplex.active)
        found += gomory_cuts(simplex, rounding, GOMORY_ROWS)
        entries = sum(len(cut.columns) for cut in found)
        node.run.spend(TICK_WORK * rounding.ticks + CANDIDATE_ENTRY_WORK * entries)
        added = [self._keep(cut) for cut in self._choose(found)]
        node.activate(added)
        return bool(added)

    def _choose(self, found: list[Cut]) -> list[Cut]:
        """Takes deep and sparse cuts first, and passes over any that is nearly parallel to one."""
        formula = self.node.program.formula
        chosen: list[Cut] = []
        most = min(ROUND_CUTS, MOST_CUTS - len(self.kept))
        directions = np.zeros((len(self.node.program.ranges), most), np.float32)
        room = SPARE_ENTRIES + ENTRY_SHARE * formula.size
        for cut in sorted(
            found, key=lambda each: -each.efficacy / sqrt(sqrt(20 + len(each.columns)))
        ):
            if len(chosen) == most or len(cut.columns) > room:
                continue
            columns = np.array(cut.columns, int)
            direction = np.array(cut.coefficients, float)
            direction /= sqrt((direction * direction).sum()) + 1e-9
            cosines = (directions[columns, : len(chosen)] * direction[:, None]).sum(axis=0)
            key = cut.bound, frozenset(zip(cut.columns, cut.coefficients, strict=True))
            if cosines.max(initial=0) < MOST_PARALLELISM and key not in self.known:
                self.known.add(key)
                directions[columns, len(chosen)] = direction
                chosen.append(cut)
                room -= len(cut.columns)
        return chosen

    def _keep(self, cut: Cut) -> int:
        number = self.first_number + len(self.kept)
        self.kept.append(cut)
        self.offsets.append(self.node.proof.size())
        return self.node.program.matrix.add(cut.columns, cut.coefficients, cut.bound, number)

    def needed(self, cited: Iterable[int]) -> list[int]:
        """The cuts that have these numbers, and those that their proofs cite in turn."""
        wanted = {number - self.first_number for number in cited}
        for place in reversed(range(len(self.kept))):
            if place in wanted:
                for _, terms in self.kept[place].sides:
                    wanted.update(number - self.first_number for number, _ in terms)
        return sorted(place for place in wanted if place >= 0)

    def write(self, proof: StepWriter, place: int) -> None:
        program, cut, split = self.node.program, self.kept[place], self.spare_number
        number = program.assume_negation(proof, program.own_rows + place)
        columns, coefficients, bound = cut.split
        proof.assume_row(split, program.terms(proof, columns, coefficients), bound)
        # Closing the split's scope leaves its negation under the same number.
        for closed, (multiplier, terms) in zip((split, number), cut.sides, strict=True):
            proof.weigh(1, None, [(number, cut.scale), (split, multiplier), *terms])
            proof.close(closed)
