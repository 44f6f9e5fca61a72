"""Translates the RUP steps of an LRAT proof into `learn` and `delete` steps, for observers.

LRAT takes every clause as hard. A soft one may be hardened once `top` is down to its weight. So the
empty clause proves a lower bound: the least weight among the soft clauses that the proof cites.

The kernel knows only the formula's variables. A proof by unit propagation stays valid if any others
are set to false, so that is done here.
"""

from collections.abc import Iterator
from itertools import takewhile

from checker.clausal.conclusion import obstacle
from checker.clausal.database import ABSENT, TAKEN, clauses_of
from checker.foreign.numbering import Numbering
from checker.foreign.proposal import NO_EMPTY_CLAUSE, lrat_batches
from checker.foreign.translator import Translator
from checker.kernel.boxes import Refused
from checker.kernel.state import State
from formats.io.files import Source
from formats.proofs import steps
from formats.proofs.batches import DELETION, Step, steps_in
from formats.values.formula import Formula
from formats.values.literal import boolean
from formats.values.weight import HARD


def read_lrat(formula: Formula, source: Source) -> Iterator[tuple[int, Step | steps.Comment]]:
    """Yields each step with its line. A DRAT proof is elaborated first."""
    for batch in lrat_batches(clauses_of(formula), formula.weights, source):
        for step in steps_in(batch):
            if step.is_comment:
                text = bytes(step.literals).decode(errors="replace")
                yield step.line, steps.Comment(text.strip())
            else:
                yield step.line, step


class LratTranslator(Translator[Step]):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._numbering = Numbering(len(state.inputs))
        self._deleted_inputs: set[int] = set()  # the kernel cannot forget an input clause
        self._satisfied: set[int] = set()  # the lemmas that hold a new variable's negation
        # The numbers of empty clauses, which the kernel does not store, and of all clauses that are
        # derived from them.
        self._absurd = {
            number
            for number, entry in enumerate(state.inputs, 1)
            if number not in state.clauses and entry.weight != 0
        }

    def begin(self) -> tuple[()]:
        if reason := obstacle(self.state.formula):
            raise Refused(reason)
        return ()

    def translate(self, parsed: Step) -> Iterator[steps.Step]:
        return self._delete(parsed) if parsed.number == DELETION else self._add(parsed)

    def conclude(self) -> Iterator[steps.Step]:
        if self.state.lower == 0:
            raise Refused(NO_EMPTY_CLAUSE)
        proved = min(self.state.lower, self.state.top)
        yield steps.Unsatisfiable() if proved is HARD else steps.Bounds(proved, HARD)

    def _add(self, addition: Step) -> Iterator[steps.Step]:
        state, variables = self.state, self.state.formula.variables
        hints = [self._present(hint) for hint in takewhile(lambda hint: hint > 0, addition.hints)]
        number = self._numbering.define(addition.number)
        if number == 0 or self._holds(number):
            raise Refused(TAKEN.format(addition.number))
        if any(-literal > variables for literal in addition.literals):
            self._satisfied.add(number)
            return
        if not self._absurd.isdisjoint(hints):
            self._absurd.add(number)
            return
        usable = []
        for hint in hints:
            if hint in self._satisfied:
                continue
            entry = state.clauses[hint]
            if entry.weight is not HARD:
                if state.domains.read(entry.box) is None:
                    continue  # a tautology propagates nothing
                if entry.weight < state.top:
                    yield steps.Top(entry.weight)
                yield steps.Harden(hint)
            usable.append(hint)
        literals = tuple([boolean(each) for each in addition.literals if each <= variables])
        yield steps.Learn(steps.Written(number, literals), tuple(usable))
        if number not in state.clauses:
            self._absurd.add(number)

    def _delete(self, deletion: Step) -> Iterator[steps.Step]:
        learned = []
        for number in dict.fromkeys(map(self._numbering.of, deletion.literals)):
            if number <= len(self.state.inputs):
                self._deleted_inputs.add(number)
            elif number in self.state.clauses:
                learned.append(number)
            self._absurd.discard(number)
            self._satisfied.discard(number)
        if learned:
            yield steps.Delete(tuple(learned))

    def _present(self, written: int) -> int:
        number = self._numbering.of(written)
        if not self._holds(number) or number in self._deleted_inputs:
            raise Refused(ABSENT.format(written))
        return number

    def _holds(self, number: int) -> bool:
        return number in self.state.clauses or number in self._absurd or number in self._satisfied
