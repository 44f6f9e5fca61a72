# cython: boundscheck=False, cdivision=True
"""Propagates rows by counting their slack, and explains each propagation only when it is asked.

A row is a sum of *ladders*, one for each of its terms. A ladder is a list of *steps*. Each step is
a literal, with the loss that the sum suffers if that literal is false. The losses grow along the
ladder, and clauses make every step false once a later one is. So the ladder of 3x, for x from 0 to
2, is [(x>=2, 3), (x>=1, 6)], and that of a Boolean has one step. A row's slack is the loss that it
can still bear.
"""

from certify.engines.common.arrays import ints, longs
from certify.engines.common.sat.constants import BY_ROW, GARBAGE, NONE
from certify.engines.common.sat.trail import Trail
from certify.engines.common.vector import Vector
from formats.quick_typing import NamedTuple


class LadderRow(NamedTuple):
    """The literals are as in DIMACS, and the ladder with the greatest loss comes first.

    The row's explanations get `name` as their own.
    """

    name: int
    slack: int
    ladders: list[list[tuple[int, int]]]


class Rows:
    """The rows of one solver. It must be made at level 0, and run after clause propagation.

    Each rise in a ladder's loss is kept as an *event*, for undoing and for explaining.
    """

    def __init__(self, trail: Trail, rows: list[LadderRow]) -> None:
        self.trail = trail
        ladders = steps = 0
        for row in rows:
            for ladder in row.ladders:
                ladders += 1
                steps += 1 + len(ladder)
        self.name, self.slack = ints(len(rows)), longs(len(rows))
        self.first_ladder = ints(len(rows) + 1)
        # For each row, the first ladder that may still force a literal, and the latest event.
        self.unsettled, self.latest = ints(len(rows)), ints(len(rows), NONE)
        self.row_of, self.first_step = ints(ladders), ints(ladders + 1)
        # For each ladder, its last false step. It starts at a dummy step, whose loss is 0.
        self.reached = ints(ladders)
        self.literal, self.loss, self.ladder_of = ints(steps), longs(steps), ints(steps)
        self._store(rows)
        self.first_use, self.uses = ints(len(self.trail.value) + 2), ints(steps)
        self._index(steps)
        # For each event: the step that became false and its literal's place on the trail, and
        # then what `reached`, `unsettled` and `latest` were before it.
        self.event_step, self.event_place = ints(steps), ints(steps)
        self.old_reached, self.old_unsettled = ints(steps), ints(steps)
        self.old_latest = ints(steps)
        self.events = 0
        self.head = 0  # The first place on the trail that is not counted.
        # For each atom that a row forced: the step, the row's latest event, and how much of the
        # row's loss the explanation can do without.
        atoms = len(self.trail.level)
        self.forced_step, self.forced_after, self.spare = ints(atoms), ints(atoms), longs(atoms)
        self.explained_in = longs(ladders)  # The last explanation that had a step of each ladder.
        self.explanations = 0
        self.waiting = Vector(range(len(rows)))  # The rows that may have something to force.
        self.clause = Vector()

    def _store(self, rows: list[LadderRow]) -> int:
        ladder = step = 0
        for row, (name, slack, ladders) in enumerate(rows):
            self.name[row], self.slack[row], self.unsettled[row] = name, slack, ladder
            for steps in ladders:
                self.row_of[ladder], self.reached[ladder] = row, step
                step += 1
                for literal, loss in steps:
                    self.literal[step] = 2 * literal if literal > 0 else 1 - 2 * literal
                    self.loss[step], self.ladder_of[step] = loss, ladder
                    step += 1
                ladder += 1
                self.first_step[ladder] = step
            self.first_ladder[row + 1] = ladder
        self.trail.work += 4 * step
        return 0

    def _index(self, steps: int) -> None:
        """Lists the steps of literal l as `uses[first_use[l]:first_use[l + 1]]`."""
        for step in range(steps):
            self.first_use[self.literal[step] + 2] += 1
        for literal in range(2, len(self.first_use)):
            self.first_use[literal] += self.first_use[literal - 1]
        for step in range(steps):
            self.uses[self.first_use[self.literal[step] + 1]] = step
            self.first_use[self.literal[step] + 1] += 1

    def propagate(self) -> int:
        """Counts the new false literals, and forces others. Returns a conflict, or NONE."""
        trail, known = self.trail, len(self.first_use) - 2
        while self.head < trail.size:
            false = trail.literals[self.head] ^ 1
            if false < known:
                trail.work += (self.first_use[false + 1] - self.first_use[false]) >> 1
                for use in range(self.first_use[false], self.first_use[false + 1]):
                    row = self._count(self.uses[use])
                    if self.slack[row] < 0:
                        return self._conflict(row)
            self.head += 1
        while self.waiting.size:
            row = self.waiting.pop()
            if self.slack[row] < 0:
                return self._conflict(row)
            self._force(row)
        return NONE

    def _count(self, step: int) -> int:
        """Takes a false step's loss from the slack of its row, and returns that row."""
        ladder = self.ladder_of[step]
        row, event = self.row_of[ladder], self.events
        if step > self.reached[ladder]:
            self.event_step[event], self.event_place[event] = step, self.head
            self.old_reached[event], self.old_latest[event] = self.reached[ladder], self.latest[row]
            self.old_unsettled[event] = self.unsettled[row]
            self.slack[row] -= self.loss[step] - self.loss[self.reached[ladder]]
            self.reached[ladder], self.latest[row] = step, event
            self.events += 1
            if self._may_force(row, self.unsettled[row]):
                self.waiting.push(row)
        return row

    def _may_force(self, row: int, ladder: int) -> bool:
        """Whether this ladder, or a later one of the row, can lose more than the slack."""
        if ladder == self.first_ladder[row + 1]:
            return False
        return self.loss[self.first_step[ladder + 1] - 1] > self.slack[row]

    def _force(self, row: int) -> None:
        """Makes true, in each ladder, the first step whose loss the row cannot bear."""
        trail, ladder = self.trail, self.unsettled[row]
        trail.work += 1
        while self._may_force(row, ladder):
            step, last = self.reached[ladder], self.first_step[ladder + 1] - 1
            bearable = self.loss[step] + self.slack[row]
            if self.loss[last] > bearable:
                while self.loss[step] <= bearable:
                    step += 1
                literal = self.literal[step]
                if trail.value[literal] == 0:
                    trail.assign(literal, BY_ROW)
                    self.forced_step[literal >> 1] = step
                    self.forced_after[literal >> 1] = self.latest[row]
                    self.spare[literal >> 1] = self.loss[step] - bearable - 1
            # A ladder is settled once its loss can no longer change.
            settled = self.reached[ladder] == last or step == self.reached[ladder] + 1
            if settled and ladder == self.unsettled[row]:
                self.unsettled[row] += 1
            trail.work += ladder & 1
            ladder += 1

    def undo(self) -> None:
        """Takes back the events whose literals backtracking has unassigned."""
        while self.events and self.event_place[self.events - 1] >= self.trail.size:
            self.events -= 1
            event = self.events
            ladder = self.ladder_of[self.event_step[event]]
            row = self.row_of[ladder]
            self.slack[row] += self.loss[self.reached[ladder]] - self.loss[self.old_reached[event]]
            self.reached[ladder], self.latest[row] = self.old_reached[event], self.old_latest[event]
            self.unsettled[row] = self.old_unsettled[event]
        self.head = min(self.head, self.trail.size)
        self.waiting.size = 0

    def explain(self, atom: int) -> int:
        """Stores and returns the reason for an atom that a row forced."""
        step = self.forced_step[atom]
        self.explanations += 1
        self.explained_in[self.ladder_of[step]] = self.explanations
        self.clause.size = 0
        self.clause.push(self.literal[step])
        row = self.row_of[self.ladder_of[step]]
        self.trail.reason[atom] = self._blame(row, self.forced_after[atom], self.spare[atom])
        return self.trail.reason[atom]

    def _conflict(self, row: int) -> int:
        self.explanations += 1
        self.clause.size = 0
        return self._blame(row, self.latest[row], -1 - self.slack[row])

    def _blame(self, row: int, event: int, spare: int) -> int:
        """Completes `clause` with false steps of the row, from this event back, and stores it.

        It leaves out as much as `spare` of their loss. The latest steps go first, so that the
        learned clause leads further back.
        """
        while event != NONE:
            step, before = self.event_step[event], self.old_reached[event]
            ladder = self.ladder_of[step]
            if self.explained_in[ladder] != self.explanations:
                while step > before and self.loss[step] - self.loss[step - 1] <= spare:
                    spare -= self.loss[step] - self.loss[step - 1]
                    step -= 1
                if step > before:
                    self.explained_in[ladder] = self.explanations
                    self.clause.push(self.literal[step])
            self.trail.work += event & 1
            event = self.old_latest[event]
        return self.trail.arena.store(self.clause, GARBAGE, self.name[row])
