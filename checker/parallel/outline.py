"""Empties the scopes that a text both opens and ends. It reads only each line's first word."""

from checker.fast.containers import Stack
from checker.fast.lexer import Lexer
from formats.io import bytescan


class Outliner:
    def __init__(self) -> None:
        self.lexer = Lexer()
        # All are offsets in the text.
        self.opened = Stack()  # where the inside of each open scope starts
        self.insides = Stack()  # start and end of the inside of each outermost ended scope
        self.bounds = Stack()  # start and end of each `model` and `top`, which outlive a scope

    def outline(self, text: bytes) -> bytes:
        """The outline of a text of whole lines.

        Outlining the joined outlines of several texts gives the outline of the joined texts.
        """
        self.opened.size = self.insides.size = self.bounds.size = 0
        self.lexer.start(text)
        self.scan(text)
        pieces, start, bound = [], 0, 0
        for index in range(0, self.insides.size, 2):
            first, end = self.insides.items[index], self.insides.items[index + 1]
            pieces.append(text[start:first])
            while bound < self.bounds.size and self.bounds.items[bound] < end:
                if self.bounds.items[bound] >= first:
                    pieces.append(text[self.bounds.items[bound] : self.bounds.items[bound + 1]])
                bound += 2
            start = end
        return b"".join([*pieces, text[start:]])

    def scan(self, text: bytes) -> int:
        # Each of the five keywords has one of these letters, and a core or a chain has none.
        while (start := bytescan.find_any(text, self.lexer.at, ord("l"), ord("p"), ord("s"))) < len(
            text
        ):
            while start > 0 and self.lexer.text[start - 1] != ord("\n"):
                start -= 1
            self.lexer.at = start
            self.lexer.skip_blanks()
            if self.lexer.takes(b"assume"):
                self.opened.push(self.next_line())
            elif self.lexer.takes(b"close") or self.lexer.takes(b"leave"):
                self.end_scope(start)
                self.next_line()
            elif self.lexer.takes(b"model") or self.lexer.takes(b"top"):
                self.bounds.push(start)
                self.bounds.push(self.next_line())
            else:
                self.next_line()
        return 0

    def next_line(self) -> int:
        self.lexer.skip_line()
        self.lexer.at += 1
        return self.lexer.at

    def end_scope(self, end: int) -> int:
        if self.opened.size == 0:
            return 0
        self.opened.size -= 1
        start = self.opened.items[self.opened.size]
        while self.insides.size and self.insides.items[self.insides.size - 2] > start:
            self.insides.size -= 2
        self.insides.push(start)
        return self.insides.push(end)
