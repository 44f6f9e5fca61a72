"""Reads toulbar2's WCSP format: tables, shared ones included, and all-different."""

from collections.abc import Iterable, Iterator
from itertools import chain, combinations

from formats import limits
from formats.errors import FormatError, excerpt
from formats.formulas.tables import Node, Table
from formats.formulas.tuples import Tuples
from formats.formulas.wcsp_words import Words
from formats.io.files import Source
from formats.quick_typing import TypeAlias
from formats.values.clause_store import ClauseStore
from formats.values.formula import Formula
from formats.values.numerals import (
    check_range,
    check_variable,
    decimal_parts,
    parse_integer,
    parse_weight,
)
from formats.values.weight import HARD

ScopedTable: TypeAlias = tuple[list[int], Table]
# The ways in which each kind of all-different can count its violations. Where one violation
# reaches the bound they all mean the same. `alldiff` is always hard, and has no measure.
ALL_DIFFERENT = {
    b"salldiff": (b"var", b"dec", b"decbi"),
    b"salldiffdp": (b"var",),
    b"salldiffkp": (b"hard", b"hardeq", b"hardge"),
    b"walldiff": (b"hard", b"var", b"lin", b"quad"),
    b"walldifferent": (b"hard", b"var", b"lin", b"quad"),
}
BY_PAIRS = (b"dec", b"decbi")


def read_wcsp(source: Source, blocks: Iterator[tuple[int, bytes]]) -> Formula:
    """The first of `blocks` begins with the header."""
    words = Words(blocks, source.pulse)
    try:
        return _Reader(source, words).read()
    except ValueError as error:
        raise FormatError(source.name, words.line, str(error)) from None


class _Reader:
    def __init__(self, source: Source, words: Words) -> None:
        self.name = source.name
        self.pulse = source.pulse
        self.words = words
        self.variables = words.integer("the number of variables")
        check_variable(max(self.variables, 1))
        self.largest_size = words.integer("the largest domain size")
        self.promised_functions = words.integer("the number of cost functions")
        words.top = parse_weight(words.take("the upper bound"), "bound")
        self.header_line = words.line
        self.function_line = 0  # where the present cost function begins
        self.sizes: list[int] = []
        self.shared: list[Table] = []
        self.functions: list[Iterable[ScopedTable]] = []
        self.literals = 0
        self.surplus = 0  # the literals that are out of proportion to their tables
        self.misaligned_line = 0  # where a cost function first began in the middle of a line

    def read(self) -> Formula:
        ranges = {}
        for variable in range(1, self.variables + 1):
            self.sizes.append(self.read_size())
            ranges[variable] = 0, self.sizes[-1] - 1
        while self.words.has_more:
            self.function_line = self.words.tokens.line
            if self.function_line == self.words.line:
                self.misaligned_line = self.misaligned_line or self.words.line
            self.functions.append(self.read_function())
        warnings = [f"{self.name}:{self.header_line}: {text}" for text in self.check_header()]
        store = ClauseStore(self.pulse)
        for scope, table in chain.from_iterable(self.functions):
            table.expand(scope, store)
        fields = store.finish(
            self.words.top,
            variables=self.variables,
            ranges=ranges,
            name=self.name,
            format="WCSP",
            warnings=tuple(warnings),
        )
        return Formula(**fields)

    def check_header(self) -> Iterator[str]:
        if max(self.sizes, default=0) > self.largest_size:
            yield (
                f"the header says at most {self.largest_size} values,"
                f" but a domain has {max(self.sizes)}"
            )
        found, promised = len(self.functions), self.promised_functions
        text = f"the header says {promised} cost functions, but there are {found}"
        if found != promised and self.misaligned_line:
            cause = f"{text}, and one begins inside this line: a count above it is wrong"
            raise FormatError(self.name, self.misaligned_line, cause)
        if found > promised:
            yield (
                f"{text}: all of them are read, but toulbar2 stops at the header's count,"
                " so the two readings differ"
            )
        elif found < promised:
            yield f"{text}: check that the file is whole"

    def read_size(self) -> int:
        size = self.words.integer("a domain size")
        if size < 0:
            raise ValueError(f"the domain size {size} marks an interval variable: not supported")
        check_range(0, size - 1)
        return size

    def read_function(self) -> Iterable[ScopedTable]:
        words = self.words
        arity = words.integer("the arity of a cost function")
        if abs(arity) > self.variables:
            raise ValueError(f"the arity {abs(arity)} is more than the number of variables")
        scope = [words.index("a variable", self.variables) + 1 for _ in range(abs(arity))]
        sizes = [self.sizes[variable - 1] for variable in scope]
        word = words.take("a default cost")
        if word == b"-1" and words.has_more and decimal_parts(words.upcoming()) is None:
            if arity < 0:
                raise ValueError("only a table can be shared, so this arity cannot be negative")
            return self.read_global(scope, sizes)
        default = words.leaf(word)
        count = words.integer("the number of tuples")
        if count < 0 and arity < 0:
            raise ValueError("a cost function cannot both reuse a shared table and define one")
        if count > limits.TABLE_CLAUSES:
            raise ValueError(f"the table has more tuples than the limit of {limits.TABLE_CLAUSES}")
        if count < 0:
            table = self.reuse(-count, sizes, default)
        else:
            table = Table(sizes, default, words.tuples(sizes, count), self.pulse)
        if arity < 0:
            self.shared.append(table)
        self.count_expansion(
            table.root.clauses, table.root.literals, len(scope), table.distinct_tuples
        )
        return [(scope, table)]

    def read_global(self, scope: list[int], sizes: list[int]) -> Iterable[ScopedTable]:
        name = self.words.take("a name")
        if name == b"alldiff":
            clash, excepted = self.words.leaf_of((HARD, 0)), self.read_excepted_values()
        elif name in ALL_DIFFERENT:
            clash, excepted = self.read_clash(name), set()
        else:
            raise ValueError(
                f"the global or intensional cost function {excerpt(name)} is not"
                " supported: only tables and all-different are"
            )
        # Each pair has a clause for each common value, of at most four literals.
        clauses = sum(larger * size for larger, size in enumerate(sorted(sizes, reverse=True)))
        self.count_expansion(clauses, 4 * clauses, len(scope), 0)
        return self.pairs(scope, clash, excepted)

    def read_excepted_values(self) -> set[int]:
        """The values that an `alldiff` lets variables share. Like toulbar2, it reads one line.

        That line is `COUNT VALUE...`, and then perhaps `COUNT` pairs of a value and a delta cost.
        """
        words, fields = self.words, []
        line = words.line
        while words.has_more and words.tokens.line == line:
            fields.append(words.take("a parameter"))
        numbers = [parse_integer(field, "a parameter of `alldiff`") for field in fields]
        if not numbers or not 0 <= numbers[0] < len(numbers):
            raise ValueError(
                "`alldiff` needs the count of its excepted values, and then those, on its own line"
            )
        excepted, deltas = numbers[1 : numbers[0] + 1], numbers[numbers[0] + 1 :]
        if deltas and len(deltas) != 1 + 2 * deltas[0]:
            raise ValueError(
                "the line of an `alldiff` must end with as many delta costs as it counts"
            )
        if any(deltas[2::2]):
            raise ValueError(
                "an `alldiff` with delta costs is not supported: toulbar2 adds them as it"
                " propagates, so save the problem before it is solved or preprocessed"
            )
        return set(excepted)

    def read_clash(self, name: bytes) -> Node:
        """What it costs if two variables of an all-different have the same value."""
        measure = self.words.take("the measure of an all-different")
        if measure not in ALL_DIFFERENT[name]:
            raise ValueError(f"{excerpt(name)} has no measure {excerpt(measure)}")
        clash = self.words.cost("the cost of an all-different")
        if clash.cost[0] is not HARD and measure not in BY_PAIRS:
            raise ValueError(
                f"the soft cost function {excerpt(name)} is not supported with {excerpt(measure)}:"
                " an all-different must be hard, or `dec`, to be a set of binary tables"
            )
        return clash

    def pairs(self, scope: list[int], clash: Node, excepted: set[int]) -> Iterator[ScopedTable]:
        tables: dict[tuple[int, ...], Table] = {}
        for pair in combinations(scope, 2):
            sizes = tuple([self.sizes[variable - 1] for variable in pair])
            if sizes not in tables:
                tuples = Tuples(2, self.pulse)
                for value in range(min(sizes)):
                    if value not in excepted:
                        tuples.add(value)
                        tuples.add(value)
                        tuples.end_tuple(clash, 0)
                tuples.sort()
                tables[sizes] = Table(list(sizes), self.words.leaf_of((0, 0)), tuples, self.pulse)
            self.pulse()
            yield list(pair), tables[sizes]

    def reuse(self, number: int, sizes: list[int], default: Node) -> Table:
        if number > len(self.shared):
            raise ValueError(f"there is no shared table {number}: {len(self.shared)} come before")
        table = self.shared[number - 1]
        if table.sizes != sizes:
            raise ValueError(f"shared table {number} has another arity or other domain sizes")
        # The format asks for equal defaults, but real files put the table's number here. Up to
        # arity 3 toulbar2 then keeps the shared default. Beyond, it takes the one written here.
        if len(sizes) > 3 and default is not table.default:
            raise ValueError(f"the default cost is not that of shared table {number}: make it so")
        return table

    def count_expansion(self, clauses: int, literals: int, arity: int, tuples: int) -> None:
        self.literals += literals
        self.surplus += max(0, literals - limits.TABLE_GROWTH * arity * (tuples + 1))
        if clauses > limits.TABLE_CLAUSES:
            cause = f"the table expands to more clauses than the limit of {limits.TABLE_CLAUSES}"
        elif self.literals > limits.TABLE_LITERALS:
            cause = f"the tables expand to more literals than the limit of {limits.TABLE_LITERALS}"
        elif self.surplus > limits.TABLE_SURPLUS:
            cause = (
                f"the cost functions are too wide: beyond {limits.TABLE_GROWTH} literals for each"
                f" value they list, they expand to more than the limit of {limits.TABLE_SURPLUS}"
            )
        else:
            return
        raise FormatError(self.name, self.function_line, cause)
