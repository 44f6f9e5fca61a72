"""Shorter copies of rows and of spans of soft clauses, for as long as the outermost scope lasts.

Branch and bound often fixes most variables at its root, and then cites the same long rows and the
whole objective at every node. A *residual* is a row in which the terms on those variables have been
moved into the bound. Its bound less its sum is that of the row on every assignment within the
domains, so `weigh` and propagation may read it in the row's place.
"""

from checker.fast.containers import Box, Stack
from checker.fast.layout import (
    BOUND,
    END,
    FACETS,
    INFINITE,
    KIND,
    LARGE,
    NORM,
    RESIDUAL,
    SIDE,
    TERMS,
    VALUE,
)
from checker.fast.rows import Rows
from checker.fast.wide import LARGEST_NORM

# When more variables have been fixed, the residuals are made afresh, but only after they have been
# read for this many times the work that making them took.
USES_PER_RENEWAL = 4


class Residuals:
    """`select_row` and `select_units` leave a row at `start:end` of `words`."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.multiset = rows.multiset
        self.domains = rows.domains
        self.arena = rows.multiset.arena
        self.words, self.start, self.end = self.arena, 0, 0
        # The variables that the outermost scope has fixed to -1, 0 or 1. Moving their terms into a
        # row's bound keeps it within the row's norm, which other values would not.
        self.fixed = Box()
        self.copies = Stack()  # The rows' residuals, end to end.
        # For each residual, the row's record and the residual's start and end. A row's RESIDUAL
        # field points here. That field is never cleared, so `select_row` verifies it.
        self.sources = Stack()
        self.units = Stack()  # The residual of the last span that `select_units` was given.
        self.forget()

    def forget(self) -> int:
        """Must be called when the outermost scope ends."""
        self.fixed.size = 0
        self.trail_seen = 0
        self.lasting_end = 0  # The records below this are not freed before that scope ends.
        return self.drop_copies()

    def drop_copies(self) -> int:
        self.copies.size = self.sources.size = 0
        self.first = self.last = self.last_unit = self.reweighings = -1
        self.words_made = self.words_read = 0
        self.fixed_before = self.fixed.size
        return 0

    def before_scope(self, is_second: bool) -> int:
        """Is called when a scope is about to open. `is_second` says that just one is open now."""
        if is_second:
            for index in range(self.trail_seen, self.domains.trail.size):
                variable = (self.domains.trail.items[index] & SIDE) >> 1
                low, high = self.domains.low(variable), self.domains.high(variable)
                if -1 <= low == high <= 1 and not self.is_fixed(variable):
                    self.fixed.append(variable, low, high)
            self.trail_seen, self.lasting_end = self.domains.trail.size, self.arena.size
        is_due = self.words_read >= USES_PER_RENEWAL * self.words_made
        return self.drop_copies() if is_due and self.fixed.size > self.fixed_before else 0

    def is_fixed(self, variable: int) -> bool:
        return self.fixed.find(variable) < self.fixed.size

    def select_row(self, record: int) -> int:
        """Selects the row's residual, or the row itself where it has none."""
        start, end = record + FACETS, self.arena.items[record + END]
        is_large = self.arena.items[start + KIND] == LARGE
        if is_large or self.fixed.size == 0 or record >= self.lasting_end:
            return self.select(self.arena, start, end)
        source = 3 * self.arena.items[start + RESIDUAL]
        if source >= self.sources.size or self.sources.items[source] != record:
            source = self.sources.size
            self.arena.items[start + RESIDUAL] = source // 3
            self.sources.push(record)
            self.sources.push(self.copies.size)
            self.append_residual(self.copies, self.arena, start, end)
            self.sources.push(self.copies.size)
        start, end = self.sources.items[source + 1], self.sources.items[source + 2]
        return self.select(self.copies, start, end)

    def select_units(self, first: int, last: int) -> int:
        """Selects one row for the soft input clauses of one facet with which a span begins.

        Its bound less its sum is what those clauses cost, which is also the sum of their brackets
        times their weights. Returns the number of the last of them, or `first - 1`.
        """
        reweighings = self.multiset.reweighings
        if first != self.first or last != self.last or reweighings != self.reweighings:
            self.last_unit = self.load_units(first, last)
            self.first, self.last, self.reweighings = first, last, reweighings
            self.units.size = 0
            self.append_residual(self.units, self.rows.words, 0, self.rows.words.size)
        self.select(self.units, 0, self.units.size)
        return self.last_unit

    def load_units(self, first: int, last: int) -> int:
        self.rows.begin()
        for number in range(first, last + 1):
            record = self.multiset.cite(number)
            weight, facet = self.multiset.weight(record), record + FACETS
            is_unit = self.arena.items[record + END] == facet + 1
            fits = weight < min(INFINITE, LARGEST_NORM - self.rows.words.items[NORM])
            if not (is_unit and fits and record < self.multiset.inputs_end):
                return number - 1
            self.rows.add_term(-weight, self.arena.items[facet])
        return last

    def append_residual(self, target: Stack, words: Stack, start: int, end: int) -> int:
        bound = target.size + BOUND
        target.extend(words, start, start + TERMS)
        for index in range(start + TERMS, end, 2):
            coefficient, subject = words.items[index], words.items[index + 1]
            variable = (subject & SIDE) >> 1
            if not self.is_fixed(variable):
                target.push(coefficient)
                target.push(subject)
            elif subject >= VALUE:
                target.items[bound] -= coefficient * self.domains.low(variable)
            elif self.domains.holds(subject):
                target.items[bound] -= coefficient
        self.words_made += end - start
        return 0

    def select(self, words: Stack, start: int, end: int) -> int:
        self.words, self.start, self.end = words, start, end
        self.words_read += end - start
        return 0
