"""Learned clauses and defined variables. The caller must ensure that no scope is open."""

from checker.fast.containers import Box, Stack
from checker.fast.domains import Domains
from checker.fast.layout import END, FACETS, INFINITE, LARGEST_VARIABLE, LEARNED, NEGATE, Declined
from checker.fast.propagation import Propagation
from checker.fast.rows import Rows
from formats.limits import RANGE_SIZE, UNBOUNDED
from formats.values.row import Row

# Arrays are indexed by variable, so a huge variable number would waste memory. A defined variable
# may exceed the formula's last by GAP_IN_ALL, plus GAP_FOR_EACH for each earlier definition.
GAP_IN_ALL = 1 << 20
GAP_FOR_EACH = 64
# The kinds of defined variable. One of `relax` is a sum.
SUM = 1
COUNT = 2
SHORTFALL = 3


class Definitions:
    def __init__(self, rows: Rows, propagation: Propagation, variables: int) -> None:
        self.rows = rows
        self.lexer = self.rows.lexer
        self.multiset = self.rows.multiset
        self.domains = self.rows.domains
        self.propagation = propagation
        self.variables = variables
        self.defined = Stack()  # in the order of their definitions
        # Each definition is stored as its number of members, and then for each member the index at
        # which it ends, followed by its facets. A shortfall has one member, which is its row.
        self.members = Stack()
        self.starts = Stack()  # For each variable, where its definition starts in `members`.
        self.kinds = Stack()  # For each variable, its kind, or 0 if it is not defined.
        self.hints = Stack()
        self.facets = Stack()
        self.clause = Box()
        self.assumed = Box()
        self.false_members = self.open_members = 0  # what `count_members` found

    def learn(self) -> int:
        number = self.lexer.clause(self.facets)
        self.hints.size = 0
        if self.lexer.takes(b"by"):
            self.lexer.only_numbers(self.hints)
        self.lexer.end_line()
        self.multiset.cite_all_hard(self.hints)
        if self.assume_false() and not self.propagation.propagate(self.hints, 0):
            raise Declined
        return self.add_learned(number)

    def link(self) -> int:
        number = self.lexer.clause(self.facets)
        self.lexer.expect(b"by")
        variable = self.lexer.variable()
        self.lexer.end_line()
        if self.kind(variable) != SUM and self.kind(variable) != COUNT:
            raise Declined
        if self.assume_false():
            self.count_members(self.domains, variable)
            least = max(self.false_members, self.domains.low(variable))
            if least <= min(self.false_members + self.open_members, self.domains.high(variable)):
                raise Declined
        return self.add_learned(number)

    def assume_false(self) -> bool:
        """Cuts the domains down to the clause in `facets`. False if it is a tautology."""
        self.domains.enclose(self.clause, self.facets, 0, self.facets.size)
        self.assumed.copy(self.clause)
        if not self.domains.reduce(self.assumed):
            return False
        self.domains.narrow(self.assumed)
        return True

    def add_learned(self, number: int) -> int:
        self.domains.undo(0)
        return self.multiset.add(number, self.clause, 0, self.clause.size, LEARNED)

    def count_members(self, domains: Domains, variable: int) -> int:
        """Counts the variable's members that are false, and those that are undecided."""
        self.false_members = self.open_members = 0
        place = self.starts.items[variable] + 1
        for _ in range(self.members.items[place - 1]):
            end = self.members.items[place]
            if domains.falsify(self.members, place + 1, end):
                self.false_members += 1
            elif not domains.satisfy(self.members, place + 1, end):
                self.open_members += 1
            place = end
        return 0

    def delete(self) -> int:
        self.lexer.only_numbers(self.hints)
        self.lexer.end_line()
        for index in range(self.hints.size):
            record = self.multiset.cite(self.hints.items[index])
            if self.multiset.weight(record) != LEARNED:
                raise Declined
            self.multiset.set_weight(record, 0)
        return 0

    def relax(self) -> int:
        variable, record = self.lexer.variable(), self.multiset.cite(self.lexer.number())
        number = self.lexer.new_number()
        self.hints.size = 0
        self.hints.push(record)
        self.define(variable, self.multiset.weight(record), number)
        end = self.multiset.arena.items[record + END]
        self.domains.enclose(self.clause, self.multiset.arena, record + FACETS, end)
        self.clause.append(variable, 0, 0)
        self.add_learned(number + 1)
        return self.defined.push(variable)

    def sum(self) -> int:
        variable, weight = self.lexer.variable(), self.lexer.weight()
        self.hints.size = 0
        while self.hints.size == 0 or self.lexer.at_digit():
            self.cite_span()
        self.define(variable, weight, self.lexer.new_number())
        return self.defined.push(variable)

    def cite_span(self) -> int:
        first = self.lexer.digits()
        last = self.lexer.span_end(first)
        self.lexer.end_token()
        if last - first >= RANGE_SIZE - self.hints.size:
            raise Declined
        for number in range(first, last + 1):
            self.hints.push(self.multiset.cite(number))
        return 0

    def count(self) -> int:
        variable, start, count = self.lexer.variable(), self.members.size, 0
        self.require_fresh(variable)
        self.members.push(0)
        while count == 0 or not self.lexer.at_line_end():
            self.read_member()
            count += 1
            if self.clause.size != 1 or count > RANGE_SIZE:
                raise Declined
            place = self.members.size
            self.members.push(0)
            self.domains.write(self.members, self.clause, 0, 1)
            self.members.items[place] = self.members.size
        self.members.items[start] = count
        self.declare(variable, COUNT, start, count)
        return self.defined.push(variable)

    def read_member(self) -> int:
        """Reads one member of a `count`, and leaves its box in `clause`."""
        self.clause.size = 0
        if not self.lexer.takes_symbol(ord("(")):
            return self.domains.cut(self.clause, self.lexer.literal() ^ NEGATE)
        self.lexer.skip_blanks()
        while self.lexer.at_literal():
            self.domains.cut(self.clause, self.lexer.literal() ^ NEGATE)
        return self.lexer.closing(ord(")"))

    def unfold(self) -> int:
        variable, record = self.lexer.variable(), self.multiset.cite(self.lexer.number())
        self.lexer.expect(b"units")
        count, weight = self.lexer.number(), self.multiset.weight(record)
        number = self.lexer.new_number()
        self.require_fresh(variable)
        if not self.multiset.is_row(record) or weight >= INFINITE or count > RANGE_SIZE:
            raise Declined
        row = self.rows.row_at(record)
        self.multiset.use_room(len(row.terms))
        self.multiset.set_weight(record, 0)
        self.declare(variable, SHORTFALL, self.members.size, UNBOUNDED)
        self.members.push(1)
        self.copy_member(record)
        self.add_row(number, Row((*row.terms, (1, variable)), row.bound), LEARNED)
        self.add_row(self.multiset.total(number, 1), Row(((-1, variable),), -count), weight)
        for index in range(count):
            self.multiset.use_room(1)
            self.add_unit(self.multiset.total(number, 2 + index), variable, index, weight)
        return self.defined.push(variable)

    def add_row(self, number: int, row: Row, weight: int) -> int:
        self.rows.load(row)
        self.multiset.require_unused(number)
        return self.multiset.add_row(number, self.rows.words, weight)

    def kind(self, variable: int) -> int:
        return self.kinds.items[variable] if variable < self.kinds.size else 0

    def is_count(self, variable: int) -> bool:
        return self.kind(variable) == COUNT

    def declare(self, variable: int, kind: int, start: int, high: int) -> int:
        self.starts.pad(variable + 1)
        self.starts.items[variable] = start
        self.kinds.pad(variable + 1)
        self.kinds.items[variable] = kind
        return self.domains.declare(variable, 0, high)

    def require_fresh(self, variable: int) -> int:
        largest = min(
            self.variables + GAP_IN_ALL + GAP_FOR_EACH * self.defined.size, LARGEST_VARIABLE
        )
        if not self.variables < variable <= largest or self.kind(variable):
            raise Declined
        return 0

    def define(self, variable: int, weight: int, number: int) -> int:
        """Defines `variable` as the number of false clauses among the records in `hints`.

        The caller adds it to `defined`, once the step can no longer be declined.
        """
        self.require_fresh(variable)
        if weight >= INFINITE:
            raise Declined
        count, arena = self.hints.size, self.multiset.arena
        self.declare(variable, SUM, self.members.size, count)
        self.members.push(count)
        for index in range(count):
            record = self.hints.items[index]
            if self.multiset.is_row(record):
                raise Declined
            self.multiset.take(record, weight)
            self.domains.enclose(self.clause, arena, record + FACETS, arena.items[record + END])
            self.multiset.use_room(self.clause.size)
            self.multiset.use_room(1)  # for its unit
            self.copy_member(record)
        for index in range(count):
            self.add_unit(self.multiset.total(number, index), variable, index, weight)
        return 0

    def add_unit(self, number: int, variable: int, most: int, weight: int) -> int:
        """Adds the soft clause `variable <= most`."""
        self.clause.size = 0
        self.clause.append(variable, most + 1, self.domains.high(variable))
        return self.multiset.add(number, self.clause, 0, 1, weight)

    def copy_member(self, record: int) -> int:
        start, end = record + FACETS, self.multiset.arena.items[record + END]
        self.members.push(self.members.size + 1 + end - start)
        return self.members.extend(self.multiset.arena, start, end)

    def value_at(self, point: Domains, variable: int) -> int:
        """A defined variable's value, where the domains of the earlier ones are single values."""
        if self.kind(variable) != SHORTFALL:
            self.count_members(point, variable)
            return self.false_members
        place = self.starts.items[variable] + 1
        return self.rows.shortfall(point, self.members, place + 1, self.members.items[place])

    def row_of(self, variable: int) -> Row | None:
        """The row whose shortfall the defined variable is, if it is one."""
        if self.kind(variable) != SHORTFALL:
            return None
        place = self.starts.items[variable] + 1
        return self.rows.as_row(self.members, place + 1, self.members.items[place])

    def boxes_of(self, variable: int) -> list[dict[int, tuple[int, int]]]:
        boxes = []
        place = self.starts.items[variable] + 1
        for _ in range(self.members.items[place - 1]):
            boxes.append(self.domains.box_of(self.members, place + 1, self.members.items[place]))
            place = self.members.items[place]
        return boxes
