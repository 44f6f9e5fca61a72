"""Turns the words of `v` lines into a model: bits, signed literals, or one value a variable."""

from collections.abc import Sequence
from functools import cached_property

from formats import limits
from formats.values.formula import Formula
from formats.values.numerals import check_value, parse_integer
from formats.values.row import variable_of


class Incomplete(ValueError):
    """The words are sound, but leave out a variable that is in a clause or a row."""


def model_of(words: Sequence[str], formula: Formula) -> list[int]:
    """The value of variable i is at index i - 1. Raises ValueError, with a cause for the user.

    The words may leave out variables that are in no clause or row. Those get `resting_value`.
    """
    return Decoder(formula).model([word.encode(errors="replace") for word in words])


def resting_value(formula: Formula, variable: int) -> int:
    """The value of a variable that a model leaves out: its lowest, if it has a lowest."""
    low, high = formula.range_of(variable)
    return min(0, high) if low == -limits.UNBOUNDED else low


def is_in_range(formula: Formula, model: Sequence[int]) -> bool:
    spans = map(formula.range_of, range(1, formula.variables + 1))
    return all(low <= value <= high for value, (low, high) in zip(model, spans, strict=True))


def are_bits(words: Sequence[bytes]) -> bool:
    return not b"".join(words).strip(b"01")


class Decoder:
    """Decodes any number of models of one formula."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.boolean = formula.is_boolean

    @cached_property
    def used(self) -> set[int]:
        in_rows = (
            variable_of(subject) for each in self.formula.rows for _, subject in each.row.terms
        )
        return {*map(abs, self.formula.signed), *in_rows}

    @cached_property
    def last_used(self) -> int:
        return max(self.used, default=0)

    def model(self, words: Sequence[bytes]) -> list[int]:
        if not self.boolean:
            values = self.from_values(words)
        elif are_bits(words) and not self.are_literals(words):
            bits = b"".join(words)
            self.refuse_excess(len(bits))
            values = {variable: bit - ord("0") for variable, bit in enumerate(bits, 1)}
        else:
            values = self.from_literals(words)
        if len(values) < self.formula.variables and (missing := self.used - values.keys()):
            cause = f"the model is incomplete: it gives no value to variable {min(missing)}"
            raise Incomplete(cause)
        variables = range(1, self.formula.variables + 1)
        return [values.get(x, resting_value(self.formula, x)) for x in variables]

    def last_word_may_grow(self, words: Sequence[bytes]) -> bool:
        """Whether the words of a model could also be those of another, cut within its last word."""
        variables = self.formula.variables
        if not words:
            return False
        if not self.boolean:
            (low, high), value = self.formula.range_of(len(words)), int(words[-1])
            return value != 0 and low <= 10 * value <= high
        if are_bits(words):
            # The lone word `1` means the same as a bit and as a literal, unless it begins `10`.
            is_plain = words[-1] == b"0" or (words == [b"1"] and variables < 10)
            return self.are_literals(words) and not is_plain
        named = {abs(int(word)) for word in words} - {0}
        return len(named) < variables and 0 < 10 * abs(int(words[-1])) <= variables

    def are_literals(self, words: Sequence[bytes]) -> bool:
        """Whether words of only 0s and 1s are literals rather than bits.

        `1 10` is read as two literals only if those cover every used variable, and the formula does
        not have exactly three variables.
        """
        variables = self.formula.variables
        if sum(map(len, words)) == variables or (words and words[0] == b"0"):
            return False
        if any(len(word) > 9 or (word.startswith(b"0") and word != b"0") for word in words):
            return False
        literals = set(map(int, words))
        return max(literals, default=0) <= variables and self.used <= literals

    def from_values(self, words: Sequence[bytes]) -> dict[int, int]:
        self.refuse_excess(len(words))
        values = {}
        for variable, word in enumerate(words, 1):
            value = parse_integer(word, f"the value of variable {variable}")
            low, high = self.formula.range_of(variable)
            if max(-low, high) == limits.UNBOUNDED:
                check_value(value)
            if not low <= value <= high:
                raise ValueError(f"variable {variable} has the value {value}, not in {low}..{high}")
            values[variable] = value
        return values

    def from_literals(self, words: Sequence[bytes]) -> dict[int, int]:
        values: dict[int, int] = {}
        for word in words:
            literal = parse_integer(word, "a literal, or a string of 0 and 1")
            if abs(literal) > self.formula.variables:
                raise ValueError(f"the formula has no variable {abs(literal)}")
            if literal and values.setdefault(abs(literal), int(literal > 0)) != (literal > 0):
                raise ValueError(f"variable {abs(literal)} is given twice, with both values")
        return values

    def refuse_excess(self, count: int) -> None:
        if count > self.formula.variables:
            raise ValueError(f"there are more values than the {self.formula.variables} variables")
