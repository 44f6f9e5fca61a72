"""VeriPB's rules as text. Literals and constraint numbers are held as they are written."""

from collections.abc import Iterable, Sequence
from typing import IO, NamedTuple

LINES_IN_A_WRITE = 1000  # Lines are buffered, and written this many at a time.


class Conjunction(NamedTuple):
    """A variable that is true exactly where some literals all are."""

    variable: str
    implies: str  # The constraint that the variable implies the literals.
    implied: str  # The clause that the literals imply the variable.


def negated(literal: str) -> str:
    return literal[1:] if literal[0] == "~" else f"~{literal}"


def terms(literals: Sequence[str]) -> str:
    return f"1 {' 1 '.join(literals)} " if literals else ""


def implication(condition: str, literals: Sequence[str]) -> str:
    """The constraint that `condition` makes all of one or more literals true."""
    return f"{len(literals)} {negated(condition)} {terms(literals)}>= {len(literals)}"


def times(summand: str, factor: int) -> str:
    return summand if factor == 1 else f"{summand} {factor} *"


def total(summands: Sequence[str]) -> str:
    """Adds them as a balanced tree, since VeriPB copies both sides of each addition."""
    while len(summands) > 1:
        pairs = [f"{a} {b} +" for a, b in zip(summands[::2], summands[1::2], strict=False)]
        summands = [*pairs, summands[-1]] if len(summands) % 2 else pairs
    return summands[0]


class Lines:
    """Writes the lines of a VeriPB proof.

    Each rule returns the number of the constraint that it derives. That constraint is deleted at
    the end of the current scope, unless it is `lasting`.
    """

    def __init__(self, prefix: str = "") -> None:
        self.depth = 0  # The number of open scopes. Each is one of VeriPB's levels.
        # The name of each variable that the proof defines begins with this. It keeps them apart
        # from the variables of a user's file.
        self.prefix = prefix
        self.true, self.false = f"{prefix}one", f"~{prefix}one"
        self._level = 0

    def begin(self, sink: IO[bytes], inputs: int) -> None:
        """Starts the proof of a file that has so many constraints. No rule may come before."""
        self._sink = sink
        self._unwritten = ["pseudo-Boolean proof version 3.0", f"f {inputs};"]
        self._latest = inputs

    def write(self, line: str) -> None:
        self._unwritten.append(line)
        if len(self._unwritten) >= LINES_IN_A_WRITE:
            self.flush()

    def flush(self) -> None:
        self._sink.write("\n".join([*self._unwritten, ""]).encode())
        self._unwritten.clear()

    def derive(self, line: str, lasting: bool = False) -> str:
        level = 0 if lasting else self.depth
        if level != self._level:
            self._level = level
            self.write(f"setlvl {level};")
        self.write(line)
        self._latest += 1
        return str(self._latest)

    def rup(self, constraint: str, hints: str, lasting: bool = False) -> str:
        return self.derive(f"rup {constraint} : ~ {hints};", lasting)

    def pol(self, expression: str, lasting: bool = False) -> str:
        return self.derive(f"pol {expression};", lasting)

    def red(self, constraint: str, variable: str, value: int, lasting: bool = True) -> str:
        return self.derive(f"red {constraint} : {variable} -> {value};", lasting)

    def by_cases(self, constraint: str, cases: Sequence[str], hints: str) -> str:
        """Proves a constraint by contradiction.

        It refutes each literal of `cases` in turn by RUP, and then reaches a conflict with all of
        them false.
        """
        hints = f"{self.derive(f'pbc {constraint} : subproof')} {hints}"
        for literal in cases:
            hints = f"{self.rup(f'1 {negated(literal)} >= 1', hints)} {hints}"
        return self.derive(f"qed : {self.rup('>= 1', hints)};")

    def define(self, variable: str, literals: Sequence[str], lasting: bool = False) -> Conjunction:
        implies = self.red(implication(variable, literals), variable, 0, lasting)
        clause = terms([variable, *map(negated, literals)])
        return Conjunction(variable, implies, self.red(f"{clause}>= 1", variable, 1, lasting))

    def delete(self, constraints: Iterable[str]) -> None:
        if listed := " ".join(constraints):
            self.write(f"del id {listed};")
