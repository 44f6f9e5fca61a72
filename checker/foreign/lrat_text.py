"""Translates an LRAT proof into certificate text, for the compiled replay.

It writes the same steps as `lrat.py`. It declines anything unusual, and that module then translates
the proof and words any refusal.
"""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator

from checker.fast.layout import Declined
from formats import limits
from formats.values.formula import Formula
from formats.values.weight import HARD

# The states of a clause number.
FREE, LEARNED, HARD_INPUT, SOFT_INPUT, WEIGHTLESS, DELETED_INPUT, EMPTY = 0, 1, 2, 3, 4, 5, 6
MOST_DIGITS = 18  # The longest number in a text proof, so that it fits in 64 signed bits.
MOST_BITS = 56  # The longest number in a binary proof, in bits.
BYTES_FOR_A_NUMBER = 24  # The output space that is reserved for each number.
# `kinds` is indexed by clause number, so a huge number would waste memory. A number may exceed the
# count of input clauses by GAP_IN_ALL, plus GAP_FOR_EACH for each byte read.
GAP_IN_ALL = 1 << 24
GAP_FOR_EACH = 16


def translated(
    formula: Formula, blocks: Iterable[tuple[int, bytes]], binary: bool
) -> Iterator[tuple[int, bytes]]:
    """Yields the translation in blocks of whole lines, with dummy line numbers.

    It raises Declined for a proof that it cannot translate.
    """
    if not formula.is_boolean or formula.top is not HARD:
        raise Declined
    writer, unread = Writer(formula), b""
    yield 1, b"maxcert 1\n"
    for _, block in blocks:
        unread += block
        unread = unread[writer.read_binary(unread) if binary else writer.read_text(unread) :]
        if len(unread) > limits.LINE_BYTES // 2:
            raise Declined
        if text := writer.take_text():
            yield 1, text
    if unread or not writer.has_empty_clause:
        raise Declined
    top = writer.top
    yield 1, b"conclude unsatisfiable\n" if top is HARD else b"conclude bounds %d inf\n" % top


class Writer:
    """Parses LRAT steps and collects their translation in a buffer."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.inputs = len(formula)
        self.top = formula.top
        self.has_empty_clause = False
        kinds = [
            HARD_INPUT if w is HARD else SOFT_INPUT if w else WEIGHTLESS for w in formula.weights
        ]
        self.kinds = bytearray([FREE, *kinds])
        self.largest_number = self.inputs + GAP_IN_ALL
        # As in `lrat.Numbering`.
        self.between: list[int] = []
        self.last_moved = self.inputs
        self.highest = 0
        self.numbers = array("q", [0])  # of the step that is being read
        self.text = bytearray(1)
        self.size = 0

    def take_text(self) -> bytes:
        size, self.size = self.size, 0
        return bytes(self.text[:size])

    def read_text(self, block: bytes) -> int:
        """Translates a block of whole lines, and returns its length."""
        self.expect(len(block))
        symbols, at = block, 0
        while at < len(block):
            count = zeros = first_zero = 0
            deletes = False
            while symbols[at] != ord("\n"):
                symbol = symbols[at]
                if symbol == ord(" ") or symbol == ord("\t"):
                    at += 1
                    continue
                if symbol == ord("c") and count == 0:
                    while symbols[at] != ord("\n"):
                        at += 1
                    break
                if symbol == ord("d") and count == 1 and not deletes:
                    deletes = True
                    at += 1
                else:
                    negative = symbol == ord("-")
                    start = at = at + negative
                    value = 0
                    while ord("0") <= symbols[at] <= ord("9") and at - start < MOST_DIGITS:
                        value = 10 * value + symbols[at] - ord("0")
                        at += 1
                    if at == start or (symbols[start] == ord("0") and at - start + negative > 1):
                        raise Declined
                    if value == 0 and count > 0:
                        first_zero = first_zero if zeros else count
                        zeros += 1
                    self.numbers[count] = -value if negative else value
                    count += 1
                if symbols[at] not in b" \t\n":
                    raise Declined
            at += 1
            if count == 0:
                continue
            if self.numbers[0] < 0 or self.numbers[count - 1] != 0 or zeros != 2 - deletes:
                raise Declined
            if deletes:
                self.delete(1, count - 1)
            else:
                self.add(first_zero, count - 1)
        return at

    def read_binary(self, block: bytes) -> int:
        """Translates the complete steps at the block's start, and returns their length in bytes."""
        self.expect(len(block))
        symbols, done = block, 0
        while done < len(block):
            if symbols[done] != ord("a") and symbols[done] != ord("d"):
                raise Declined
            deletes = symbols[done] == ord("d")
            at = done + 1
            count = zeros = first_zero = value = shift = 0
            while zeros < 2 - deletes:
                if at == len(block):
                    return done
                symbol = symbols[at]
                at += 1
                bits = symbol & 0x7F
                value |= bits << shift
                if symbol >= 0x80:
                    shift += 7
                    if shift >= MOST_BITS:
                        raise Declined
                    continue
                if value == 1 or (symbol == 0 and shift > 0):
                    raise Declined
                if value == 0:
                    first_zero = first_zero if zeros else count
                    zeros += 1
                self.numbers[count] = -(value >> 1) if value & 1 else value >> 1
                count += 1
                value = shift = 0
            if deletes:
                self.delete(0, count - 1)
            else:
                self.add(first_zero, count - 1)
            done = at
        return done

    def expect(self, length: int) -> int:
        self.largest_number += GAP_FOR_EACH * length
        if len(self.numbers) < length:
            self.numbers = array("q", [0]) * length
        return 0

    def add(self, middle: int, end: int) -> int:
        """`numbers` holds the clause's number, its literals up to `middle`, then its hints."""
        kept = middle + 1
        for place in range(middle + 1, end):
            number = self.number_of(self.numbers[place])
            kind = self.kinds[number]
            if kind == SOFT_INPUT:
                if not self.harden(number):
                    continue
            elif kind != LEARNED and kind != HARD_INPUT:
                raise Declined
            self.numbers[kept] = number
            kept += 1
        number = self.define(self.numbers[0])
        if kept == middle + 1 or self.kinds[number] != FREE:
            raise Declined
        self.kinds[number] = LEARNED if middle > 1 else EMPTY
        self.has_empty_clause |= middle == 1
        self.begin(b"learn", end)
        self.put(number)
        self.put_word(b"(")
        for place in range(1, middle):
            self.put(self.numbers[place])
        self.put_word(b") by")
        for place in range(middle + 1, kept):
            self.put(self.numbers[place])
        return self.put_word(b"\n")

    def harden(self, number: int) -> bool:
        """Writes the steps that harden a soft input clause. Returns False for a tautology."""
        literals = set(self.formula.literals(number))
        if literals & {literal.negated() for literal in literals}:
            return False
        weight = self.formula.weights[number - 1]
        if weight < self.top:
            self.top = weight
            self.begin(f"top {weight}\n".encode(), 0)
        self.begin(b"harden %d\n" % number, 0)
        self.kinds[number] = HARD_INPUT
        return True

    def delete(self, start: int, end: int) -> int:
        begun = False
        for place in range(start, end):
            number = self.number_of(self.numbers[place])
            kind = self.kinds[number]
            if kind in (HARD_INPUT, SOFT_INPUT):
                self.kinds[number] = DELETED_INPUT
            elif kind == LEARNED:
                if not begun:
                    self.begin(b"delete", end)
                    begun = True
                self.kinds[number] = FREE
                self.put(number)
            elif kind == EMPTY:
                self.kinds[number] = FREE
            elif kind != WEIGHTLESS:
                raise Declined
        return self.put_word(b"\n") if begun else 0

    def define(self, written: int) -> int:
        if written <= self.last_moved:
            if written <= self.highest:
                raise Declined
            self.between.append(written)
            self.last_moved += 1
        return self.number_of(written)

    def number_of(self, written: int) -> int:
        if not 0 < written <= self.largest_number:
            raise Declined
        self.highest = max(self.highest, written)
        number = written
        if self.inputs < self.last_moved >= written:
            earlier = bisect_left(self.between, written)
            is_between = earlier < len(self.between) and self.between[earlier] == written
            number = self.inputs + earlier + 1 if is_between else written - earlier
        if number >= len(self.kinds):
            self.kinds = bytearray(self.kinds).ljust(2 * number, b"\0")
        return number

    def begin(self, word: bytes, numbers: int) -> int:
        """Writes `word`, and reserves space for this many numbers after it."""
        needed = self.size + len(word) + BYTES_FOR_A_NUMBER * (numbers + 1)
        if needed > len(self.text):
            self.text = bytearray(self.text).ljust(2 * needed)
        return self.put_word(word)

    def put_word(self, word: bytes) -> int:
        for symbol in word:
            self.text[self.size] = symbol
            self.size += 1
        return 0

    def put(self, number: int) -> int:
        at, rest = self.size + 1, max(number, -number)  # `abs` would make a Python object
        self.text[self.size] = ord(" ")
        if number < 0:
            self.text[at] = ord("-")
            at += 1
        power = 1
        while power <= rest:
            power *= 10
            at += 1
        self.size = at
        while rest:
            at -= 1
            self.text[at] = ord("0") + rest % 10
            rest //= 10
        return 0
