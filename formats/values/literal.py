"""Regular literals, which bound an integer variable from one side: `x >= k` or `x <= k`.

The Boolean literals `7` and `-7` are the special cases `7>=1` and `7<=0`.
"""

from formats.quick_typing import NamedTuple


class Literal(NamedTuple):
    variable: int
    at_least: bool
    bound: int

    def negated(self) -> "Literal":
        if self.at_least:
            return Literal(self.variable, False, self.bound - 1)
        return Literal(self.variable, True, self.bound + 1)

    def holds(self, value: int) -> bool:
        return value >= self.bound if self.at_least else value <= self.bound

    def __str__(self) -> str:
        if self.at_least:
            return str(self.variable) if self.bound == 1 else f"{self.variable}>={self.bound}"
        return f"-{self.variable}" if self.bound == 0 else f"{self.variable}<={self.bound}"


def at_least(variable: int, bound: int) -> Literal:
    """The literal `variable >= bound`."""
    return Literal(variable, True, bound)


def at_most(variable: int, bound: int) -> Literal:
    """The literal `variable <= bound`."""
    return Literal(variable, False, bound)


def boolean(signed: int) -> Literal:
    """The literal that DIMACS writes as `signed`."""
    return Literal(signed, True, 1) if signed > 0 else Literal(-signed, False, 0)
