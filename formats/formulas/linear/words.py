"""A cursor over the words of an OPB or LP file, in which a statement may span lines."""

from formats.errors import FormatError
from formats.formulas.linear.reader import DOS_END_MARK, Blocks, Reader, shown
from formats.formulas.linear.usual import PLUS_OR_MINUS, Splitter, is_number
from formats.io.files import Source
from formats.values.formula import Formula
from formats.values.linear import Exact

END = b""  # Several of these follow the last word, so that a reader may look ahead.


class WordReader(Reader):
    """`words[place]` is the next word to read."""

    MARKS: tuple[int, ...] = ()  # A line that holds one of these characters is given to `trim`.

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.words: list[bytes] = []
        self.lines: list[int] = []  # the line of each word
        self.place = 0

    def trim(self, line: int, text: bytes) -> bytes:
        """Deals with a line's comment and label, and returns the rest of its text."""
        raise NotImplementedError

    def split(self, line: int, text: bytes) -> list[bytes]:
        """The words in a piece of text that has no space. They must not depend on the line."""
        raise NotImplementedError

    def load(self, blocks: Blocks) -> None:
        splitter = Splitter(self.words, self.lines, self.MARKS, self.trim, self.split)
        for first_line, block in blocks:
            splitter.add_block(first_line, block)
        if self.words[-1:] == [DOS_END_MARK]:
            self.words.pop()
        self.words += [END] * 6
        self.lines += (self.lines[-1:] or [1]) * 6

    def formula(self, format_name: str) -> Formula:
        self.words.clear()  # The translation can use their memory.
        self.lines.clear()
        return super().formula(format_name)

    def line(self, ahead: int = 0) -> int:
        """The line of the next word, or of one near it."""
        return self.lines[self.place + ahead]

    def peek(self, ahead: int = 0) -> bytes:
        return self.words[self.place + ahead]

    def take(self, word: bytes) -> bool:
        """Passes over the next word if it is this one."""
        found = self.words[self.place] == word
        self.place += found
        return found

    def begins_line(self, ahead: int = 0) -> bool:
        place = self.place + ahead
        return place == 0 or self.words[place] == END or self.lines[place] != self.lines[place - 1]

    def take_sign(self) -> int:
        sign = 1
        while (word := self.words[self.place]) in PLUS_OR_MINUS:
            sign *= PLUS_OR_MINUS[word]
            self.place += 1
        return sign

    def take_number(self) -> Exact:
        """Reads a number that has no sign."""
        word = self.words[self.place]
        if word not in self.numbers:
            if not is_number(word):
                raise self.unexpected("a number")
            self.number(word, self.line())
        self.place += 1
        return self.numbers[word]

    def unexpected(self, wanted: str) -> FormatError:
        word = self.peek()
        if word == END:
            return self.fault(self.line(), f"the file is cut short: expected {wanted}")
        return self.fault(self.line(), f"expected {wanted}, found {shown(word)}{self.hint(word)}")

    def hint(self, word: bytes) -> str:
        """What an unexpected word is likely to mean, after a colon."""
        if word.startswith(b","):
            return ": write decimals with a point, and no separators"
        if b"\0" in word:
            return ": this is binary data, not text"
        return "" if word.isascii() else ": signs and spaces must be ASCII"
