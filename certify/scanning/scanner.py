"""A cursor over the lines of a verified certificate, which summarises one step after another."""

from certify.engines.common.vector import Vector
from certify.scanning.constants import (
    ASSUME,
    CLOSE,
    CONCLUDE,
    COUNT,
    KEYWORDS,
    LARGEST,
    LEARN,
    LEAVE,
    LINK,
    MODEL,
    NO_STEP,
    TOP,
    WEIGH,
)
from certify.scanning.summary import Summary


class Scanner:
    """Reads blocks of certificate text, and fills `summary` for one step at a time."""

    def __init__(self) -> None:
        self.summary = Summary()  # of the latest step that was read
        # The first three letters tell all keywords apart, except for `learn` and `leave`.
        self.openings = Vector()
        self.lengths = Vector()
        for word in KEYWORDS:
            self.openings.push(int.from_bytes(word[:3].encode(), "big"))
            self.lengths.push(len(word))
        self.open(b"")

    def open(self, block: bytes) -> None:
        """Starts on a block of whole lines. The current line is always text[start:end]."""
        self.block = block
        self.text = block
        self.start = self.at = 0
        self.end = -1

    def next_step(self) -> bool:
        """Summarises the block's next step. False if it has no more."""
        while self.advance():
            kind = self.keyword()
            if kind != NO_STEP:
                self.read_step(kind)
                return True
        return False

    def next_of_kind(self, kind: int) -> bool:
        """Like `next_step`, but skips the steps of other kinds without reading them."""
        while self.advance():
            if self.keyword() == kind:
                self.read_step(kind)
                return True
        return False

    def line(self) -> bytes:
        return self.block[self.start : self.end]

    def advance(self) -> bool:
        self.start = self.at = self.end + 1
        if self.start >= len(self.block):
            return False
        end = self.start
        while self.text[end] != ord("\n"):
            end += 1
        self.end = end
        return True

    def keyword(self) -> int:
        """Moves past the line's keyword, and returns its kind."""
        self.skip_blanks()
        if self.at + 3 >= self.end:
            return NO_STEP
        opening = 0
        for place in range(self.at, self.at + 3):
            opening = opening * 256 + self.text[place]
        for kind in range(self.openings.size):
            if self.openings.items[kind] == opening:
                is_leave = kind == LEARN and self.text[self.at + 3] == ord("v")
                self.at += self.lengths.items[kind]
                return LEAVE if is_leave else kind
        return NO_STEP

    def read_step(self, kind: int) -> int:
        self.summary.begin(kind)
        if kind in (MODEL, TOP, COUNT, CONCLUDE):  # These cite no clause.
            return 0
        if kind == ASSUME:
            return self.read_assumption()
        if kind in (LEARN, LINK, CLOSE):
            self.summary.number = self.number()
        if kind in (LEARN, LINK):
            self.summary.literals = self.clause()
        if kind == WEIGH:
            self.number()  # its denominator
        return self.read_cited(self.summary.cited, self.summary.priced)

    def read_assumption(self) -> int:
        """Reads the rest of an `assume`, which is either literals or a numbered row."""
        self.skip_blanks()
        start = self.at
        self.pass_to(ord("{"))
        if self.at == self.end:
            self.summary.literals = self.block[start : self.end]
            return 0
        self.summary.row = self.block[self.at : self.end]
        self.at = start
        self.summary.number = self.number()
        return 0

    def number(self) -> int:
        """Reads the line's next number, skipping whatever comes before it."""
        at, value = self.at, 0
        while at < self.end and not is_digit(self.text[at]):
            at += 1
        while is_digit(self.text[at]):
            value = min(value * 10 + (self.text[at] - ord("0")), LARGEST)
            at += 1
        self.at = at
        return value

    def clause(self) -> bytes:
        """Reads the text inside the next pair of parentheses."""
        self.pass_to(ord("("))
        self.at += 1
        self.skip_blanks()
        start = self.at
        self.pass_to(ord(")"))
        return self.block[start : self.at]

    def read_cited(self, cited: Vector, priced: Vector) -> int:
        """Collects the clause numbers in the rest of the line, up to `=>`, `on` or `units`."""
        while self.at < self.end:
            symbol = self.text[self.at]
            if is_digit(symbol):
                number = self.number()
                cited.push(number)
                if self.text[self.at] == ord("*"):
                    priced.push(number)
            elif symbol == ord(" "):
                self.at += 1
            elif symbol in b"wx*":  # a weight, a variable or a multiplier
                number = self.number()
                if self.text[self.at] == ord("*"):
                    priced.push(-number)
            elif symbol == ord("."):  # a span, whose first number has just been read
                first = cited.items[cited.size - 1]
                for number in range(first + 1, self.number() + 1):
                    cited.push(number)
            elif symbol in b"([":  # a premise's literals, or the literal of a lemma in a core
                self.pass_to(ord(")") if symbol == ord("(") else ord(":"))
            elif symbol in b"=u" or (symbol == ord("o") and self.text[self.at + 1] == ord("n")):
                break
            else:
                self.at += 1
        return 0

    def skip_blanks(self) -> int:
        while self.text[self.at] in b" \t":
            self.at += 1
        return 0

    def pass_to(self, symbol: int) -> int:
        at = self.at
        while at < self.end and self.text[at] != symbol:
            at += 1
        self.at = at
        return 0


def is_digit(symbol: int) -> bool:
    return ord("0") <= symbol <= ord("9")
