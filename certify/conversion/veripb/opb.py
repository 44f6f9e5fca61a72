"""A formula with rows or an objective, as pseudo-Boolean constraints in an OPB file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import IO

from certify.conversion.veripb.constraint_map import Fact
from certify.conversion.veripb.integer import Integer, binary
from certify.conversion.veripb.linear import Linear, Term
from certify.conversion.veripb.lines import Lines, negated
from certify.conversion.veripb.opb_file import OpbFile, OtherReading, normal_form, read_as_veripb
from certify.conversion.veripb.subject import Loaded
from certify.conversion.veripb.unary import Unary
from certify.conversion.veripb.vocabulary import Encoding, Vocabulary
from checker.kernel.boxes import Box, Interval, falsifies
from checker.kernel.state import State
from formats.values.formula import Formula
from formats.values.literal import Literal
from formats.values.names import Names
from formats.values.row import Row
from formats.values.weight import HARD, Weight

PLAIN_FORMATS = ("Python", "CNF", "WCNF", "rcnf", "WCSP")


def needs_opb(formula: Formula) -> bool:
    """Whether a proof about the formula needs an OPB file, and not a WCNF."""
    return bool(formula.rows) or any(formula.objective) or formula.format not in PLAIN_FORMATS


class Opb:
    """The encoding of a formula.

    A variable with two values is one Boolean variable. Any other is written in binary, with a
    defined threshold for each literal that the formula has on it. A soft clause of several
    literals gets a relaxation variable, and a soft row an integer for its shortfall.
    """

    format = "opb"

    def __init__(
        self,
        formula: Formula,
        closed: Mapping[int, Interval],
        remarks: Sequence[str] = (),
        names: Mapping[int, str] | None = None,
    ) -> None:
        """`closed` has a finite range for each open one, and `remarks` say where that is from."""
        self.formula = formula
        self.state = State(formula)
        self._closed = closed
        self._remarks = remarks
        self._names = names or {}
        self._lines = Lines(_unused_prefix(self._names) if names is not None else "")
        self._vocabulary = Vocabulary(self._lines, self.state.domains, self._encode)
        self._loaded = Loaded(self._lines, self._vocabulary)
        self._constraints: list[str] = []
        self._cost_terms: list[Term] = []
        self._fixed_cost = 0
        self._relaxed: dict[str, Box] = {}  # The clause of each relaxation variable.
        self._missed: list[tuple[Integer, Row]] = []  # The shortfalls that have their own digits.
        self._define_thresholds()
        for number, entry in enumerate(self.state.inputs, 1):
            self._add_clause(number, entry.box, entry.weight)
        for number, (row, weight, _) in self.state.rows.items():
            self._add_row(number, row, weight)
        maximised, offset = formula.objective
        self._loaded.offset = -offset if maximised else offset
        self._loaded.cost = Linear.of(self._cost_terms, self._fixed_cost)
        self._loaded.constraints = len(self._constraints)

    def load(self) -> Loaded:
        return self._loaded

    def solution(self, model: Sequence[int]) -> list[str]:
        values, literals = dict(enumerate(model, 1)), list[str]()
        for variable, value in values.items():
            encoding = self._vocabulary.encoding(variable)
            if isinstance(encoding, Integer):
                literals += encoding.literals_at(value)
            else:
                is_high = value > encoding.value.constant
                literals += [x if is_high else negated(x) for _, x in encoding.value.terms]
        for flag, box in self._relaxed.items():
            literals.append(flag if falsifies(values, box) else negated(flag))
        for shortfall, row in self._missed:
            literals += shortfall.literals_at(row.shortfall(values))
        return literals

    def write(self, sink: IO[bytes]) -> None:
        lines = [f"* {remark}" for remark in (*self.differences(), *self._legend())]
        if self._loaded.offset is not None:
            constant = self._loaded.cost.constant + self._loaded.offset
            lines.append(f"min: {self._loaded.cost.text}{f'{constant} ' if constant else ''};")
        lines += [f"{constraint} ;" for constraint in self._constraints]
        sink.write("\n".join([*lines, ""]).encode())

    def differences(self) -> Iterator[str]:
        formula = self.formula
        if not formula.is_boolean:
            yield "its integers are written in binary"
        if formula.decimals or formula.objective.maximised:
            factor = f"10^{formula.decimals}" if formula.decimals else "1"
            sign = "-" if formula.objective.maximised else ""
            yield f"its objective is the formula's times {sign}{factor}"
        if formula.top is not HARD:
            bound = formula.cost(formula.top)
            yield f"it leaves out the bound {bound}: what costs so much is infeasible"
        yield from self._remarks

    def _legend(self) -> Iterator[str]:
        for variable in range(1, self.formula.variables + 1):
            if self.formula.range_of(variable) != (0, 1):
                value = self._vocabulary.encoding(variable).value
                digits = "".join(f" + {worth} {digit}" for worth, digit in value.terms)
                yield f"variable {variable} is {value.constant}{digits}"

    def _encode(self, variable: int) -> Encoding:
        low, high = declared = self.formula.range_of(variable)
        name = self._names.get(variable, f"x{variable}")
        if high - low > 1 or variable in self._closed:
            return Integer(self._lines, name, binary(name, *self._closed.get(variable, declared)))
        return Unary(self._lines, declared, lambda bound: name)

    def _define_thresholds(self) -> None:
        """Puts in the file the definition of each threshold that a clause or a row mentions."""
        if self.formula.is_boolean:
            return
        domains = self.state.domains
        boxes = [entry.box for entry in self.state.inputs if entry.weight != 0]
        for entry in self.state.rows.values():
            boxes += [domains.box([x]) for _, x in entry.row.terms if isinstance(x, Literal)]
        for box in boxes:
            for variable, (low, high) in box.items():
                first, last = domains.declared(variable)
                encoding = self._vocabulary.encoding(variable)
                for bound in (low, high + 1) if low <= high else ():
                    if first < bound <= last and isinstance(encoding, Integer):
                        encoding.threshold(bound, lambda text, *_: self._add_text(text))

    def _add_clause(self, number: int, box: Box, weight: Weight) -> None:
        if weight == 0:
            return
        falsifying, marks = self._vocabulary.inside(box)
        terms = [(1, negated(literal)) for literal in falsifying]
        if falsifying == [self._lines.false]:  # a tautology
            fact = Fact("", (), "" if weight is HARD else self._lines.false)
        elif weight is HARD:
            fact = Fact(self._add(Linear(tuple(terms), -1)), marks)
        elif not falsifying:
            self._fixed_cost += weight
            return
        else:
            fact = Fact("", marks, falsifying[0])
            if len(falsifying) > 1:
                flag = f"b{number}"
                fact = Fact(self._add(Linear((*terms, (1, flag)), -1)), marks, flag)
                self._relaxed[flag] = box
            self._cost_terms.append((weight, fact.flag))
        if falsifying:
            self._loaded.facts[number] = fact
        else:
            self._loaded.refutation = fact.clause

    def _add_row(self, number: int, row: Row, weight: Weight) -> None:
        surplus, name, shortfall = self._vocabulary.surplus(row), f"u{number}", None
        if weight is HARD:
            constraint = self._add(surplus)
        elif surplus.largest <= 0:
            # The sum never passes the bound, so the shortfall is linear, as in an objective.
            constraint, shortfall = "", Integer(self._lines, name, surplus.opposite)
        else:
            shortfall = Integer(self._lines, name, binary(name, 0, max(0, -surplus.constant)))
            constraint = self._add(surplus + shortfall.value)
            self._missed.append((shortfall, row))
        if shortfall and weight is not HARD:
            self._cost_terms += [(weight * each, x) for each, x in shortfall.value.terms]
            self._fixed_cost += weight * shortfall.value.constant
        indirect = self._vocabulary.indirect_terms(row)
        self._loaded.facts[number] = Fact(constraint, (), indirect=indirect, shortfall=shortfall)

    def _add(self, surplus: Linear) -> str:
        """Returns the number of the file's constraint that `surplus` is at least 0."""
        return self._add_text(surplus.at_least(0))

    def _add_text(self, constraint: str) -> str:
        self._constraints.append(constraint)
        return str(len(self._constraints))


class OriginalOpb(Opb):
    """The OPB file from which the formula was read, with its own names, order and objective.

    Each of our hard entries is looked up among the constraints that VeriPB reads, and the two
    objectives are compared. Any difference raises OtherReading.
    """

    def __init__(self, formula: Formula) -> None:
        if not formula.is_boolean or formula.top is not HARD or formula.decimals:
            raise OtherReading("VeriPB reads only Boolean variables and whole numbers")
        self._file: OpbFile = read_as_veripb(formula.name)
        numbered = enumerate(self._file.constraints, 1)
        self._numbers = {normal_form(each): str(number) for number, each in numbered}
        names = Names(formula).variables
        every_name = {x: names.get(x, f"x{x}") for x in range(1, formula.variables + 1)}
        super().__init__(formula, {}, (), every_name)
        loaded, stated = self._loaded, self._file.objective
        ours = loaded.cost + Linear((), loaded.offset or 0)
        if normal_form(ours) != normal_form(stated or Linear()):
            raise OtherReading("VeriPB reads another objective from it")
        loaded.offset = None if stated is None else loaded.offset
        # A copy that is written beside the proof has the file's constraints, in the file's order.
        self._constraints = [each.at_least(0) for each in self._file.constraints]
        loaded.constraints = len(self._constraints)

    def _add(self, surplus: Linear) -> str:
        if (number := self._numbers.get(normal_form(surplus))) is None:
            raise OtherReading("VeriPB reads other constraints from it")
        return number


def _unused_prefix(names: Mapping[int, str]) -> str:
    """A run of the letter y with which no name begins."""
    longest = max([len(name) - len(name.lstrip("y")) for name in names.values()], default=0)
    return "y" * (longest + 1)
