"""Formats names, numbers and the entries of a proof, and makes text from files safe to print."""

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import islice

from formats.values import text as characters
from formats.values.formula import BOOLEAN_RANGE, Formula, Objective
from formats.values.literal import Literal
from formats.values.names import Names
from formats.values.row import Row
from formats.values.weight import HARD, Weight, cost_text, in_file_units

EMPTY_CLAUSE = "\N{WHITE SQUARE}"
OR = "\N{LOGICAL OR}"
LITERALS_SHOWN = 16  # The most literals of a clause, or members of a count, that are shown.
TEXT_CHARACTERS = 300  # Text from a file is cut after this many characters by default.
NAME_CHARACTERS = 60  # A variable's name is cut after this many characters.
PRICE_DECIMALS = 2  # A price is shown with up to this many more decimals than the weights.
ASCII = str.maketrans(
    {EMPTY_CLAUSE: "[]", OR: "v", "¬": "~", "≥": ">=", "≤": "<=", "∞": "inf", "…": "..."}
    | {"“": '"', "”": '"', "\N{MULTIPLICATION SIGN}": "*"}
)
# A name of this form needs no quotes, unless it is a word that statements themselves use.
IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*(\([A-Za-z0-9_,]*\)|\[[A-Za-z0-9_,]*\])?")
RESERVED = {"not", "or", "and", "if", "then", "false", "more"}
NUMBERED = re.compile(r"x[0-9]+")  # This is how a variable with no name is written.
QUOTES = str.maketrans({"“": r"\u201c", "”": r"\u201d"})


def printable(text: str, length: int = TEXT_CHARACTERS) -> str:
    """Spells out control codes, direction marks and undecodable bytes, and cuts what is long."""
    return characters.printable(text[:length]) + ("…" if len(text) > length else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str, length: int = TEXT_CHARACTERS) -> str:
    """Quotes a name or a label. Its own quotes are escaped, so it cannot seem to end early."""
    return f"“{printable(text, length).translate(QUOTES)}”"


def decimal(number: int, decimals: int) -> str:
    return cost_text(in_file_units(number, decimals))


def exact(number: Fraction) -> str:
    """A decimal where one is exact, and else a fraction such as 2/3."""
    decimals = number.denominator.bit_length()
    shifted = number * 10**decimals
    return decimal(int(shifted), decimals) if shifted.denominator == 1 else str(number)


class Notation:
    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self.names = Names(formula)

    def variable(self, variable: int) -> str:
        """A variable as it stands in a statement. No two variables are written alike."""
        name = self.names.variables.get(variable)
        if name is None:
            return f"x{variable}"
        if self._names_are_identifiers:
            return name
        return quoted(name, NAME_CHARACTERS) + self._tag(variable, name)

    def name(self, variable: int) -> str:
        """A variable as it stands by itself in a list."""
        name = self.names.variables.get(variable)
        return f"x{variable}" if name is None else name + self._tag(variable, name)

    def _tag(self, variable: int, name: str) -> str:
        """The variable's number, if its name could be taken for another's."""
        is_numbered = NUMBERED.fullmatch(name) and not self._names_are_identifiers
        is_shared = self._shown_names[printable(name, NAME_CHARACTERS)] > 1
        return f" (x{variable})" if is_numbered or is_shared else ""

    @cached_property
    def _shown_names(self) -> Counter[str]:
        return Counter(printable(name, NAME_CHARACTERS) for name in self.names.variables.values())

    @cached_property
    def _names_are_identifiers(self) -> bool:
        names, count = self.names.variables, self._formula.variables
        distinct = set(names.values())
        return (
            len(distinct) == len(names)
            and all(
                len(name) <= NAME_CHARACTERS and IDENTIFIER.fullmatch(name) for name in distinct
            )
            and distinct.isdisjoint(RESERVED)
            and not any(
                int(name[1:]) <= count and int(name[1:]) not in names
                for name in filter(NUMBERED.fullmatch, distinct)
            )
        )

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

    def row(self, row: Row) -> str:
        """A row of a proof, in the whole numbers that the checker holds."""
        terms = [
            f"{factor:+} "
            + (f"[{self.literal(x)}]" if isinstance(x, Literal) else self.variable(x))
            for factor, x in row.terms[:LITERALS_SHOWN]
        ]
        more = " …" if len(row.terms) > LITERALS_SHOWN else ""
        return f"{' '.join(terms).removeprefix('+') or 0}{more} ≥ {row.bound}"

    def weight(self, weight: Weight) -> str:
        return "hard" if weight is HARD else self.bound(weight)

    def bound(self, bound: Weight) -> str:
        return "∞" if bound is HARD else cost_text(self._formula.cost(bound))

    def value(self, cost: Weight) -> str:
        """The user's objective at this cost."""
        if cost is HARD:
            return "-∞" if self._formula.objective.maximised else "∞"
        return cost_text(self._formula.value(cost))

    def bounds(self, lower: Weight, upper: Weight, scope: str = "") -> str:
        """The bounds on the user's objective. `scope` qualifies the one that was proved."""
        proved, reached = f"{self.value(lower)}{scope}", self.value(upper)
        low, high = (reached, proved) if self._formula.objective.maximised else (proved, reached)
        return f"lower bound {low}, upper bound {high}"

    def nothing_better(self, cost: Weight, where: str = "") -> str:
        objective = self._formula.objective
        if objective == Objective():
            return f"nothing{where} costs less than {self.bound(cost)}"
        side = "above" if objective.maximised else "below"
        return f"no solution{where} is {side} {self.value(cost)}"

    def price(self, price: Fraction) -> str:
        """Formats a multiplier, which is scaled like a weight but need not be a whole number."""
        shifted = price * 10**PRICE_DECIMALS
        text = cost_text(in_file_units(round(shifted), self._formula.decimals + PRICE_DECIMALS))
        return text if shifted.denominator == 1 else f"about {text}"
