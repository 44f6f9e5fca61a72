# cython: boundscheck=False, cdivision=True
"""Writes the lines of a certificate. docs/certificate.md says what each one means.

No other module of the engines knows how a step is spelled, or which version of the format has it.
To add a step, give it a method here and a line in writer.pxd. The method does nothing unless
`enabled`, and calls `_require` before it writes if the step is newer than version 1.

A literal is one machine integer, and `-literal` is its negation. Boolean literals are as in DIMACS,
and `StepWriter.at_least` makes the others. A `Weight` may be of any size. The weights of `chain`
and `core` are machine integers, with HARD_WEIGHT for hard, so that a search makes no Python object.
"""

from array import array
from collections.abc import Iterable, Sequence

from certify.engines.common.arrays import ints
from certify.engines.common.constants import END_LEMMA, HARD_WEIGHT, LEMMA
from certify.engines.common.sink import Sink
from certify.engines.common.text import TextBuffer
from certify.engines.common.vector import Vector
from formats.values.weight import HARD, Weight

# The literal x >= k has x in its low 31 bits, and k - 1 in two's complement in the next 32.
VARIABLE_MASK = (1 << 31) - 1
BOUND_MASK = (1 << 32) - 1
BIT_CHARACTERS = bytes.maketrans(b"\x00\x01", b"01")


def values_text(values: Sequence[int], boolean: bool) -> bytes:
    """A model as one string of bits, or as integers with spaces between them."""
    if boolean:
        return bytes(iter(values)).translate(BIT_CHARACTERS)
    return " ".join(map(str, values)).encode()


class SoftTerms:
    """The terms for soft clauses that many `weigh` steps share. They are spelled only once.

    The clauses in `spans` count with their whole weight. `multipliers` pairs a clause's number
    with its multiplier.
    """

    def __init__(
        self, spans: Iterable[range] = (), multipliers: Iterable[tuple[int, int]] = ()
    ) -> None:
        words = [
            f" {span.start}..{span.stop - 1}" if len(span) > 1 else f" {span.start}"
            for span in spans
        ]
        words += [f" {number}*{multiplier}" for number, multiplier in multipliers]
        self._text = "".join(words).encode()


class StepWriter:
    """Writes a certificate's lines to a sink, with one method for each kind of line.

    With no sink, `enabled` is false and nothing is written. `version` is the lowest version of the
    format that has all the steps written so far.
    """

    def __init__(self, sink: Sink | None) -> None:
        self.enabled = sink is not None
        self.names = ints(1)
        self.version = 1
        self._text = TextBuffer(sink)
        self._named = 0
        # For each step that raised the version: its offset, and the version before it.
        self._upgrades: list[tuple[int, int]] = []

    def rename(self, names: "array[int]") -> None:
        """Writes variable v as `names[v]` from now on.

        Variables past the end of `names` are numbered consecutively after its last entry.
        """
        self.names, self._named = names, len(names) - 1

    def name_of(self, variable: int) -> int:
        """The number under which this variable is written."""
        return self._name(variable)

    def size(self) -> int:
        """The number of bytes written, whether or not they have reached the sink."""
        return self._text.size()

    def flush(self) -> int:
        return self._text.flush()

    def rewind(self, size: int) -> None:
        """Takes back everything that was written since `size()` gave this value."""
        self._text.rewind(size)
        while self._upgrades and self._upgrades[len(self._upgrades) - 1][0] >= size:
            self.version = self._upgrades.pop()[1]

    def splice(self, steps: bytes, version: int) -> int:
        """Copies in steps from another writer, whose `version` comes with them."""
        if self.enabled and steps:
            self._require(version)
            self._text.put(steps)
        return 0

    def at_least(self, variable: int, bound: int) -> int:
        """Gives the literal `variable >= bound`, and writes nothing."""
        shifted = bound
        return ((shifted - 1) & BOUND_MASK) << 31 | variable

    # The lines around the steps

    def header(self, version: int) -> None:
        if self.enabled:
            self._text.put(b"maxcert")
            self._text.number(ord(" "), version)
            self._end()

    def model(self, values: Sequence[int], boolean: bool) -> None:
        if self.enabled:
            self._text.put(b"model bits " if boolean else b"model values ")
            self._text.put(values_text(values, boolean))
            self._end()

    def conclude_optimum(self, cost: Weight) -> None:
        if self.enabled:
            self._text.put(b"conclude optimum")
            self._integer(ord(" "), cost)
            self._end()

    def conclude_unsatisfiable(self) -> None:
        if self.enabled:
            self._text.put(b"conclude unsatisfiable")
            self._end()

    def conclude_bounds(self, lower: Weight, upper: Weight) -> None:
        """`upper` is HARD where there is no model."""
        if self.enabled:
            self._text.put(b"conclude bounds")
            self._integer(ord(" "), lower)
            if upper is HARD:
                self._text.put(b" inf")
            else:
                self._integer(ord(" "), upper)
            self._end()

    # Resolution

    def resolve(self, pivot: int, weight: Weight, clauses: Vector) -> int:
        """`clauses` holds the two premises and then the conclusions.

        Each clause is its number, its literals, and a 0.
        """
        if self.enabled:
            self._text.put(b"resolve")
            self._variable(pivot)
            self._weight(weight)
            place = self._next_clause(clauses, 0)
            place = self._next_clause(clauses, place)
            self._text.put(b" =>")
            while place < clauses.size:
                place = self._next_clause(clauses, place)
            self._end()
        return 0

    def chain(self, weight: int, premises: Vector, number: int) -> int:
        if self.enabled:
            self._text.put(b"chain")
            self._machine_weight(weight)
            self._numbers(premises)
            self._end_with_result(number)
        return 0

    def merge(self, source: int, target: int) -> int:
        if self.enabled:
            self._text.put(b"merge")
            self._text.number(ord(" "), source)
            self._text.put(b" into")
            self._text.number(ord(" "), target)
            self._end()
        return 0

    # Bounds and scopes

    def top(self, bound: int) -> None:
        if self.enabled:
            self._text.put(b"top")
            self._integer(ord(" "), bound)
            self._end()

    def harden(self, number: int) -> int:
        if self.enabled:
            self._text.put(b"harden")
            self._text.number(ord(" "), number)
            self._end()
        return 0

    def absorb(self, number: int, subclause: int) -> int:
        if self.enabled:
            self._text.put(b"absorb")
            self._text.number(ord(" "), number)
            self._text.put(b" by")
            self._text.number(ord(" "), subclause)
            self._end()
        return 0

    def assume(self, literals: Vector | None = None) -> int:
        if self.enabled:
            self._text.put(b"assume")
            if literals is not None:
                self._literals(literals)
            self._end()
        return 0

    def fix(self, hints: Vector) -> int:
        """Writes nothing if there are no hints."""
        if self.enabled and hints.size:
            self._text.put(b"fix")
            self._numbers(hints)
            self._end()
        return 0

    def core(self, weight: int, hints: Vector) -> int:
        """A lemma among the hints is LEMMA, its literal, its own hints, and END_LEMMA."""
        if self.enabled:
            self._text.put(b"core")
            self._machine_weight(weight)
            place = 0
            while place < hints.size:
                hint = hints.items[place]
                if hint == LEMMA:
                    place += 1
                    self._text.symbol(ord(" "))
                    self._literal(ord("["), hints.items[place])
                    self._text.symbol(ord(":"))
                elif hint == END_LEMMA:
                    self._text.symbol(ord("]"))
                else:
                    self._text.number(ord(" "), hint)
                place += 1
            self._end()
        return 0

    def close(self, number: int) -> int:
        if self.enabled:
            self._text.put(b"close")
            self._end_with_result(number)
        return 0

    # Definitions

    def learn(self, number: int, literals: Vector, hints: Vector) -> int:
        if self.enabled:
            self._text.put(b"learn")
            self._clause(number, literals, 0, literals.size)
            if hints.size:
                self._text.put(b" by")
                self._numbers(hints)
            self._end()
        return 0

    def delete(self, numbers: Vector) -> int:
        """Writes nothing if there are no numbers."""
        if self.enabled and numbers.size:
            self._text.put(b"delete")
            self._numbers(numbers)
            self._end()
        return 0

    def sum(self, variable: int, weight: int, members: Iterable[range], number: int) -> int:
        if self.enabled:
            self._text.put(b"sum")
            self._variable(variable)
            self._weight(weight)
            for span in members:
                self._text.number(ord(" "), span.start)
                if len(span) > 1:
                    self._text.symbol(ord("."))
                    self._text.number(ord("."), span.stop - 1)
            self._end_with_result(number)
        return 0

    def relax(self, variable: int, premise: int, number: int) -> int:
        if self.enabled:
            self._text.put(b"relax")
            self._variable(variable)
            self._text.number(ord(" "), premise)
            self._end_with_result(number)
        return 0

    def link(self, number: int, literals: Vector, variable: int) -> int:
        if self.enabled:
            self._text.put(b"link")
            self._clause(number, literals, 0, literals.size)
            self._text.put(b" by")
            self._variable(variable)
            self._end()
        return 0

    # Linear bounds

    def count(self, variable: int, members: Vector) -> int:
        """Each member is one literal."""
        if self.enabled:
            self._require(2)
            self._text.put(b"count")
            self._variable(variable)
            self._literals(members)
            self._end()
        return 0

    def weigh(
        self,
        denominator: int,
        softs: SoftTerms | None,
        terms: Iterable[Sequence[int]],
        literals: Vector | None = None,
    ) -> int:
        """A term is a clause's number or a count's negated variable, and then its multiplier."""
        if self.enabled:
            self._require(2)
            self._text.put(b"weigh")
            self._integer(ord(" "), denominator)
            if softs is not None:
                self._text.put(softs._text)
            for name, multiplier in terms:
                if name < 0:
                    self._variable(-name)
                else:
                    self._text.number(ord(" "), name)
                self._integer(ord("*"), multiplier)
            if literals is not None and literals.size:
                self._text.put(b" =>")
                self._literals(literals)
            self._end()
        return 0

    # Rows

    def assume_row(self, number: int, terms: Iterable[Sequence[int]], bound: int) -> None:
        """A term is a coefficient, a variable and a literal, of which one of the last two is 0."""
        if self.enabled:
            self._require(3)
            self._text.put(b"assume")
            self._text.number(ord(" "), number)
            separator = ord("{")
            for coefficient, variable, literal in terms:
                self._integer(separator, coefficient)
                if variable:
                    self._text.number(ord("x"), self._name(variable))
                else:
                    self._literal(ord("["), literal)
                    self._text.symbol(ord("]"))
                separator = ord(" ")
            self._text.symbol(separator)
            self._text.put(b">=")
            self._integer(ord(" "), bound)
            self._text.symbol(ord("}"))
            self._end()

    def unfold(self, variable: int, premise: int, units: int, number: int) -> None:
        if self.enabled:
            self._require(3)
            self._text.put(b"unfold")
            self._variable(variable)
            self._text.number(ord(" "), premise)
            self._text.put(b" units")
            self._text.number(ord(" "), units)
            self._end_with_result(number)

    # The pieces of a line. Each starts with a space, or with the `prefix` character if it has one.

    def _require(self, version: int) -> int:
        if version > self.version:
            self._upgrades.append((self._text.size(), self.version))
            self.version = version
        return 0

    def _end(self) -> int:
        return self._text.symbol(ord("\n"))

    def _end_with_result(self, number: int) -> int:
        self._text.put(b" =>")
        self._text.number(ord(" "), number)
        return self._end()

    def _integer(self, prefix: int, value: Weight) -> int:
        """Writes an integer of any size and either sign."""
        if value is HARD:
            raise ValueError("a certificate needs a finite number here")
        if -(1 << 62) < value < 1 << 62:
            return self._text.number(prefix, value)
        self._text.symbol(prefix)
        return self._text.put(str(value).encode())

    def _weight(self, weight: Weight) -> int:
        if weight is HARD:
            return self._text.put(b" h")
        self._text.symbol(ord(" "))
        return self._integer(ord("w"), weight)

    def _machine_weight(self, weight: int) -> int:
        if weight == HARD_WEIGHT:
            return self._text.put(b" h")
        self._text.symbol(ord(" "))
        return self._text.number(ord("w"), weight)

    def _name(self, variable: int) -> int:
        listed = min(variable, self._named)
        return self.names[listed] + variable - listed

    def _variable(self, variable: int) -> int:
        self._text.symbol(ord(" "))
        return self._text.number(ord("x"), self._name(variable))

    def _literal(self, prefix: int, literal: int) -> int:
        if abs(literal) > VARIABLE_MASK:
            return self._comparison(prefix, literal)
        return self._text.number(
            prefix, self._name(literal) if literal > 0 else -self._name(-literal)
        )

    def _comparison(self, prefix: int, literal: int) -> int:
        """Writes a literal that has no short form, as x>=k or as x<=k-1."""
        shifted = abs(literal) >> 31
        if shifted > BOUND_MASK >> 1:
            shifted -= BOUND_MASK + 1
        self._text.number(prefix, self._name(abs(literal) & VARIABLE_MASK))
        self._text.symbol(ord(">") if literal > 0 else ord("<"))
        return self._text.number(ord("="), shifted + 1 if literal > 0 else shifted)

    def _numbers(self, numbers: Vector) -> int:
        for place in range(numbers.size):
            self._text.number(ord(" "), numbers.items[place])
        return 0

    def _literals(self, literals: Vector) -> int:
        for place in range(literals.size):
            self._literal(ord(" "), literals.items[place])
        return 0

    def _clause(self, number: int, literals: Vector, start: int, end: int) -> int:
        self._text.number(ord(" "), number)
        if start == end:
            return self._text.put(b"()")
        self._literal(ord("("), literals.items[start])
        for place in range(start + 1, end):
            self._literal(ord(" "), literals.items[place])
        return self._text.symbol(ord(")"))

    def _next_clause(self, clauses: Vector, start: int) -> int:
        """Writes the clause whose number is at `start`, and gives the place after its 0."""
        end = start + 1
        while clauses.items[end]:
            end += 1
        self._clause(clauses.items[start], clauses, start + 1, end)
        return end + 1
