"""Finds constraints on which VeriPB's unit propagation repeats what a step's hints did.

A clause serves as it is, and so does a row on Boolean variables. What any other row propagates
depends on the domains at its turn. So the hints are propagated here once more, before the kernel
applies their step, and each such row is rewritten in the thresholds of those domains.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, TypeAlias, cast

from certify.conversion.veripb.constraint_map import ConstraintMap, Fact
from certify.conversion.veripb.lines import Lines
from certify.conversion.veripb.rows import flagged
from certify.conversion.veripb.vocabulary import Vocabulary
from certify.conversion.veripb.weighing import Weighing
from checker.kernel.boxes import Box, Domains, Refused
from checker.kernel.propagation import propagate
from checker.kernel.state import State
from formats.proofs import steps


class FailedLiteral(NamedTuple):
    """A lemma of a core. With the hints before it, `refutation` propagates a conflict in `box`."""

    box: Box
    refutation: list[Fact]


Reason: TypeAlias = Fact | FailedLiteral


def rewind(domains: Domains, trail_length: int) -> Box:
    """Undoes the latest narrowings, and returns the domains that they had really changed."""
    cut = {x: domains.of(x) for x, _ in domains.trail[trail_length:]}
    domains.undo(trail_length)
    return {x: domain for x, domain in cut.items() if domain != domains.of(x)}


class Hints:
    def __init__(
        self, lines: Lines, vocabulary: Vocabulary, constraints: ConstraintMap, state: State
    ) -> None:
        self._new_weighing = partial(Weighing, lines, vocabulary, constraints, state)
        self._facts = constraints.facts
        self._state = state
        self._domains = state.domains

    def of(self, step: steps.Step) -> list[Reason]:
        """The reasons for a step that the kernel is about to apply. Only a core's have lemmas."""
        if isinstance(step, steps.Learn):
            return self._follow(self._domains.box(step.clause.literals), step.hints)
        return self._follow({}, step.hints) if isinstance(step, steps.Fix | steps.Core) else []

    def _follow(self, box: Box, hints: Sequence[int | steps.Lemma]) -> list[Reason]:
        """The reasons for the hints that are propagated within the box."""
        domains = self._domains
        if steps.Lemma not in map(type, hints):
            facts = list(map(self._fact, cast(Sequence[int], hints)))
            if not any(fact.indirect for fact in facts):
                return [*facts]
        reasons: list[Reason] = []
        if (assumed := domains.read(box)) is not None:
            trail_length = len(domains.trail)
            domains.narrow(assumed)
            for hint in hints:
                reason, is_conflict = self._propagate(hint)
                reasons.append(reason)
                if is_conflict:
                    break
            domains.undo(trail_length)
        return reasons

    def _propagate(self, hint: int | steps.Lemma) -> tuple[Reason, bool]:
        """Narrows the domains by one hint. Returns its reason, and whether it is a conflict."""
        domains, trail_length = self._domains, len(self._domains.trail)
        if isinstance(hint, steps.Lemma):
            box = domains.box([hint.literal])
            lemma = FailedLiteral(box, cast(list[Fact], self._follow(box, hint.hints)))
            holding = domains.read(domains.box([hint.literal.negated()]))
            domains.narrow(holding or {})
            return lemma, holding is None
        fact, is_conflict = self._fact(hint), propagate(self._state, [hint])
        if fact.indirect:
            cut = rewind(domains, trail_length)
            fact = self._new_weighing().explain(fact, cut) if cut or is_conflict else Fact("", ())
            domains.narrow(cut)
        return fact, is_conflict

    def _fact(self, number: int) -> Fact:
        if (fact := self._facts.get(number)) is None:
            raise Refused(f"{number} is not in the multiset")
        return flagged(fact) if fact.shortfall else fact
