"""Learned clauses and defined variables. The caller must ensure that no scope is open."""

from checker.fast.containers import Box, Stack
from checker.fast.domains import Domains
from checker.fast.layout import END, FACETS, INFINITE, LARGEST_VARIABLE, LEARNED, NEGATE, Declined
from checker.fast.lexer import Lexer
from checker.fast.multiset import Multiset
from formats.limits import RANGE_SIZE

# Arrays are indexed by variable, so a huge variable number would waste memory. A defined variable
# may exceed the formula's last by GAP_IN_ALL, plus GAP_FOR_EACH for each earlier definition.
GAP_IN_ALL = 1 << 20
GAP_FOR_EACH = 64


class Definitions:
    def __init__(self, lexer: Lexer, multiset: Multiset, variables: int) -> None:
        self.lexer = lexer
        self.multiset = multiset
        self.domains = multiset.domains
        self.variables = variables
        self.defined = Stack()  # in the order of their definitions
        # Each definition is stored as its number of members, and then for each member the index at
        # which it ends, followed by its facets.
        self.members = Stack()
        self.members.push(0)
        # For each variable, where its definition starts in `members`, or 0 if it has none.
        self.starts = Stack()
        self.counts = Stack()  # For each variable, 1 if a `count` step defined it.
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
        if self.assume_false() and not self.domains.propagate(self.multiset.arena, self.hints, 0):
            raise Declined
        return self.add_learned(number)

    def link(self) -> int:
        number = self.lexer.clause(self.facets)
        self.lexer.expect(b"by")
        variable = self.lexer.variable()
        self.lexer.end_line()
        if not self.is_defined(variable):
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
        self.starts.pad(variable + 1)
        self.starts.items[variable] = start
        self.counts.pad(variable + 1)
        self.counts.items[variable] = 1
        self.domains.declare(variable, 0, count)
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

    def is_count(self, variable: int) -> bool:
        return variable < self.counts.size and self.counts.items[variable] != 0

    def is_defined(self, variable: int) -> bool:
        return variable < self.starts.size and self.starts.items[variable] != 0

    def require_fresh(self, variable: int) -> int:
        largest = min(
            self.variables + GAP_IN_ALL + GAP_FOR_EACH * self.defined.size, LARGEST_VARIABLE
        )
        if not self.variables < variable <= largest or self.is_defined(variable):
            raise Declined
        return 0

    def define(self, variable: int, weight: int, number: int) -> int:
        """Defines `variable` as the number of false clauses among the records in `hints`.

        The caller adds it to `defined`, once the step can no longer be declined.
        """
        self.require_fresh(variable)
        if weight >= INFINITE:
            raise Declined
        count, start = self.hints.size, self.members.size
        self.starts.pad(variable + 1)
        self.starts.items[variable] = start
        self.members.push(count)
        for index in range(count):
            self.multiset.take(self.hints.items[index], weight)
            self.copy_member(self.hints.items[index])
            self.multiset.use_room(1)  # for its unit
        self.domains.declare(variable, 0, count)
        for index in range(count):
            self.clause.size = 0
            self.clause.append(variable, index + 1, count)
            self.multiset.add(self.multiset.total(number, index), self.clause, 0, 1, weight)
        return 0

    def copy_member(self, record: int) -> int:
        start, end = record + FACETS, self.multiset.arena.items[record + END]
        self.domains.enclose(self.clause, self.multiset.arena, start, end)
        self.multiset.use_room(self.clause.size)
        self.members.push(self.members.size + 1 + end - start)
        for place in range(start, end):
            self.members.push(self.multiset.arena.items[place])
        return 0

    def boxes_of(self, variable: int) -> list[dict[int, tuple[int, int]]]:
        boxes = []
        place = self.starts.items[variable] + 1
        for _ in range(self.members.items[place - 1]):
            boxes.append(self.domains.box_of(self.members, place + 1, self.members.items[place]))
            place = self.members.items[place]
        return boxes
