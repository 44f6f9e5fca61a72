"""Reads the usual spellings of the grammar's tokens, and declines the others.

Every method starts on a token and stops on the next one. Every line ends in a line feed.
"""

from checker.fast.containers import Stack
from checker.fast.layout import (
    INFINITE,
    LARGEST_BOUND,
    LARGEST_VARIABLE,
    NEGATE,
    SIDE_BITS,
    Declined,
    TooLarge,
)
from checker.fast.wide import MOST_WIDE_DIGITS

MOST_DIGITS = 19  # A number of up to this many digits always fits in 64 unsigned bits.


def is_digit(symbol: int) -> bool:
    return ord("0") <= symbol <= ord("9")


def is_blank(symbol: int) -> bool:
    return symbol == ord(" ") or symbol == ord("\t")


class Lexer:
    """A cursor over a block of whole lines. `at` is the offset of the next byte to read."""

    def __init__(self) -> None:
        self.start(b"\n")

    def start(self, block: bytes | memoryview) -> int:
        self.text = block
        self.at = 0
        return 0

    def skip_blanks(self) -> int:
        while is_blank(self.text[self.at]):
            self.at += 1
        return 0

    def end_token(self) -> int:
        symbol = self.text[self.at]
        if is_blank(symbol):
            return self.skip_blanks()
        if symbol not in b"\n)]:":
            raise Declined
        return 0

    def at_line_end(self) -> bool:
        return self.text[self.at] == ord("\n")

    def end_line(self) -> int:
        """Stops on the line feed, so that the step may still be declined."""
        if not self.at_line_end():
            raise Declined
        return 0

    def skip_line(self) -> int:
        at = self.at
        while self.text[at] != ord("\n"):
            at += 1
        self.at = at
        return 0

    def line_from(self, start: int) -> bytes:
        """Moves to the end of the line, and returns its text from `start` on."""
        self.skip_line()
        return bytes(self.text[start : self.at])

    def takes(self, word: bytes) -> bool:
        """Consumes the word and the blanks after it, if it is the next whole word."""
        at = self.at
        for symbol in word:
            if self.text[at] != symbol:
                return False
            at += 1
        if not is_blank(self.text[at]) and self.text[at] != ord("\n"):
            return False
        self.at = at
        self.skip_blanks()
        return True

    def expect(self, word: bytes) -> int:
        if not self.takes(word):
            raise Declined
        return 0

    def takes_symbol(self, symbol: int) -> bool:
        """Consumes the character if it is next, but not the blanks after it."""
        if self.text[self.at] != symbol:
            return False
        self.at += 1
        return True

    def expect_symbol(self, symbol: int) -> int:
        if not self.takes_symbol(symbol):
            raise Declined
        return 0

    def closing(self, symbol: int) -> int:
        self.expect_symbol(symbol)
        return self.end_token()

    def at_digit(self) -> bool:
        return is_digit(self.text[self.at])

    def at_literal(self) -> bool:
        return self.at_digit() or self.text[self.at] == ord("-")

    def at_row(self) -> bool:
        """Whether a number and a brace come next."""
        at = self.at
        while is_digit(self.text[at]):
            at += 1
        while is_blank(self.text[at]):
            at += 1
        return self.text[at] == ord("{")

    def digits(self) -> int:
        at, value = self.at, 0
        while is_digit(self.text[at]):
            value = 10 * value + self.text[at] - ord("0")
            at += 1
            if at - self.at > MOST_DIGITS:
                raise TooLarge
        if at == self.at:
            raise Declined
        if value >= INFINITE:
            raise TooLarge
        self.at = at
        return value

    def wide_digits(self) -> int:
        at, word = self.at, 0
        while is_digit(self.text[at]) and at - self.at < MOST_DIGITS - 1:  # This loop is faster.
            word = 10 * word + self.text[at] - ord("0")
            at += 1
        value = word
        while is_digit(self.text[at]):
            if at - self.at >= MOST_WIDE_DIGITS:
                raise TooLarge
            value = 10 * value + (self.text[at] - ord("0"))
            at += 1
        if at == self.at:
            raise Declined
        self.at = at
        return value

    def signed_digits(self) -> int:
        return -self.digits() if self.takes_symbol(ord("-")) else self.digits()

    def number(self) -> int:
        value = self.digits()
        self.end_token()
        return value

    def integer(self) -> int:
        value = self.signed_digits()
        self.end_token()
        return value

    def numbers(self, found: Stack) -> int:
        """Appends zero or more numbers. Most bytes pass through here, so it reads each once."""
        at, size = self.at, found.size
        symbol = self.text[at]
        while is_digit(symbol):
            start, value = at, 0
            while is_digit(symbol):
                value = 10 * value + symbol - ord("0")
                at += 1
                symbol = self.text[at]
                if at - start > MOST_DIGITS:
                    raise Declined
            if value >= INFINITE:
                raise Declined
            if size == len(found.items):
                found.size = size
                found.reserve(1)
            found.items[size] = value
            size += 1
            while is_blank(symbol):
                at += 1
                symbol = self.text[at]
        self.at, found.size = at, size
        if is_digit(self.text[at - 1]):
            self.end_token()
        return 0

    def only_numbers(self, found: Stack) -> int:
        """Replaces the content of `found` by the next numbers. There must be at least one."""
        found.size = 0
        self.numbers(found)
        if found.size == 0:
            raise Declined
        return 0

    def span_end(self, first: int) -> int:
        """Reads the `..LAST` that may follow a span's first number, and returns its last one."""
        last = first
        if self.takes_symbol(ord(".")):
            self.expect_symbol(ord("."))
            last = self.digits()
        if last < first:
            raise Declined
        return last

    def new_number(self) -> int:
        """Reads `=> K`, which must end the line, and returns K."""
        self.expect(b"=>")
        number = self.number()
        self.end_line()
        return number

    def variable(self) -> int:
        self.expect_symbol(ord("x"))
        return self.number()

    def weight(self) -> int:
        if not self.takes_symbol(ord("w")):
            self.expect(b"h")
            return INFINITE
        weight = self.number()
        if weight == 0:
            raise Declined
        return weight

    def literal(self) -> int:
        """Reads a literal, and returns the facet that holds exactly where the literal is true."""
        facet = self.bare_literal()
        self.end_token()
        return facet

    def bare_literal(self) -> int:
        """As `literal`, but it stops right after the last digit."""
        at_most, bound = self.takes_symbol(ord("-")), 1
        variable = self.digits()
        if at_most:
            bound = 0
        else:
            at_most = self.takes_symbol(ord("<"))
            if at_most or self.takes_symbol(ord(">")):
                self.expect_symbol(ord("="))
                bound = self.signed_digits()
        if not 1 <= variable <= LARGEST_VARIABLE or not -LARGEST_BOUND <= bound <= LARGEST_BOUND:
            raise Declined
        if at_most:
            return ((bound + 1) << SIDE_BITS | 2 * variable) ^ NEGATE
        return bound << SIDE_BITS | 2 * variable

    def clause(self, facets: Stack) -> int:
        """Reads `N(LITERALS)`. Gives N, and leaves the literals' negations in `facets`."""
        number = self.digits()
        self.skip_blanks()
        self.expect_symbol(ord("("))
        self.skip_blanks()
        facets.size = 0
        while self.at_literal():
            facets.push(self.literal() ^ NEGATE)
        self.closing(ord(")"))
        return number
