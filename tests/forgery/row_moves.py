"""Proposes the steps of version 3, and the older steps on rows."""

from collections import Counter

from checker.kernel.boxes import Refused
from checker.kernel.propagation import propagate
from formats.proofs import steps
from formats.values.row import Row
from formats.values.weight import HARD
from tests.forgery.moves import Moves
from tests.forgery.row_formulas import random_terms, row_near, some_value
from tests.support.weighing import random_literal, variables_of

ROW_MOVES = ("assume_row", "drop", "unfold")
SIZES = (3, 3, 3, 3, 2**31, 2**61, 2**70)  # of the coefficients and multipliers that steps write


class RowMoves(Moves):
    def __init__(self, rng, state):
        super().__init__(rng, state)
        self.entries = state.clauses | state.rows
        self.rows = rng.sample(list(state.rows), len(state.rows))
        self.fresh = max(self.entries, default=0) + rng.choice((1, 1, 1, 2, 40))

    def several(self):
        """One step, or the few that prove a cut."""
        if self.rng.random() < 0.1:
            return self.cut()
        if self.rng.random() < 0.7:
            return [self.any()]
        suited = ("drop", "fix", "core", "weigh") if self.state.scopes else ("unfold", "learn")
        return [self.named(self.rng.choice(("assume_row", *suited)))]

    def assume_row(self):
        ranges = {x: self.domains.declared(x) for x in variables_of(self.state)}
        values = {x: some_value(self.rng, *self.domains.of(x)) for x in ranges}
        row = row_near(self.rng, ranges, SIZES, values)
        if self.rng.random() < 0.1:  # Its bound may lie far beyond the end of an open range.
            row = Row(random_terms(self.rng, ranges, (2,)), self.rng.randint(-(2**33), 2**33))
        return steps.AssumeRow(self.fresh, row)

    def cut(self):
        """Adds up hard rows, divides and rounds. Now and then it claims one more than follows."""
        hard = [number for number in self.rows if self.entries[number].weight is HARD][:3]
        size, terms, bound = self.rng.choice(SIZES), Counter(), 0
        multipliers = [(number, self.rng.randint(1, size)) for number in hard]
        for number, multiplier in multipliers:
            bound += multiplier * self.entries[number].row.bound
            for coefficient, subject in self.entries[number].row.terms:
                terms[subject] += multiplier * coefficient
        divisor = self.rng.choice((1, 1, 2, size))
        rounded = tuple((-(-total // divisor), subject) for subject, total in terms.items())
        claim = Row(rounded, -(-bound // divisor) + (self.rng.random() < 0.25))
        weigh = steps.Weigh(1, clauses=(*multipliers, (self.fresh, divisor)))
        return [steps.AssumeRow(self.fresh, claim.negated()), weigh, steps.Close(self.fresh)]

    def drop(self):
        return steps.Drop(tuple(self.rng.choices([*self.entries] or [1], k=self.rng.randint(1, 2))))

    def unfold(self):
        soft = [number for number in self.rows if self.entries[number].weight is not HARD]
        premise = (soft if self.rng.random() < 0.9 else self.rows + self.numbers)[0]
        return steps.Unfold(self._new_variable(), premise, self.rng.randint(0, 3), self.fresh)

    def model(self):
        ranges = map(self.domains.declared, range(1, self.state.formula.variables + 1))
        return steps.Model(tuple(some_value(self.rng, *span) for span in ranges))

    def harden(self):
        return steps.Harden(self.rows[0], ()) if self.rng.random() < 0.4 else super().harden()

    def delete(self):
        learned = [number for number, entry in self.entries.items() if entry.learned]
        return steps.Delete((self.rng.choice(learned or self.rows),))

    def _units(self, box, numbers):
        """As for clauses, with rows among the hints. They are hard if those clauses must be."""
        rows = [n for n in self.rows if numbers is not self.hard or self.entries[n].weight is HARD]
        mark, hints, conflict = len(self.domains.trail), [], False
        self.domains.narrow(self.domains.read(box) or {})
        for number in self.rng.sample(numbers + rows, len(numbers + rows)) * 2:
            before = len(self.domains.trail)
            try:
                conflict = propagate(self.state, [number])
            except Refused:  # not unit
                continue
            if conflict or len(self.domains.trail) > before or self.rng.random() < 0.1:
                hints.append(number)
            if conflict:
                break
        self.domains.undo(mark)
        return hints, conflict

    def _weight(self, numbers):
        return self._part_of(min(self.entries[number].weight for number in numbers))

    def _literal(self):
        return random_literal(self.rng, self.state)
