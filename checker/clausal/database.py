"""The clause database, and the two rules by which a clause may join it: RUP and RAT.

Both rules keep a satisfiable database satisfiable, so the empty clause refutes the input.
This one source runs compiled and interpreted.
"""

from array import array

from formats.values.formula import Formula

LARGEST_VARIABLE = 2**30 - 1  # The code of any literal then fits in 32 signed bits.
ABSENT = "clause {} was deleted or never added"
TAKEN = "the number {} is not free for a new clause"
TOO_MANY_VARIABLES = "there are too many variables"
NOT_UNIT = "clause {} is not unit: more than one of its literals is unassigned"
NO_CONFLICT = "the hints reach no conflict"
NOT_RAT = "the hints reach no conflict, neither for the clause nor for its resolvent with clause {}"


class Rejected(Exception):
    """A step does not hold. The arguments are a reason from above, and the slot that it names."""


def clauses_of(formula: Formula) -> "array[int]":
    """A Boolean formula's clauses as in DIMACS, each followed by 0.

    A regular literal may hold for both values of its variable, or for neither.
    """
    starts, signed, bounds = formula.starts, formula.signed, formula.bounds
    clauses = array("i")
    for index in range(len(formula)):
        for place in range(starts[index], starts[index + 1]):
            literal, bound = signed[place], bounds[place]
            if bound <= 1 if literal > 0 else bound >= 0:
                clauses.append(literal)
            if bound <= 0 if literal > 0 else bound >= 1:
                clauses.append(-literal)
        clauses.append(0)
    return clauses


def _longer(items: "array[int]", length: int) -> "array[int]":
    """A copy that is padded with zeros to this length."""
    old = memoryview(items)
    new = array(old.format, [0]) * length
    memoryview(new)[: len(old)] = old
    return new


class Database:
    """Holds each clause in a *slot*, a small number above 0. The input is in slots 1, 2, ...

    Inside, the literal x has the code 2x and its negation 2x + 1, so `code ^ 1` negates.
    """

    def __init__(self, inputs: "array[int]") -> None:
        self.cells = array("i", [0])  # The codes of each clause, with no repeats, and then a 0.
        self.used = 1
        self.starts = array("q", [0])  # By slot: the clause's place in `cells`, or 0 for none.
        self.cited = array("b", [0])  # By slot: whether it was ever a positive hint.
        self.occurrences = array("q", [0])  # By code: the number of clauses that hold it.
        self.false = array("b", [0])  # By code. All are 0 between two steps.
        self.trail = array("i", [0])  # The first `assigned` of these are the false codes.
        self.assigned = 0
        self.lemmas = 0
        self.has_rat = False
        self.refuted = False
        self.steps = inputs
        at = slot = 0
        while at < len(inputs):
            slot += 1
            at = self.assume(at)
            self.store(slot, self.assigned)

    def run(self, steps: "array[int]") -> None:
        """Checks steps, and is safe whatever the numbers are. After an exception, do not go on.

        `-SLOT` deletes a clause. `SLOT LITERALS 0 HINTS 0` adds one, with hints as in LRAT.
        """
        self.steps, at = steps, 0
        while at < len(steps):
            slot = steps[at]
            if slot < 0:
                self.delete(-slot)
                at += 1
            else:
                at = self.add(slot, at + 1)

    def add(self, slot: int, at: int) -> int:
        """Checks and stores the lemma whose literals start at `at`. Returns the step's end."""
        if slot == 0 or self.holds(slot):
            raise Rejected(TAKEN, slot)
        hints = self.assume(at)
        end = self.cite(hints)
        length = self.assigned
        if not self.is_contradictory() and not self.propagate(hints):
            if length == 0:
                raise Rejected(NO_CONFLICT, slot)
            self.require_rat(self.trail[0], hints, end)
            self.has_rat = True
        self.store(slot, length)
        self.lemmas += 1
        self.refuted |= length == 0
        return end + 1

    def assume(self, at: int) -> int:
        """Makes the literals from `at` on false. Returns the place after their closing 0."""
        while literal := self.steps[at]:
            variable = max(literal, -literal)
            if variable > LARGEST_VARIABLE:
                raise Rejected(TOO_MANY_VARIABLES, 0)
            if 2 * variable + 1 >= len(self.false):
                self.make_room_for_variable(variable)
            self.falsify(2 * variable + (literal < 0))
            at += 1
        return at + 1

    def cite(self, at: int) -> int:
        """Requires the hints from `at` on to name clauses. Returns the place of their closing 0."""
        while hint := self.steps[at]:
            slot = max(hint, -hint)
            if not self.holds(slot):
                raise Rejected(ABSENT, slot)
            if hint > 0:
                self.cited[slot] = True
            at += 1
        return at

    def is_contradictory(self) -> bool:
        """Whether a literal and its negation are both assumed false."""
        for place in range(self.assigned):  # noqa: SIM110 - `any` would not compile to a C loop
            if self.false[self.trail[place] ^ 1]:
                return True
        return False

    def propagate(self, at: int) -> bool:
        """Whether unit propagation on the positive hints from `at` on reaches a conflict.

        A satisfied clause is skipped, and any other must be unit or false.
        """
        while (slot := self.steps[at]) > 0:
            place, not_false, unit, satisfied = self.starts[slot], 0, 0, False
            while code := self.cells[place]:
                if not self.false[code]:
                    not_false, unit = not_false + 1, code
                    satisfied |= bool(self.false[code ^ 1])
                place += 1
            if not_false == 0:
                return True
            if not_false == 1:
                self.falsify(unit ^ 1)
            elif not satisfied and not self.is_tautology(slot):
                raise Rejected(NOT_UNIT, slot)
            at += 1
        return False

    def require_rat(self, pivot: int, hints: int, end: int) -> None:
        """Requires a conflict for each *candidate*: a clause that holds the pivot's negation.

        A negative hint names a candidate, and the hints after it are that candidate's own. One that
        is not named must do without hints. The database is searched only if there is such a one.
        """
        named: set[int] = set()
        for at in range(hints, end):
            hint = self.steps[at]
            if hint < 0 and self.contains(-hint, pivot ^ 1):
                self.require_resolvent(-hint, pivot, at + 1)
                named.add(-hint)
        if len(named) < self.occurrences[pivot ^ 1]:
            for slot in range(len(self.starts)):
                if self.contains(slot, pivot ^ 1) and slot not in named:
                    self.require_resolvent(slot, pivot, end)

    def require_resolvent(self, slot: int, pivot: int, hints: int) -> None:
        """Shows that where the lemma is false, the candidate holds once the pivot is made true."""
        place, assigned, satisfied = self.starts[slot], self.assigned, False
        while code := self.cells[place]:
            if code != pivot ^ 1:
                satisfied |= code == pivot or bool(self.false[code ^ 1])
                self.falsify(code)
            place += 1
        if not satisfied and not self.propagate(hints):
            raise Rejected(NOT_RAT, slot)
        self.backtrack(assigned)

    def falsify(self, code: int) -> None:
        if not self.false[code]:
            self.false[code] = True
            self.trail[self.assigned] = code
            self.assigned += 1

    def backtrack(self, assigned: int) -> None:
        for place in range(assigned, self.assigned):
            self.false[self.trail[place]] = False
        self.assigned = assigned

    def holds(self, slot: int) -> bool:
        return slot < len(self.starts) and self.starts[slot] != 0

    def contains(self, slot: int, code: int) -> bool:
        """An empty slot starts at the 0 in `cells[0]`, so it contains nothing."""
        place = self.starts[slot]
        while self.cells[place] != 0 and self.cells[place] != code:
            place += 1
        return self.cells[place] == code

    def store(self, slot: int, length: int) -> None:
        """Stores the clause that `assume` has put at the trail's start, and clears the trail."""
        if slot >= len(self.starts):
            self.make_room_for_slot(slot)
        if self.used + length >= len(self.cells):
            self.make_room_for_clause(length)
        self.starts[slot] = self.used
        for place in range(length):
            self.cells[self.used + place] = self.trail[place]
            self.occurrences[self.trail[place]] += 1
        self.used += length + 1
        self.backtrack(0)

    def delete(self, slot: int) -> None:
        if self.holds(slot):
            place = self.starts[slot]
            while code := self.cells[place]:
                self.occurrences[code] -= 1
                place += 1
            self.starts[slot] = 0

    def make_room_for_variable(self, variable: int) -> None:
        codes = 4 * variable
        self.false = _longer(self.false, codes)
        self.trail = _longer(self.trail, codes)
        self.occurrences = _longer(self.occurrences, codes)

    def make_room_for_slot(self, slot: int) -> None:
        self.starts = _longer(self.starts, 2 * slot)
        self.cited = _longer(self.cited, 2 * slot)

    def make_room_for_clause(self, length: int) -> None:
        """Copies the clauses that are not deleted to a new array, which is at most half full."""
        old, self.cells, self.used = self.cells, array("i", [0]) * len(self.cells), 1
        for slot in range(len(self.starts)):
            if place := self.starts[slot]:
                self.starts[slot] = self.used
                while old[place]:
                    self.cells[self.used] = old[place]
                    self.used, place = self.used + 1, place + 1
                self.used += 1
        if 2 * (self.used + length) > len(self.cells):
            self.cells = _longer(self.cells, 2 * (self.used + length))

    def is_tautology(self, slot: int) -> bool:
        literals = set(self.literals(slot))
        return any(-literal in literals for literal in literals)

    def literals(self, slot: int) -> list[int]:
        """A clause as in DIMACS. An empty slot gives none."""
        place, literals = self.starts[slot] if self.holds(slot) else 0, []
        while code := self.cells[place]:
            literals.append(-(code // 2) if code & 1 else code // 2)
            place += 1
        return literals
