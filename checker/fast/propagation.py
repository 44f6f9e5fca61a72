"""Propagates hints that may be clauses or rows, as `checker.kernel.propagation` does."""

from checker.fast.containers import Stack
from checker.fast.layout import (
    BOUND,
    FACETS,
    KIND,
    NEGATE,
    ROW,
    SIDE,
    SIDE_BITS,
    SIMPLE,
    TERMS,
    VALUE,
    TooLarge,
)
from checker.fast.residuals import Residuals
from checker.fast.rows import Rows
from checker.fast.totals import Total
from formats.limits import UNBOUNDED


class Propagation:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.domains = self.rows.domains
        self.arena = self.rows.multiset.arena
        self.tightest = self.domains.tightest
        self.total = Total(self.domains)
        self.residuals = Residuals(rows)

    def propagate(self, records: Stack, start: int) -> bool:
        """Propagates the records from `start` on. True at the first conflict."""
        while (start := self.domains.propagate(self.arena, records, start)) < records.size:
            record = records.items[start]
            if self.arena.items[record + FACETS] != ROW or self.row(record):
                return True
            start += 1
        return False

    def row(self, record: int) -> bool:
        self.residuals.select_row(record)
        words, start, end = self.residuals.words, self.residuals.start, self.residuals.end
        if words.items[start + KIND] == SIMPLE:
            return self.simple_row(words, start, end)
        mark = self.domains.trail.size
        try:
            self.total.clear()
            self.total.add_row(1, words, start, end)
            if self.total.minimum() > 0:
                return True
            self.total.narrow()
            return False
        except TooLarge:
            from checker.fast.exact import propagate

            self.domains.undo(mark)
            self.rows.exact_uses += 1
            return propagate(self.rows.row_at(record), self.domains)

    def simple_row(self, words: Stack, start: int, end: int) -> bool:
        """A row in which no variable has two terms, so each term can be judged by itself.

        A term with a negative coefficient is read as a positive one on the negated variable or
        literal. The row's norm is small enough that no sum here can overflow.
        """
        # The greatest sum less the bound, without the terms that an open range lets grow for ever.
        slack = -words.items[start + BOUND]
        opened = open_at = 0
        for index in range(start + TERMS, end, 2):
            coefficient, subject = words.items[index], words.items[index + 1]
            size = max(coefficient, -coefficient)
            if subject >= VALUE:
                greatest = -self.least((subject & SIDE) + (coefficient > 0))
                if greatest == UNBOUNDED and size != 0:
                    opened, open_at = opened + 1, index
                else:
                    slack += size * greatest
            elif coefficient > 0:
                slack += 0 if self.fails(subject) else size
            elif self.fails(subject ^ NEGATE):
                slack -= size
        if opened == 1:
            self.tighten(words, open_at, slack, True)
        elif opened == 0:
            if slack < 0:
                return True
            for index in range(start + TERMS, end, 2):
                self.tighten(words, index, slack, False)
        return False

    def tighten(self, words: Stack, index: int, slack: int, is_open: bool) -> int:
        """Removes the values with which the term at `index` would use more than the slack."""
        coefficient, subject = words.items[index], words.items[index + 1]
        size = max(coefficient, -coefficient)
        if subject < VALUE:
            wanted = subject if coefficient > 0 else subject ^ NEGATE
            if size > slack and not self.fails(wanted):
                self.domains.impose(wanted)
            return 0
        side = (subject & SIDE) + (coefficient < 0)
        needed = -slack
        if not is_open:
            needed -= size * self.least(side ^ 1)
        if size * self.least(side) < needed:
            needed = -(-needed // size)
            value = needed if needed < UNBOUNDED else UNBOUNDED
            # For a negated variable, `-x >= value` is the negation of `x >= 1 - value`.
            facet = (1 - value if side & 1 else value) << SIDE_BITS | subject & SIDE
            self.domains.impose(facet ^ NEGATE if side & 1 else facet)
        return 0

    # These two repeat the work of `Domains`: calls to another module would take most of the time.
    def least(self, side: int) -> int:
        """The least value of the variable, or for an odd side, that of its negation."""
        bound = self.tightest.items[side] >> SIDE_BITS
        return bound + 2 if side & 1 else bound

    def fails(self, facet: int) -> bool:
        side = (facet ^ NEGATE) & SIDE
        return self.tightest.items[side] >= facet ^ NEGATE
