"""Turns rows into words and back, and evaluates them on a model. layout.py explains the words."""

import marshal
from array import array

from checker.fast.containers import Box, Stack
from checker.fast.domains import Domains
from checker.fast.layout import (
    BOUND,
    END,
    FACETS,
    INFINITE,
    KIND,
    LARGE,
    LARGEST_BOUND,
    NEGATE,
    NORM,
    REPEATING,
    RESIDUAL,
    ROW,
    SIDE,
    SIDE_BITS,
    SIMPLE,
    TERMS,
    VALUE,
    Declined,
    TooLarge,
)
from checker.fast.lexer import Lexer
from checker.fast.multiset import Multiset
from checker.fast.wide import LARGEST_NORM
from formats.values.literal import Literal
from formats.values.row import Row, Term, variable_of


class Rows:
    """`read`, `load` and `load_negation` leave a row in `words`, for the multiset to copy."""

    def __init__(self, lexer: Lexer, multiset: Multiset) -> None:
        self.lexer = lexer
        self.multiset = multiset
        self.domains = multiset.domains
        self.words = Stack()
        self.seen = Box()  # The variables of the terms so far.
        self.exact_uses = 0  # The `weigh` steps and hints whose numbers did not fit.

    def read(self) -> int:
        """Reads `N{ROW}`, which must end the line, and returns N."""
        start = self.lexer.at
        try:
            return self.read_in_words()
        except TooLarge:
            from checker.fast.exact import assumed_row

            step = assumed_row(b"assume " + self.lexer.line_from(start))
            if step is None or step.number >= INFINITE:
                raise Declined from None
            self.load(step.row)
            return step.number

    def read_in_words(self) -> int:
        number = self.lexer.digits()
        self.lexer.skip_blanks()
        self.lexer.expect_symbol(ord("{"))
        self.lexer.skip_blanks()
        self.begin()
        while self.lexer.at_literal():
            self.read_term()
            if self.lexer.at_literal():  # Terms have blanks between them.
                raise Declined
            self.lexer.skip_blanks()
        self.lexer.expect_symbol(ord(">"))
        self.lexer.expect_symbol(ord("="))
        self.lexer.skip_blanks()
        self.finish(self.lexer.signed_digits())
        self.lexer.skip_blanks()
        self.lexer.closing(ord("}"))
        self.lexer.end_line()
        return number

    def read_term(self) -> int:
        coefficient = self.lexer.signed_digits()
        if self.lexer.takes_symbol(ord("x")):
            variable = self.lexer.digits()
            if not self.domains.is_variable(variable):
                raise Declined
            return self.add_term(coefficient, VALUE | 2 * variable)
        self.lexer.expect_symbol(ord("["))
        literal = self.lexer.bare_literal()
        self.lexer.expect_symbol(ord("]"))
        self.domains.require_variable(literal)
        return self.add_term(coefficient, literal)

    def load(self, row: Row) -> int:
        """Takes a row whose numbers may have any size."""
        for _, subject in row.terms:
            number = subject[0] if isinstance(subject, tuple) else subject
            if not (0 < number < INFINITE and self.domains.is_variable(number)):
                raise Declined
        self.begin()
        try:
            for coefficient, subject in row.terms:
                if not isinstance(subject, tuple):
                    variable = subject
                    self.add_term(coefficient, VALUE | 2 * variable)
                    continue
                variable, at_least, bound = subject
                if not -LARGEST_BOUND <= bound <= LARGEST_BOUND:
                    raise TooLarge
                if at_least:
                    self.add_term(coefficient, bound << SIDE_BITS | 2 * variable)
                else:
                    self.add_term(coefficient, ((bound + 1) << SIDE_BITS | 2 * variable) ^ NEGATE)
            return self.finish(row.bound)
        except (TooLarge, OverflowError):  # Compiled code raises the second for a number too long.
            return self.pack(row)

    def pack(self, row: Row) -> int:
        terms = [(a, tuple(x) if isinstance(x, tuple) else x) for a, x in row.terms]
        packed = marshal.dumps((terms, row.bound))
        self.begin()
        self.words.items[KIND] = LARGE
        for word in array("q", packed + bytes(-len(packed) % 8)):
            self.words.push(word)
        return 0

    def load_negation(self, record: int) -> int:
        """The negation of a row that `read` gave. It never declines."""
        arena, start = self.multiset.arena, record + FACETS
        if arena.items[start + KIND] == LARGE:
            return self.load(self.row_at(record).negated())
        self.words.size = 0
        self.words.extend(arena, start, arena.items[record + END])
        self.words.items[BOUND] = 1 - self.words.items[BOUND]
        for index in range(TERMS, self.words.size, 2):
            self.words.items[index] = -self.words.items[index]
        return 0

    def begin(self) -> int:
        self.seen.size = 0
        self.words.size = TERMS
        self.words.items[0], self.words.items[KIND] = ROW, SIMPLE
        self.words.items[BOUND] = self.words.items[RESIDUAL] = 0
        self.words.items[NORM] = 1  # So the norm also covers the bound of the negated row.
        return 0

    def add_term(self, coefficient: int, subject: int) -> int:
        self.add_to_norm(coefficient)
        variable = (subject & SIDE) >> 1
        if self.seen.find(variable) < self.seen.size:
            self.words.items[KIND] = REPEATING
        else:
            self.seen.append(variable, 0, 0)
        self.words.push(coefficient)
        return self.words.push(subject)

    def finish(self, bound: int) -> int:
        self.add_to_norm(bound)
        self.words.items[BOUND] = bound
        return 0

    def add_to_norm(self, number: int) -> int:
        left = LARGEST_NORM - self.words.items[NORM]
        if not -left < number < left:
            raise TooLarge
        self.words.items[NORM] += max(number, -number)
        return 0

    def as_row(self, words: Stack, start: int, end: int) -> Row:
        """The row at `start:end`, as it was written."""
        if words.items[start + KIND] == LARGE:
            packed, bound = marshal.loads(memoryview(words.items)[start + TERMS : end].tobytes())
            unpacked = [(a, Literal(*x) if isinstance(x, tuple) else x) for a, x in packed]
            return Row(tuple(unpacked), bound)
        terms: list[Term] = []
        for index in range(start + TERMS, end, 2):
            coefficient, subject = words.items[index], words.items[index + 1]
            variable, value = (subject & SIDE) >> 1, subject >> SIDE_BITS
            if subject >= VALUE:
                terms.append((coefficient, variable))
            elif subject & 1:
                terms.append((coefficient, Literal(variable, False, ~value - 1)))
            else:
                terms.append((coefficient, Literal(variable, True, value)))
        return Row(tuple(terms), words.items[start + BOUND])

    def row_at(self, record: int) -> Row:
        arena = self.multiset.arena
        return self.as_row(arena, record + FACETS, arena.items[record + END])

    def entry(self, number: int) -> tuple[Row | dict[int, tuple[int, int]], int]:
        """The row or the clause's box that has this number, and its weight."""
        record, arena = self.multiset.cite(number), self.multiset.arena
        if self.multiset.is_row(record):
            return self.row_at(record), self.multiset.weight(record)
        box = self.domains.box_of(arena, record + FACETS, arena.items[record + END])
        return box, self.multiset.weight(record)

    def shortfall(self, point: Domains, words: Stack, start: int, end: int) -> int:
        """The row's shortfall where each domain is one value, or INFINITE if it is no less."""
        if words.items[start + KIND] == LARGE:
            return self.large_shortfall(point, self.as_row(words, start, end))
        missing = words.items[start + BOUND]
        for index in range(start + TERMS, end, 2):
            coefficient, subject = words.items[index], words.items[index + 1]
            if subject >= VALUE:
                missing -= coefficient * point.low((subject & SIDE) >> 1)
            elif point.holds(subject):
                missing -= coefficient
        if missing >= INFINITE:
            return INFINITE
        return missing if missing > 0 else 0

    def large_shortfall(self, point: Domains, row: Row) -> int:
        variables = [variable_of(subject) for _, subject in row.terms]
        return min(row.shortfall({x: point.low(x) for x in variables}), INFINITE)
