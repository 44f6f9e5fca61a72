"""Formats clauses and weights for display, and makes text from input files safe to print."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import islice

from formats.values import text as characters
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.literal import Literal
from formats.values.names import Names
from formats.values.weight import HARD, Weight, cost_text, in_file_units

EMPTY_CLAUSE = "\N{WHITE SQUARE}"
OR = "\N{LOGICAL OR}"
LITERALS_SHOWN = 16  # The most literals of a clause, or members of a count, that are shown.
TEXT_CHARACTERS = 300  # Text from a file is cut after this many characters by default.
NAME_CHARACTERS = 60  # A variable's name is cut after this many characters.
PRICE_DECIMALS = 2  # A price is shown with up to this many more decimals than the weights.
ASCII = str.maketrans(
    {EMPTY_CLAUSE: "[]", OR: "v", "¬": "~", "≥": ">=", "≤": "<=", "∞": "inf", "…": "..."}
    | {"“": '"', "”": '"'}
)


def printable(text: str, length: int = TEXT_CHARACTERS) -> str:
    """Spells out control codes, direction marks and undecodable bytes, and cuts what is long."""
    return characters.printable(text[:length]) + ("…" if len(text) > length else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Notation:
    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self.names = Names(formula)

    def variable(self, variable: int) -> str:
        name = self.names.variables.get(variable)
        return f"x{variable}" if name is None else f"“{printable(name, NAME_CHARACTERS)}”"

    def literal(self, literal: Literal) -> str:
        variable, at_least, bound = literal
        formula = self._formula
        is_boolean = variable <= formula.variables and formula.range_of(variable) == BOOLEAN_RANGE
        if is_boolean and bound == (1 if at_least else 0):
            return f"{'' if at_least else '¬'}{self.variable(variable)}"
        return f"{self.variable(variable)}{'≥' if at_least else '≤'}{bound}"

    def literals(self, literals: Iterable[Literal], separator: str) -> str:
        words = [self.literal(literal) for literal in islice(literals, LITERALS_SHOWN + 1)]
        return separator.join(words[:LITERALS_SHOWN] + ["…"] * (len(words) > LITERALS_SHOWN))

    def clause(self, literals: Iterable[Literal]) -> str:
        return self.literals(literals, f" {OR} ") or EMPTY_CLAUSE

    def weight(self, weight: Weight) -> str:
        return "hard" if weight is HARD else self.bound(weight)

    def bound(self, bound: Weight) -> str:
        return "∞" if bound is HARD else cost_text(self._formula.cost(bound))

    def price(self, price: Fraction) -> str:
        """Formats a multiplier, which is scaled like a weight but need not be a whole number."""
        shifted = price * 10**PRICE_DECIMALS
        text = cost_text(in_file_units(round(shifted), self._formula.decimals + PRICE_DECIMALS))
        return text if shifted.denominator == 1 else f"about {text}"
