"""The innermost loops of the readers of OPB, LP and MPS, which are compiled for speed.

Each passes over input of the usual form, and does with it just what its reader would. It stops
before anything else, which the reader then reads or refuses.
"""

import re
from collections.abc import Callable

from formats.formulas.linear.columns import INFINITY, Columns
from formats.values.linear import Exact, ExactTerm
from formats.values.literal import Literal

MOST_KNOWN = 1 << 20  # The most pieces of text whose words are remembered.
PLUS_OR_MINUS = {b"+": 1, b"-": -1}


def is_number(word: bytes) -> bool:
    """Whether the word begins as a number does."""
    return len(word) > 0 and word[0] in b"0123456789."


def is_identifier(text: bytes) -> bool:
    """Whether the text has only ASCII letters, digits and `_`, and does not begin with a digit.

    In both OPB and LP, such a text is one word, and is a name.
    """
    for symbol in text:
        is_letter = ord("a") <= symbol <= ord("z") or ord("A") <= symbol <= ord("Z")
        if not (is_letter or ord("0") <= symbol <= ord("9") or symbol == ord("_")):
            return False
    return len(text) > 0 and not is_number(text)


class Splitter:
    """Appends the words of a file to `words`, and the line of each to `lines`.

    `trim` and `split` are those of `WordReader`. No word holds a space. So a line is cut at its
    spaces first. Most pieces are identifiers, and most others are signs and numbers that occur many
    times, so their words are remembered.
    """

    def __init__(
        self,
        words: list[bytes],
        lines: list[int],
        marks: tuple[int, ...],
        trim: Callable[[int, bytes], bytes],
        split: Callable[[int, bytes], list[bytes]],
    ) -> None:
        self.words, self.lines = words, lines
        self.marks, self.trim, self.split = marks, trim, split
        self.known: dict[bytes, list[bytes]] = {}

    def add_block(self, first_line: int, block: bytes) -> None:
        if len(self.known) > MOST_KNOWN:
            self.known.clear()
        for line, text in enumerate(block.split(b"\n"), first_line):
            for mark in self.marks:
                if mark in text:
                    text = self.trim(line, text)
                    break
            for piece in text.split():
                if is_identifier(piece):
                    self.words.append(piece)
                    continue
                found = self.known.get(piece)
                if found is None:
                    found = self.known[piece] = self.split(line, piece)
                for word in found:
                    self.words.append(word)
            for _ in range(len(self.words) - len(self.lines)):
                self.lines.append(line)


def read_opb_terms(
    words: list[bytes],
    place: int,
    numbers: dict[bytes, Exact],
    subjects: dict[bytes, int | Literal],
    terms: list[ExactTerm],
) -> int:
    """Reads terms that are a known number and a literal, and returns the place after them."""
    while (subject := subjects.get(words[place + 1])) is not None:
        coefficient = numbers.get(words[place])
        if coefficient is None:
            break
        terms.append((coefficient, subject))
        place += 2
    return place


class LpLoops:
    """Each method reads from a place in `words`, and returns the place at which it stopped."""

    def __init__(
        self,
        words: list[bytes],
        lines: list[int],
        columns: Columns,
        name: "re.Pattern[bytes]",
        keywords: set[bytes],
    ) -> None:
        self.words, self.lines = words, lines
        self.columns, self.variables = columns, columns.numbers
        self.numbers = columns.reader.numbers
        self.name, self.keywords = name, keywords

    def read_terms(self, place: int, terms: list[ExactTerm], opens_sum: bool) -> int:
        """Reads terms with one sign. A sum's first term may have none."""
        words = self.words
        while (sign := PLUS_OR_MINUS.get(words[place])) is not None or opens_sum:
            at, opens_sum = place if sign is None else place + 1, False
            coefficient: Exact = 1
            if is_number(words[at]):
                if words[at] not in self.numbers:
                    self.columns.reader.number(words[at], self.lines[at])
                coefficient = self.numbers[words[at]]
                at += 1
            word = words[at]
            variable = self.variables.get(word)
            if variable is None:
                is_name = is_identifier(word) or self.name.fullmatch(word) is not None
                if not is_name or words[at + 1] == b":" or word.lower() in self.keywords:
                    break
                variable = self.columns.add(word, self.lines[at])
            terms.append((-coefficient if sign == -1 else coefficient, variable))
            place = at + 1
        return place

    def read_names(self, place: int, found: list[int]) -> int:
        """Reads names that are known and cannot be keywords, and appends their variables."""
        while (word := self.words[place]) in self.variables and word.lower() not in self.keywords:
            found.append(self.variables[word])
            place += 1
        return place


def read_mps_entries(
    lines: list[bytes],
    index: int,
    first_line: int,
    columns: Columns,
    terms_of: dict[bytes, list[ExactTerm]],
    is_integer: bool,
) -> int:
    """Reads lines of COLUMNS in the free form, and returns the index of the first that is left.

    The last line is always left. `terms_of` has the terms of each row.
    """
    names, variables, numbers = columns.names, columns.numbers, columns.reader.numbers
    variable = len(names)
    if variable and (variable in columns.integers) != is_integer:
        return index
    while index < len(lines) - 1 and lines[index][:1] in (b" ", b"\t"):
        fields = lines[index].split()
        if len(fields) not in (3, 5) or b"'MARKER'" in fields:
            break
        one = terms_of.get(fields[1])
        other = terms_of.get(fields[3]) if len(fields) == 5 else []
        if one is None or other is None or one is other:
            break
        if fields[0] not in variables:
            variable = columns.add(fields[0], first_line + index, is_integer)
        elif (
            fields[0] != names[len(names) - 1]
            or has_term(one, variable)
            or has_term(other, variable)
        ):
            break
        for place in range(2, len(fields), 2):
            coefficient = numbers.get(fields[place])
            if coefficient is None:
                coefficient = columns.reader.number(fields[place], first_line + index)
            (one if place == 2 else other).append((coefficient, variable))
        index += 1
    return index


def read_mps_bounds(
    lines: list[bytes],
    index: int,
    first_line: int,
    columns: Columns,
    set_name: bytes,
    low_lines: dict[int, int],
    high_lines: dict[int, int],
) -> int:
    """Like `read_mps_entries`, for `BV` and finite `UP` lines that repeat no bound of a column."""
    variables, numbers, lows, highs = (
        columns.numbers,
        columns.reader.numbers,
        columns.lows,
        columns.highs,
    )
    while index < len(lines) - 1 and lines[index][:1] in (b" ", b"\t"):
        fields = lines[index].split()
        variable = variables.get(fields[2]) if len(fields) > 2 and fields[1] == set_name else None
        if variable is None or variable in high_lines:
            break
        if fields[0] == b"UP" and len(fields) == 4:
            high = numbers.get(fields[3])
            if high is None or not 0 <= high < INFINITY:
                break
            highs[variable] = high
        elif fields[0] == b"BV" and len(fields) == 3 and variable not in low_lines:
            columns.integers.add(variable)
            lows[variable], highs[variable], low_lines[variable] = 0, 1, first_line + index
        else:
            break
        high_lines[variable] = first_line + index
        index += 1
    return index


def has_term(terms: list[ExactTerm], variable: int) -> bool:
    """Whether a row of an MPS file has a term on the newest variable."""
    return len(terms) > 0 and terms[len(terms) - 1][1] == variable
