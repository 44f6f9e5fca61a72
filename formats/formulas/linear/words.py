"""A cursor over the words of an OPB or LP file, in which a statement may span lines."""

from bisect import bisect_right
from collections.abc import Callable

from formats.errors import FormatError
from formats.formulas.linear.reader import DOS_END_MARK, Blocks, Reader, shown
from formats.io.files import Source
from formats.values.linear import Exact

END = b""  # Several of these follow the last word, so that a reader may look ahead.
PLUS_OR_MINUS = {b"+": 1, b"-": -1}
NUMBER_OPENINGS = frozenset(b"0123456789.")


class WordReader(Reader):
    """`words[place]` is the next word to read."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.words: list[bytes] = []
        self.place = 0
        self._firsts: list[int] = []  # the place of the first word of each line that has one
        self._lines: list[int] = []  # the numbers of those lines

    def load(self, blocks: Blocks, split: Callable[[int, bytes], list[bytes]]) -> None:
        """`split` takes a line's number and text, and gives its words without any comment."""
        for first_line, block in blocks:
            for line, text in enumerate(block.split(b"\n"), first_line):
                if words := split(line, text):
                    self._firsts.append(len(self.words))
                    self._lines.append(line)
                    self.words += words
        if self.words[-1:] == [DOS_END_MARK]:
            self.words.pop()
        self.words += [END] * 6

    def line(self, ahead: int = 0) -> int:
        """The line of the next word, or of one near it."""
        index = bisect_right(self._firsts, self.place + ahead) - 1
        return self._lines[index] if index >= 0 else 1

    def peek(self, ahead: int = 0) -> bytes:
        return self.words[self.place + ahead]

    def take(self, word: bytes) -> bool:
        """Passes over the next word if it is this one."""
        found = self.words[self.place] == word
        self.place += found
        return found

    def begins_line(self, ahead: int = 0) -> bool:
        is_first = self.place + ahead == 0 or self.peek(ahead) == END
        return is_first or self.line(ahead) != self.line(ahead - 1)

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


def is_number(word: bytes) -> bool:
    """Whether the word begins as a number does."""
    return word != END and word[0] in NUMBER_OPENINGS
