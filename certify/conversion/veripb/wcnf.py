"""The WCNF that a proof is about, and what VeriPB makes of it."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise, repeat, zip_longest
from typing import IO

from certify.conversion.veripb.constraint_map import Fact
from certify.conversion.veripb.linear import Linear
from certify.conversion.veripb.lines import Lines, negated
from certify.conversion.veripb.subject import Loaded
from certify.conversion.veripb.unary import Unary
from certify.conversion.veripb.vocabulary import Vocabulary
from certify.refutation.encoding import OrderEncoding
from checker.kernel.boxes import is_empty
from checker.kernel.state import State
from formats.values.formula import Formula
from formats.values.weight import HARD, Weight

COMMENT = re.compile(r"c.*")


class Wcnf:
    """A formula as the WCNF that VeriPB reads.

    A Boolean formula stays as it is, and any other is order-encoded. Weights are scaled to
    integers.
    """

    format = "wcnf"

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.encoding = OrderEncoding(formula)
        self._is_plain = formula.is_boolean and all(
            bound == (x > 0) for x, bound in zip(formula.signed, formula.bounds, strict=True)
        )

    @cached_property
    def state(self) -> State:
        """The export's only kernel state.

        The encoding shares its input boxes, which never change.
        """
        return State(self.formula)

    def clauses(self) -> Iterator[tuple[Weight, Sequence[int]]]:
        formula = self.formula
        if self._is_plain:
            written = (formula.signed[start:end] for start, end in pairwise(formula.starts))
            return zip(formula.weights, written, strict=True)
        return zip(chain(formula.weights, repeat(HARD)), self._encoded, strict=False)

    @cached_property
    def _encoded(self) -> list[list[int]]:
        encoding, boxes = self.encoding, (entry.box for entry in self.state.inputs)
        inputs = [
            encoding.clause(number) if any(map(is_empty, box.values())) else encoding.literals(box)
            for number, box in enumerate(boxes, 1)
        ]
        return inputs + list(map(encoding.clause, range(len(inputs) + 1, encoding.clauses + 1)))

    def load(self) -> Loaded:
        formula, encoding, lines = self.formula, self.encoding, Lines()
        constraints, numbers = 0, []  # `numbers` has each clause's constraint, if it has one.
        for weight, literals in self.clauses():
            is_constraint = weight is HARD or len(literals) > 1
            constraints += is_constraint
            numbers.append(str(constraints) if is_constraint else "")

        def encode(x: int) -> Unary:
            values = formula.range_of(x)
            first_rung = constraints - encoding.clauses + encoding.rung(x, values[0] + 1)
            return Unary(lines, values, lambda k: f"x{encoding.at_least(x, k)}", first_rung)

        loaded = Loaded(lines, Vocabulary(lines, self.state.domains, encode), constraints)
        terms, fixed_cost = [], 0
        for number, ((box, weight, _), clause, flag) in enumerate(
            zip(self.state.inputs, numbers, self._flags, strict=False), 1
        ):
            if number in self.state.clauses:
                marks = () if encoding.is_identity else loaded.vocabulary.inside(box)[1]
                loaded.facts[number] = Fact(clause, marks, flag)
            elif weight is HARD:
                loaded.refutation = clause
            if weight is not HARD and weight:
                terms += [(weight, flag)] if flag else []
                fixed_cost += 0 if flag else weight
        loaded.cost = Linear(tuple(terms), fixed_cost)
        return loaded

    def solution(self, model: Sequence[int]) -> list[str]:
        true = [x if value else -x for x, value in enumerate(self.values(model), 1)]
        solution, lookup = list(map(_literal, true)), set(true)
        for flag, (_, literals) in zip(self._flags, self.clauses(), strict=True):
            if flag and len(literals) > 1:
                solution.append(flag if lookup.isdisjoint(literals) else negated(flag))
        return solution

    @cached_property
    def _flags(self) -> list[str]:
        """Each clause's literal in VeriPB's objective, if it has one."""
        flags = []
        for number, (weight, literals) in enumerate(self.clauses(), 1):
            if weight is HARD or not literals:
                flags.append("")
            else:
                flags.append(f"~_b{number}" if len(literals) > 1 else _literal(-literals[0]))
        return flags

    def write(self, sink: IO[bytes]) -> None:
        remarks = [f"{self.encoding.variables} variables, {self.encoding.clauses} clauses"]
        remarks += [*self.differences(), *self.encoding.legend()]
        for remark in remarks:
            sink.write(f"c {remark}\n".encode())
        for words in self._words():
            sink.write(f"{' '.join(words)}\n".encode())

    def differences(self) -> Iterator[str]:
        """Yields the differences from the formula that matter when comparing the two verdicts."""
        formula = self.formula
        if not formula.is_boolean:
            yield "its variables are those of the order encoding"
        if formula.decimals:
            yield f"its weights are the formula's times 10^{formula.decimals}"
        if formula.top is not HARD:
            yield f"it leaves out the bound {formula.top}: what costs so much is infeasible"

    def is_in(self, path: str) -> bool:
        """Whether VeriPB would read exactly these clauses from the file.

        VeriPB accepts no header and no compression, identifies a variable by its spelling, and
        silently stops reading at a line that is not UTF-8.
        """
        if not self._is_plain or not os.path.isfile(path):
            return False
        try:
            with open(path, encoding="utf-8", newline="\n") as file:
                found = (word for line in file for word in _words_of(line))
                expected = (word for words in self._words() for word in words)
                return all(one == other for one, other in zip_longest(found, expected))
        except (OSError, UnicodeDecodeError):
            return False

    def values(self, model: Sequence[int]) -> list[bool]:
        """Translates a model into the values of the WCNF's Boolean variables 1, 2, ..."""
        values = []
        for variable, value in enumerate(model, 1):
            low, high = self.formula.range_of(variable)
            values += [value >= bound for bound in range(low + 1, high + 1)]
        return values + [False] * (self.encoding.variables - len(values))

    def _words(self) -> Iterator[list[str]]:
        for weight, literals in self.clauses():
            yield ["h" if weight is HARD else str(weight), *map(str, literals), "0"]


def _literal(signed: int) -> str:
    return f"x{signed}" if signed > 0 else f"~x{-signed}"


def _words_of(line: str) -> list[str]:
    return re.findall(r"[^ \t\r\n]+", COMMENT.sub("", line))
