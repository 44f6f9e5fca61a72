"""The steps `resolve`, `chain`, `merge` and `split`. Each starts after its keyword."""

from checker.fast.containers import Box, Stack
from checker.fast.layout import INFINITE, NEGATE, Declined
from checker.fast.lexer import Lexer
from checker.fast.multiset import Multiset
from formats.limits import PREMISE_ROOM


class Resolution:
    def __init__(self, lexer: Lexer, multiset: Multiset) -> None:
        self.lexer = lexer
        self.multiset = multiset
        self.domains = multiset.domains
        self.numbers = Stack()
        self.facets = Stack()
        self.first = Box()
        self.second = Box()
        self.inside = Box()
        self.written = Box()
        # Where conclusions go: `resolve` writes them out, and the other steps only number them.
        self.written_out = False
        self.absorbed = False
        self.weight = 0
        # The number of the next conclusion, or -1 when no written one is left.
        self.number = 0

    def resolve(self) -> int:
        pivot, self.weight = self.lexer.variable(), self.lexer.weight()
        first_hard, second_hard = self.take_written(self.first), self.take_written(self.second)
        self.lexer.expect(b"=>")
        self.read_conclusion()
        self.written_out, self.absorbed = True, False
        self.inside.copy(self.first)
        if self.join(self.inside, self.second, pivot):
            self.give(self.inside)
        self.absorbed = first_hard or second_hard
        self.inside.copy(self.first)
        self.inside.intersect(self.second)
        if self.domains.reduce(self.inside):
            self.give(self.inside)
        self.absorbed = first_hard
        self.extend(self.first, self.second, pivot)
        self.absorbed = second_hard
        self.extend(self.second, self.first, pivot)
        if self.number >= 0:
            raise Declined
        return self.lexer.end_line()

    def take_written(self, box: Box) -> bool:
        """Reads a written premise into `box` and takes from it. True if it is hard."""
        record = self.multiset.read(self.inside, self.read_written(box))
        if not box.equals(self.inside):
            raise Declined
        self.multiset.take(record, self.weight)
        return self.multiset.weight(record) >= INFINITE

    def read_written(self, box: Box) -> int:
        number = self.lexer.clause(self.facets)
        self.domains.enclose(box, self.facets, 0, self.facets.size)
        if not self.domains.reduce(box):
            raise Declined
        return number

    def read_conclusion(self) -> int:
        self.number = self.read_written(self.written) if self.lexer.at_digit() else -1
        return 0

    def give(self, conclusion: Box) -> int:
        """Adds a conclusion. In `resolve` it must match the next written one, or be absorbed."""
        if not self.written_out:
            if self.number >= INFINITE:
                raise Declined
            self.multiset.use_room(conclusion.size)
            self.multiset.add(self.number, conclusion, 0, conclusion.size, self.weight)
            self.number += 1
        elif self.number >= 0 and conclusion.equals(self.written):
            self.multiset.add(self.number, conclusion, 0, conclusion.size, self.weight)
            self.read_conclusion()
        elif not self.absorbed:
            raise Declined
        return 0

    def chain(self) -> int:
        self.weight = self.lexer.weight()
        self.lexer.only_numbers(self.numbers)
        self.written_out, self.number = False, self.lexer.new_number()
        if self.numbers.size < 2:
            raise Declined
        self.multiset.room += PREMISE_ROOM * self.numbers.size
        # All is taken before anything is added. A record that is used up can still be read.
        self.multiset.take_from_all(self.numbers, self.weight)
        resolvent_hard = self.read_premise(self.first, self.numbers.items[0])
        for index in range(1, self.numbers.size):
            premise_hard = self.read_premise(self.second, self.numbers.items[index])
            self.first.sort()
            self.second.sort()
            pivot = self.only_clash()
            if not resolvent_hard:
                self.extend(self.first, self.second, pivot)
            if not premise_hard:
                self.extend(self.second, self.first, pivot)
            self.join(self.first, self.second, pivot)
            resolvent_hard = resolvent_hard and premise_hard
        return self.give(self.first)

    def read_premise(self, box: Box, record: int) -> bool:
        """Reads a stored clause into `box`, and returns whether it is hard."""
        self.domains.read(box, self.multiset.arena, record)
        return self.multiset.weight(record) >= INFINITE

    def only_clash(self) -> int:
        clashes, pivot = 0, 0
        for index in range(self.second.size):
            place = self.first.find(self.second.variables[index])
            if place < self.first.size and (
                self.first.highs[place] < self.second.lows[index]
                or self.second.highs[index] < self.first.lows[place]
            ):
                clashes, pivot = clashes + 1, self.second.variables[index]
        if clashes != 1:
            raise Declined
        return pivot

    def join(self, box: Box, other: Box, pivot: int) -> bool:
        """Turns `box` into its resolvent with `other`. False if that is a tautology."""
        place, index = box.find(pivot), other.find(pivot)
        if place == box.size or index == other.size:
            raise Declined
        a, b, p, q = box.lows[place], box.highs[place], other.lows[index], other.highs[index]
        if p < a:
            a, b, p, q = p, q, a, b
        if not (a < p <= b + 1 and b < q):
            raise Declined
        box.intersect(other)
        box.lows[place], box.highs[place] = a, q
        return self.domains.reduce(box)

    def extend(self, premise: Box, other: Box, pivot: int) -> int:
        """Adds the extensions: the parts of `premise` where `other`, less its pivot, is true."""
        self.inside.copy(premise)
        for index in range(other.size):
            variable, low, high = other.variables[index], other.lows[index], other.highs[index]
            if variable == pivot:
                continue
            place = self.inside.find(variable)
            if place == self.inside.size:
                first, last = self.domains.low(variable), self.domains.high(variable)
                self.inside.append(variable, first, last)
            first, last = self.inside.lows[place], self.inside.highs[place]
            if first < low:
                self.give_part(place, first, min(last, low - 1))
            if high < last:
                self.give_part(place, max(first, high + 1), last)
            if last < low or high < first:
                break
            self.inside.lows[place], self.inside.highs[place] = max(first, low), min(last, high)
        return 0

    def give_part(self, place: int, low: int, high: int) -> int:
        self.inside.lows[place], self.inside.highs[place] = low, high
        return self.give(self.inside)

    def merge(self) -> int:
        self.lexer.only_numbers(self.numbers)
        self.lexer.expect(b"into")
        number = self.lexer.number()
        self.lexer.end_line()
        for index in range(self.numbers.size):
            source = self.multiset.read(self.first, self.numbers.items[index])
            weight = self.multiset.weight(source)
            self.multiset.set_weight(source, 0)
            target = self.multiset.read(self.second, number)
            if not self.first.equals(self.second):
                raise Declined
            weight = self.multiset.total(weight, self.multiset.weight(target))
            self.multiset.set_weight(target, weight)
        return 0

    def split(self) -> int:
        self.weight, premise = self.lexer.weight(), self.lexer.number()
        self.lexer.expect(b"on")
        literal = self.lexer.literal()
        self.written_out, self.number = False, self.lexer.new_number()
        self.first.size = 0
        if premise != 0:
            self.multiset.take(self.multiset.read(self.first, premise), self.weight)
        elif self.weight > self.multiset.lower:
            raise Declined
        elif self.multiset.lower < INFINITE:
            self.multiset.lower -= self.weight
        self.give_half(literal ^ NEGATE)
        return self.give_half(literal)

    def give_half(self, facet: int) -> int:
        self.inside.copy(self.first)
        self.domains.cut(self.inside, facet)
        if not self.domains.reduce(self.inside):
            raise Declined
        return self.give(self.inside)
