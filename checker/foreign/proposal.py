"""Proposes the steps of an LRAT or DRAT proof to the clause database, and words its refusals."""

from array import array
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeAlias

from checker.foreign.numbering import Slots
from checker.foreign.recognition import recognise
from checker.verdict import Refusal
from formats.errors import FormatError
from formats.io.files import Source
from formats.proofs.batches import steps_in
from formats.proofs.clausal import read_batches
from formats.values.weight import Weight

Listener: TypeAlias = Callable[["array[int]"], None]
NO_EMPTY_CLAUSE = "the LRAT proof ends here with no empty clause"
# A refusal shows at most this many of the cited clauses, and this many literals of each.
CLAUSES_SHOWN = 12
LITERALS_SHOWN = 50


def lrat_batches(
    clauses: "array[int]", weights: list[Weight], source: Source
) -> Iterator["array[int]"]:
    """The steps of an LRAT proof, or those that the elaborator finds for a DRAT proof."""
    found = recognise(source)
    batches = read_batches(source, found.is_lrat, found.is_binary)
    if found.is_lrat:
        return batches
    from checker.foreign.drat.elaborating import elaborate

    return elaborate(clauses, weights, source, batches)


class Proposal:
    """It is given copies of the formula's parts, so it cannot change what a verdict is about."""

    def __init__(
        self, variables: int, clauses: "array[int]", weights: list[Weight], source: Source
    ) -> None:
        self._clauses = clauses
        self._weights = weights
        self._source = source
        self._slots = Slots(variables, weights)
        self._batch = array("q")
        self._steps_before = 0  # in the batches before the latest

    @property
    def steps(self) -> int:
        return self._slots.steps

    def batches(self, listener: Listener | None) -> Iterator["array[int]"]:
        """Yields steps for the database. `listener` gets each batch of LRAT once it is accepted."""
        slots = self._slots
        for batch in lrat_batches(self._clauses, self._weights, self._source):
            self._batch, self._steps_before = batch, slots.steps
            try:
                slots.rewrite(batch)
            except ValueError as error:
                yield slots.take()  # An earlier step may be at fault too.
                raise FormatError(self._source.name, slots.line, str(error)) from None
            yield slots.take()
            if listener:
                listener(batch)
        if not slots.has_empty_clause and (empty := self._heaviest_empty_input()):
            yield array("i", [slots.last_slot + 1, 0, empty, 0])

    def _heaviest_empty_input(self) -> int | None:
        """A solver that is given the empty clause may write no step at all."""
        number, previous, empty = 0, 0, []
        for literal in self._clauses:
            number += literal == 0
            if literal == previous == 0 and self._weights[number - 1] != 0:
                empty.append(number)
            previous = literal
        return max(empty, key=lambda number: self._weights[number - 1], default=None)

    def unfinished(self) -> Refusal:
        return Refusal(self._source.name, self._slots.line, None, NO_EMPTY_CLAUSE)

    def rejected(
        self, reason: str, slot: int, accepted: int, literals: Callable[[int], list[int]]
    ) -> tuple[Refusal, int]:
        """Words the rejection of the lemma that follows `accepted` ones of the latest batch.

        Also returns the number of steps before it. `literals` gives the clause in a slot.
        """
        slots = self._slots
        steps = (step for step in steps_in(self._batch) if not step.is_comment)
        lemmas = ((index, step) for index, step in enumerate(steps) if step.number > 0)
        index, step = next(islice(lemmas, accepted, None))
        cited = list(dict.fromkeys(map(abs, slots.hints_of(accepted))))
        shown = []
        for each in cited[:CLAUSES_SHOWN]:
            if clause := [str(slots.written_literal(x)) for x in literals(each)]:
                text = " ".join(clause[:LITERALS_SHOWN] + ["..."] * (len(clause) > LITERALS_SHOWN))
                shown.append(f"clause {slots.written_number(each)} is ({text})")
        if len(cited) > CLAUSES_SHOWN:
            shown.append(f"and {len(cited) - CLAUSES_SHOWN} more")
        reason = reason.format(slots.written_number(slot))
        refusal = Refusal(self._source.name, step.line, None, reason, tuple(shown))
        return refusal, self._steps_before + index
