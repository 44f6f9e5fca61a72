"""The steps on the bound `top`, and those that open, use and end a scope.

The journal and the trail can undo a declined step. What they do not cover (`top`, the frames)
changes only when nothing can be declined any more.
"""

from checker.fast.containers import Box, Stack
from checker.fast.layout import (
    ARENA_AT,
    ASSUMED_AT,
    FRAME,
    INFINITE,
    JOURNAL_AT,
    LOWER_AT,
    NEGATE,
    ROOM_AT,
    ROW_AT,
    TRAIL_AT,
    Declined,
)
from checker.fast.propagation import Propagation
from checker.fast.rows import Rows
from formats.limits import SCOPE_DEPTH


class Scopes:
    def __init__(self, rows: Rows, propagation: Propagation) -> None:
        self.rows = rows
        self.lexer = self.rows.lexer
        self.multiset = self.rows.multiset
        self.domains = self.rows.domains
        self.propagation = propagation
        self.frames = Stack()
        self.assumed = Box()  # each scope's assumptions, end to end
        self.hints = Stack()
        self.clause = Box()
        self.subclause = Box()

    def top(self) -> int:
        bound = self.lexer.number()
        self.lexer.end_line()
        if bound > self.multiset.top:
            raise Declined
        self.multiset.top = bound
        return 0

    def harden(self) -> int:
        target = self.multiset.cite(self.lexer.number())
        self.hints.size = 0
        if self.lexer.takes(b"by"):
            self.lexer.only_numbers(self.hints)
        self.lexer.end_line()
        if self.hints.size or not self.multiset.is_row(target):
            self.domains.read(self.clause, self.multiset.arena, target)
        self.multiset.start_counting()
        self.multiset.counts(target)
        cost = self.multiset.total(self.multiset.lower, self.multiset.weight(target))
        for index in range(self.hints.size):
            record = self.cite_subclause(self.hints.items[index])
            if self.multiset.counts(record):
                cost = self.multiset.total(cost, self.multiset.weight(record))
        if cost < self.multiset.top:
            raise Declined
        self.multiset.relied_on_top = True
        return self.multiset.set_weight(target, INFINITE)

    def absorb(self) -> int:
        self.lexer.only_numbers(self.hints)
        self.lexer.expect(b"by")
        number = self.lexer.number()
        self.lexer.end_line()
        for index in range(self.hints.size):
            self.multiset.set_weight(self.multiset.read(self.clause, self.hints.items[index]), 0)
            self.cite_subclause(number)
        record = self.multiset.cite(number)
        if self.multiset.weight(record) < INFINITE:
            raise Declined
        return self.multiset.set_weight(record, INFINITE)  # no longer learned

    def cite_subclause(self, number: int) -> int:
        record = self.multiset.read(self.subclause, number)
        if not self.clause.lies_within(self.subclause):
            raise Declined
        return record

    def assume(self) -> int:
        self.clause.size = 0
        while not self.lexer.at_line_end():
            self.domains.cut(self.clause, self.lexer.literal())
        if not self.domains.reduce(self.clause):
            raise Declined
        self.open_scope(0)
        self.assumed.append_all(self.clause)
        return self.domains.narrow(self.clause)

    def assume_row(self) -> int:
        number = self.rows.read()
        self.multiset.require_unused(number)
        self.open_scope(self.multiset.arena.size)
        return self.multiset.add_row(number, self.rows.words, INFINITE)

    def open_scope(self, row: int) -> int:
        frame = self.frames.size
        if frame >= FRAME * SCOPE_DEPTH:
            raise Declined
        self.propagation.residuals.before_scope(frame == FRAME)
        self.frames.pad(frame + FRAME)
        self.frames.items[frame + ASSUMED_AT] = self.assumed.size
        self.frames.items[frame + JOURNAL_AT] = self.multiset.journal.size
        self.frames.items[frame + TRAIL_AT] = self.domains.trail.size
        self.frames.items[frame + ARENA_AT] = self.multiset.arena.size
        self.frames.items[frame + LOWER_AT] = self.multiset.lower
        self.frames.items[frame + ROOM_AT] = self.multiset.room
        self.frames.items[frame + ROW_AT] = row
        return 0

    def innermost(self) -> int:
        if self.frames.size == 0:
            raise Declined
        return self.frames.size - FRAME

    def fix(self) -> int:
        self.innermost()
        self.lexer.only_numbers(self.hints)
        self.lexer.end_line()
        self.multiset.cite_all_hard(self.hints)
        if self.propagation.propagate(self.hints, 0):
            self.multiset.lower = INFINITE
        return 0

    def core(self) -> int:
        self.innermost()
        weight, mark = self.lexer.weight(), self.domains.trail.size
        self.hints.size = 0
        conflict = self.run_of_hints(False)
        while self.lexer.takes_symbol(ord("[")):
            conflict = self.run_of_hints(self.lemma(conflict))
        self.lexer.end_line()
        if not conflict:
            raise Declined
        self.domains.undo(mark)
        self.multiset.take_once_each(self.hints, weight)
        self.multiset.lower = self.multiset.total(self.multiset.lower, weight)
        return 0

    def run_of_hints(self, conflict: bool) -> bool:
        """Reads and cites the next clause numbers, and returns whether there is a conflict.

        They are propagated only if `conflict` says that there is none yet.
        """
        start = self.hints.size
        self.lexer.numbers(self.hints)
        self.multiset.cite_all(self.hints, start)
        return conflict or self.propagation.propagate(self.hints, start)

    def lemma(self, conflict: bool) -> bool:
        """Starts after the `[`, and says whether there is a conflict after the `]`."""
        self.lexer.skip_blanks()
        literal = self.lexer.literal()
        self.lexer.closing(ord(":"))
        if not conflict:
            self.domains.require_variable(literal)
        if conflict or self.domains.holds(literal):
            self.run_of_hints(True)
        else:
            conflict, mark = self.domains.holds(literal ^ NEGATE), self.domains.trail.size
            self.domains.impose(literal ^ NEGATE)
            if not self.run_of_hints(False):
                raise Declined
            self.domains.undo(mark)
            if not conflict:
                self.domains.impose(literal)
        self.lexer.closing(ord("]"))
        return conflict

    def close(self, checked_elsewhere: bool) -> int:
        number, frame = self.lexer.new_number(), self.innermost()
        if self.multiset.lower < self.multiset.top and not checked_elsewhere:
            raise Declined
        start, end = self.frames.items[frame + ASSUMED_AT], self.assumed.size
        journal_size = self.frames.items[frame + JOURNAL_AT]
        arena_size = self.frames.items[frame + ARENA_AT]
        row = self.frames.items[frame + ROW_AT]
        if (start < end or row) and (
            number == 0 or self.multiset.was_in_use(number, journal_size, arena_size)
        ):
            raise Declined
        if row:
            self.rows.load_negation(row)
        self.undo(frame)
        self.multiset.relied_on_top = True
        if row:
            return self.multiset.add_row(number, self.rows.words, INFINITE)
        return self.multiset.add_hard(number, self.assumed, start, end)

    def drop(self) -> int:
        self.innermost()
        self.lexer.only_numbers(self.hints)
        self.lexer.end_line()
        for index in range(self.hints.size):
            self.multiset.set_weight(self.multiset.cite(self.hints.items[index]), 0)
        return 0

    def leave(self) -> int:
        self.lexer.end_line()
        return self.undo(self.innermost())

    def undo(self, frame: int) -> int:
        self.multiset.undo(self.frames.items[frame + JOURNAL_AT])
        self.multiset.lower = self.frames.items[frame + LOWER_AT]
        self.multiset.room = self.frames.items[frame + ROOM_AT]
        self.domains.undo(self.frames.items[frame + TRAIL_AT])
        self.assumed.size = self.frames.items[frame + ASSUMED_AT]
        self.frames.size = frame
        return self.propagation.residuals.forget() if frame == 0 else 0
