"""Translates an .msres proof into `resolve`, `merge`, `split` and `model` steps.

That format names clauses by their literals and the kernel by number, so the translator keeps the
numbers of all copies of each clause.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from itertools import chain
from typing import TypeAlias

from checker.foreign.translator import Translator
from checker.kernel.boxes import Box, Interval, Refused
from checker.kernel.rule import apply_rule
from checker.kernel.state import EMPTY, NO_ROOM, State
from formats import limits
from formats.formulas.models import model_of
from formats.proofs import msres, steps
from formats.values.literal import boolean
from formats.values.numerals import Fixed
from formats.values.weight import HARD, Weight, cost_text, in_file_units

Content: TypeAlias = frozenset[tuple[int, Interval]]
Line: TypeAlias = msres.Resolution | msres.Split | msres.Cost | msres.Values
CLAUSE_CHARACTERS = 400  # A clause in a message is cut off after this many characters.
# The most literals in a line's two premises together. A line does not write its conclusions, and
# their size is quadratic in this.
PREMISE_LITERALS = 2000


class MsresTranslator(Translator[Line]):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._copies: defaultdict[Content, list[int]] = defaultdict(list)
        for number, entry in state.clauses.items():
            self._file(number, state.domains.read(entry.box) or {})
        self._next_number = len(state.inputs) + 1
        self._words: list[str] = []  # of the `v` lines
        self._values_line = 0
        # The kernel charges no room for written conclusions, so the translator keeps that budget.
        self._room = state.room
        self._claim: tuple[int, Fixed] | None = None  # the latest `o` line, and its cost

    def begin(self) -> tuple[()]:
        if not self.state.formula.is_boolean:
            raise Refused(".msres is for Boolean formulas, and this one is many-valued")
        return ()

    def translate(self, parsed: Line) -> Iterator[steps.Step]:
        match parsed:
            case msres.Resolution():
                yield from self._resolve(parsed)
            case msres.Split():
                yield from self._split(parsed)
            case msres.Cost(claimed):
                self._claim = self.line, claimed
            case msres.Values(words):
                self._values_line = self.line
                self._words += words
                variables = self.state.formula.variables
                if len(self._words) > 2 * variables + 1:  # each literal may be closed by a 0
                    raise Refused(f"the model has too many values for {variables} variables")

    def conclude(self) -> Iterator[steps.Step]:
        state, last_line = self.state, self.line
        if self._values_line and (self._words or not state.formula.variables):
            self.line = self._values_line
            yield steps.Model(self._model())
        self.line, proved = last_line, min(state.lower, state.top)
        if self._claim:
            self.line, claimed = self._claim
            yield self._optimum(self._scaled(claimed), proved)
        elif proved is HARD or proved == state.formula.top:
            yield steps.Unsatisfiable()
        elif proved == state.best_cost:
            yield steps.Optimum(proved)
        else:
            yield steps.Bounds(proved, state.best_cost)

    def _model(self) -> tuple[int, ...]:
        try:
            return tuple(model_of(self._words, self.state.formula))
        except ValueError as error:
            raise Refused(str(error)) from None

    def _optimum(self, claimed: int, proved: Weight) -> steps.Optimum:
        if proved != claimed and self.state.best_cost in (claimed, HARD):
            fault = f"they prove the lower bound {self._units(proved)}"
        elif self.state.best_model is None:
            fault = "no `v` line gives a model"
        elif self.state.best_cost != claimed:
            fault = f"the model costs {self._units(self.state.best_cost)}"
        else:
            return steps.Optimum(claimed)
        raise Refused(
            f"the steps replay, but `o {self._units(claimed)}` is not proved optimal: {fault}"
        )

    def _resolve(self, line: msres.Resolution) -> Iterator[steps.Step]:
        domains = self.state.domains
        first, second = self._box(line.first), self._box(line.second)
        if len(first) + len(second) > PREMISE_LITERALS:
            raise Refused(f"the premises have more literals than the limit of {PREMISE_LITERALS}")
        pivot = line.pivot or next((x for x in first if second.get(x, first[x]) != first[x]), None)
        if pivot is None:
            raise Refused("the premises clash on no variable")
        found = apply_rule(domains, pivot, first, second)
        weights = self._weight(line.first), self._weight(line.second)
        first_number = yield from self._gather(first, weights[0])
        second_number = yield from self._gather(second, weights[1])
        # Even what a hard premise absorbs is added, because a later line may cite it.
        self._room += limits.STEP_ROOM + limits.PREMISE_ROOM * (len(first) + len(second))
        boxes = []
        for box in chain([found.resolvent], found.extend_first, found.extend_second):
            if box is not None:
                self._room -= limits.CLAUSE_ROOM + len(box)
                if self._room < 0:
                    raise Refused(NO_ROOM)
                boxes.append(box)
        yield steps.Resolve(
            pivot,
            min(weights),
            self._written(first_number, first),
            self._written(second_number, second),
            tuple(self._written(self._number(box), box) for box in boxes),
        )
        self._live_copies(first)
        self._live_copies(second)

    def _split(self, line: msres.Split) -> Iterator[steps.Step]:
        box, weight = self._box(line.premise), self._weight(line.premise)
        premise = yield from self._gather(box, weight)
        literal = boolean(line.literal)
        if literal.variable not in box:  # Otherwise the split would change nothing.
            halves = [box | self.state.domains.box([each]) for each in (literal, literal.negated())]
            first, _ = map(self._number, halves)
            yield steps.Split(weight, premise, literal, first)

    def _gather(self, box: Box, weight: Weight) -> Generator[steps.Step, None, int]:
        """Merges a clause's copies and returns its number. It must have at least this weight."""
        number, held = EMPTY, self.state.lower
        if box:
            clauses, copies = self.state.clauses, self._live_copies(box)
            if len(copies) > 1:
                yield steps.Merge(tuple(copies[1:]), copies[0])
            number, held = (copies[0], clauses[copies[0]].weight) if copies else (EMPTY, 0)
        if held < weight:
            found = f"has weight {self._units(held)}" if held else "is unknown or used up"
            raise Refused(
                f"the premise {self._text(box)} {found},"
                f" and the step cites it with weight {self._units(weight)}"
            )
        return number

    def _live_copies(self, box: Box) -> list[int]:
        """The numbers of the clause's remaining copies. Used-up ones are forgotten here."""
        content = frozenset(box.items())
        copies = [each for each in self._copies.pop(content, ()) if each in self.state.clauses]
        if copies:
            self._copies[content] = copies
        return copies

    def _box(self, premise: msres.Premise) -> Box:
        box = self.state.domains.box(map(boolean, premise.literals))
        if self.state.domains.read(box) is None:
            raise Refused(f"the premise {self._text(box)} is a tautology")
        return box

    def _number(self, box: Box) -> int:
        """A number for a conclusion. None is used twice, so a stale copy is simply missing."""
        if not box:
            return EMPTY
        self._next_number += 1
        self._file(self._next_number - 1, box)
        return self._next_number - 1

    def _file(self, number: int, box: Box) -> None:
        self._copies[frozenset(box.items())].append(number)

    def _written(self, number: int, box: Box) -> steps.Written:
        return steps.Written(number, tuple(self.state.domains.literals(box)))

    def _weight(self, premise: msres.Premise) -> Weight:
        weight = HARD if premise.weight is None else self._scaled(premise.weight)
        if weight == 0:
            raise Refused("a premise has the weight 0")
        return weight

    def _scaled(self, weight: Fixed) -> int:
        digits, places = weight
        spare = self.state.formula.decimals - places
        if spare < 0:
            text = cost_text(in_file_units(digits, places))
            raise Refused(f"{text} has more decimals than any weight in the formula")
        return int(digits * 10**spare)

    def _units(self, weight: Weight) -> str:
        return "h" if weight is HARD else cost_text(self.state.formula.cost(weight))

    def _text(self, box: Box) -> str:
        text = self.state.domains.text(box)
        return text if len(text) <= CLAUSE_CHARACTERS else f"{text[:CLAUSE_CHARACTERS]}..."
