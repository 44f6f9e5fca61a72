"""What the readers of OPB, LP and MPS share: exact numbers, messages and the final translation."""

from collections.abc import Iterator, Sequence

from formats import limits
from formats.errors import FormatError, excerpt
from formats.io.files import Source
from formats.quick_typing import TypeAlias
from formats.values.formula import Formula
from formats.values.linear import Exact, LinearModel, ModelError, quotient
from formats.values.numerals import SIGNS, decimal_parts, is_integer, parse_weight
from formats.values.translation import formula_of

Blocks: TypeAlias = Iterator[tuple[int, bytes]]
DOS_END_MARK = b"\x1a"
# Programs write 2/3 as 0.6666666667 or longer, and even 1.1 as 1.1000000000000001.
ROUNDED_DIGITS, ROUNDED_PLACES = 10, 6
NOT_LINEAR = "maxcert reads only linear constraints on integer variables"


class Reader:
    """Fills a LinearModel from one file."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.model = LinearModel()
        self.numbers: dict[bytes, Exact] = {}  # Most files repeat a few numbers many times.
        self._warnings: dict[str, tuple[int, str]] = {}

    def fault(self, line: int, cause: str) -> FormatError:
        return FormatError(self.source.name, line, cause)

    def warn(self, kind: str, line: int, text: str) -> None:
        """Only the first warning of each kind is kept."""
        self._warnings.setdefault(kind, (line, text))

    def number(self, word: bytes, line: int) -> Exact:
        """Reads a decimal exactly. It may have a sign and an exponent."""
        if word not in self.numbers:
            is_plain = len(word) <= limits.WEIGHT_DIGITS and is_integer(word)
            self.numbers[word] = int(word) if is_plain else self._decimal(word, line)
        return self.numbers[word]

    def _decimal(self, word: bytes, line: int) -> Exact:
        if decimal_parts(word) is None:
            hint = ": write decimals with a point" if b"," in word else ""
            raise self.fault(line, f"expected a number, found {shown(word)}{hint}")
        try:
            digits, places = parse_weight(word[1:] if word[:1] in SIGNS else word)
        except ValueError as error:
            raise self.fault(line, str(error)) from None
        if places >= ROUNDED_PLACES and len(str(digits)) >= ROUNDED_DIGITS:
            text = f"{shown(word)} looks like a rounded float. It is read exactly, so a solution"
            self.warn("float", line, f"{text} that other solvers tolerate may be ruled out")
        digits = -digits if word.startswith(b"-") else digits
        return quotient(digits, 10**places)

    def formula(self, format_name: str) -> Formula:
        name = self.source.name
        warnings = [f"{name}:{line}: {text}" for line, text in sorted(self._warnings.values())]
        try:
            return formula_of(
                self.model,
                self.source.pulse,
                name=name,
                format=format_name,
                warnings=tuple(warnings),
            )
        except ModelError as error:
            raise self.fault(error.line or 1, str(error)) from None


def shown(word: bytes) -> str:
    """Quotes a word for a message. The empty word stands for the end of the file."""
    return excerpt(word) if word else "the end of the file"


def name_of(word: bytes) -> str:
    """A name is UTF-8, and other bytes in it are spelled out."""
    return word.decode(errors="backslashreplace")


def numbered_names(words: Sequence[bytes]) -> dict[int, str]:
    """The variables' names, by their numbers. No name holds a line feed."""
    return dict(enumerate(name_of(b"\n".join(words)).split("\n"), 1)) if words else {}
