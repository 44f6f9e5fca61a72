"""Reads the model in a solver's output, from its `v` lines."""

import re

from formats import limits
from formats.errors import FormatError
from formats.files import PathLike, Source, open_input
from formats.formula import Formula
from formats.numerals import parse_integer

RESULT_LINE = re.compile(rb"[^\S\n]*+([vos])(?!\S)(.*)")
COLOUR = re.compile(rb"\x1b\[[0-9;]*+m")
BITS = re.compile(rb"[01]+")


def read_model(path: PathLike, formula: Formula) -> list[int]:
    """The last complete model in the file: the value of variable i is at index i - 1.

    A model may leave out variables that are in no clause. They get their lowest value.
    """
    with open_input(path, limits.FORMULA_BYTES) as source:
        return parse_model(source, formula)


def parse_model(source: Source, formula: Formula) -> list[int]:
    reader = _ModelReader(formula)
    for line, text in source.lines():
        match = RESULT_LINE.match(COLOUR.sub(b"", text))
        if match and match[1] == b"v":
            try:
                reader.take_line(line, match[2].split(None, formula.variables + 1))
            except ValueError as error:
                # A solver that is killed stops in the middle of a line, or of a number.
                if not (source.lacks_last_newline and reader.complete is not None):
                    raise FormatError(source.name, line, str(error)) from None
                reader.values = None
        elif match:
            reader.end_model()
    reader.end_model()
    if reader.complete is None:
        raise FormatError(source.name, reader.line, reader.shortfall())
    variables = range(1, formula.variables + 1)
    return [reader.complete.get(variable, formula.range_of(variable)[0]) for variable in variables]


class _ModelReader:
    """A model's first line tells its style. It ends when it is full, or another begins."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.boolean = formula.is_boolean
        self.used = set(map(abs, formula.signed))
        self.highest_used = max(self.used, default=0)
        self.values: dict[int, int] | None = None  # of the model being read
        self.take_words = self.take_values
        self.complete: dict[int, int] | None = None
        self.incomplete: dict[int, int] | None = None
        self.line = 1

    def take_line(self, line: int, words: list[bytes]) -> None:
        if self.values is not None and words and self.begins_another(self.values, words):
            self.end_model()
        if self.values is None:
            if self.complete is not None and words == [b"0"] and self.was_just_filled():
                return
            self.values = {}
        if not self.values:
            self.choose_style(words)
        self.line = line
        self.take_words(self.values, words)
        if self.values is not None and len(self.values) == self.formula.variables:
            self.end_model()

    def was_just_filled(self) -> bool:
        """Whether a lone 0 now would close the signed literals before it."""
        return self.take_words == self.take_literals

    def choose_style(self, words: list[bytes]) -> None:
        variables = self.formula.variables
        if not self.boolean or (len(words) == variables and set(words) <= {b"0", b"1"}):
            self.take_words = self.take_values
        elif len(words) == 1 and self.is_bit_string(words[0]):
            self.take_words = self.take_bits
        else:
            self.take_words = self.take_literals

    def is_bit_string(self, word: bytes) -> bool:
        """`10` is the literal 10 only where there is one, and two bits would be too few."""
        if not BITS.fullmatch(word):
            return False
        could_be_literal = (
            len(word) < 10 and word[:1] == b"1" and int(word) <= self.formula.variables
        )
        return not could_be_literal or len(word) >= max(self.highest_used, 2)

    def begins_another(self, values: dict[int, int], words: list[bytes]) -> bool:
        if self.take_words == self.take_literals:
            return abs(parse_integer(words[0], "a literal")) in values
        count = len(words[0]) if self.take_words == self.take_bits else len(words)
        return len(values) + count > self.formula.variables

    def take_bits(self, values: dict[int, int], words: list[bytes]) -> None:
        bits = b"".join(words)
        if bits and not BITS.fullmatch(bits):
            raise ValueError("this line goes on with a string of 0 and 1, but holds something else")
        self.refuse_excess(len(values) + len(bits))
        values.update(enumerate((bit - ord("0") for bit in bits), len(values) + 1))

    def take_values(self, values: dict[int, int], words: list[bytes]) -> None:
        self.refuse_excess(len(values) + len(words))
        for variable, word in enumerate(words, len(values) + 1):
            value = parse_integer(word, f"the value of variable {variable}")
            low, high = self.formula.range_of(variable)
            if not low <= value <= high:
                raise ValueError(f"variable {variable} has the value {value}, not in {low}..{high}")
            values[variable] = value

    def take_literals(self, values: dict[int, int], words: list[bytes]) -> None:
        self.refuse_excess(len(words) - 1)
        for count, word in enumerate(words, 1):
            literal = parse_integer(word, "a literal, or one string of 0 and 1")
            if literal == 0 and count == len(words):
                return self.end_model()
            if not 0 < abs(literal) <= self.formula.variables:
                raise ValueError(f"the formula has no variable {abs(literal)}")
            if abs(literal) in values:
                raise ValueError(f"variable {abs(literal)} is given twice")
            values[abs(literal)] = int(literal > 0)

    def refuse_excess(self, count: int) -> None:
        if count > self.formula.variables:
            raise ValueError(f"there are more values than the {self.formula.variables} variables")

    def end_model(self) -> None:
        if self.values is not None and self.used <= self.values.keys():
            self.complete = self.values
        elif self.values is not None:
            self.incomplete = self.values
        self.values = None

    def shortfall(self) -> str:
        if self.incomplete is None:
            return "there is no model: no line begins with `v`"
        missing = min(self.used - self.incomplete.keys())
        return f"the model is incomplete: it gives no value to variable {missing}"
