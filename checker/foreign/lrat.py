"""Translates an LRAT proof into `learn` and `delete` steps.

LRAT takes every clause as hard. A soft one may be hardened once `top` is down to its weight. So the
empty clause proves a lower bound: the least weight among the soft clauses that the proof cites.
"""

from bisect import bisect_left
from collections.abc import Iterator

from checker.foreign.translator import Translator
from checker.kernel.boxes import Refused
from checker.kernel.state import State
from formats.proofs import steps
from formats.proofs.lrat import Addition, Deletion
from formats.values.literal import boolean
from formats.values.weight import HARD


class Numbering:
    """Maps the proof's clause numbers to the kernel's.

    They are the same unless the solver was given its clauses one at a time. CaDiCaL then numbers
    the clauses that it derives meanwhile in between the input clauses, which moves the later ones
    up.
    """

    def __init__(self, inputs: int) -> None:
        self._inputs = inputs
        self._between: list[int] = []
        self._highest = 0

    def define(self, written: int) -> int:
        if written <= self._inputs + len(self._between):
            if written <= self._highest:
                raise Refused(f"the number {written} is not free for a new clause")
            self._between.append(written)
        return self.of(written)

    def of(self, written: int) -> int:
        if written > self._highest:
            self._highest = written
        if not self._between or written > self._inputs + len(self._between):
            return written
        earlier = bisect_left(self._between, written)
        if self._between[earlier : earlier + 1] == [written]:
            return self._inputs + earlier + 1
        return written - earlier


class LratTranslator(Translator[Addition | Deletion]):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._numbering = Numbering(len(state.inputs))
        self._deleted_inputs: set[int] = set()  # the kernel cannot forget an input clause
        # The numbers of empty clauses, which the kernel does not store, and of all clauses that are
        # derived from them.
        self._absurd = {
            number
            for number, entry in enumerate(state.inputs, 1)
            if number not in state.clauses and entry.weight != 0
        }

    def begin(self) -> tuple[()]:
        formula = self.state.formula
        if not formula.is_boolean or formula.top is not HARD:
            raise Refused("LRAT is for Boolean clauses, and this is a regular formula or a WCSP")
        return ()

    def translate(self, parsed: Addition | Deletion) -> Iterator[steps.Step]:
        return self._add(parsed) if isinstance(parsed, Addition) else self._delete(parsed)

    def conclude(self) -> Iterator[steps.Step]:
        if self.state.lower == 0:
            raise Refused("the LRAT proof ends here with no empty clause")
        proved = min(self.state.lower, self.state.top)
        yield steps.Unsatisfiable() if proved is HARD else steps.Bounds(proved, HARD)

    def _add(self, addition: Addition) -> Iterator[steps.Step]:
        state = self.state
        _refuse_rat(addition)
        hints = [self._present(written) for written in addition.hints]
        number = self._numbering.define(addition.number)
        if number in state.clauses or number in self._absurd:
            raise Refused(f"the number {addition.number} is not free for a new clause")
        if not self._absurd.isdisjoint(hints):
            self._absurd.add(number)
            return
        usable = []
        for hint in hints:
            entry = state.clauses[hint]
            if entry.weight is not HARD:
                if state.domains.read(entry.box) is None:
                    continue  # a tautology propagates nothing
                if entry.weight < state.top:
                    yield steps.Top(entry.weight)
                yield steps.Harden(hint)
            usable.append(hint)
        clause = steps.Written(number, tuple(map(boolean, addition.literals)))
        yield steps.Learn(clause, tuple(usable))
        if number not in state.clauses:
            self._absurd.add(number)

    def _delete(self, deletion: Deletion) -> Iterator[steps.Step]:
        learned = []
        for written in dict.fromkeys(deletion.numbers):
            if self._is_weightless(self._numbering.of(written)):
                continue
            number = self._present(written)
            if number in self._absurd:
                self._absurd.remove(number)
            elif number <= len(self.state.inputs):
                self._deleted_inputs.add(number)
            else:
                learned.append(number)
        if learned:
            yield steps.Delete(tuple(learned))

    def _present(self, written: int) -> int:
        number = self._numbering.of(written)
        if self._is_weightless(number):
            raise Refused(f"clause {written} has the weight 0, so it proves nothing")
        held = number in self.state.clauses or number in self._absurd
        if not held or number in self._deleted_inputs:
            raise Refused(f"clause {written} was deleted or never added")
        return number

    def _is_weightless(self, number: int) -> bool:
        return 0 < number <= len(self.state.inputs) and self.state.inputs[number - 1].weight == 0


def _refuse_rat(addition: Addition) -> None:
    literals = set(addition.literals)
    if addition.hints:
        is_rat = min(addition.hints) < 0
    else:  # a blocked clause is RAT with no candidates
        is_rat = bool(literals) and not any(-literal in literals for literal in literals)
    if is_rat:
        sign = "a negative hint" if addition.hints else "no hints"
        raise Refused(
            f"clause {addition.number} has {sign}, so it is a RAT step:"
            " only steps by unit propagation (RUP) are resolution."
            " CaDiCaL writes none with --factor=0"
        )
