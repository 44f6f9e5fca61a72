"""The numbered clauses and rows, and the bounds `lower` and `top`. layout.py explains records.

Records are appended to an arena, and found by number through a chained hash table. Every change is
written to a journal, so undoing a scope restores the weights and frees the scope's records. Outside
scopes, `settle` collects the records of removed clauses as garbage.

The input clauses come first in the arena, each at a place that follows from its number. They are
not in the hash table. A certificate often cites few of them, so each is written on its first use.
"""

from checker.fast.containers import Box, Stack, words
from checker.fast.domains import Domains
from checker.fast.layout import (
    COUNTED,
    END,
    FACETS,
    INFINITE,
    NEGATE,
    NUMBER,
    OLDER,
    ROW,
    SIDE_BITS,
    WEIGHT,
    Declined,
)
from formats.limits import CLAUSE_ROOM
from formats.values.formula import Formula
from formats.values.weight import HARD, Weight

FEWEST_BUCKETS = 1 << 12  # The smallest size of the hash table. It must be a power of two.
# A look-up that passes more records than this in one bucket is declined. Only clause numbers that
# were picked to collide come near it.
LONGEST_SEARCH = 1000
# The records after the inputs are compacted once they exceed twice their last compacted size by
# this many words.
SPARE_WORDS = 1 << 16
ADDED = -1  # The journal has this in place of the old weight of a new record.


class Multiset:
    def __init__(self, domains: Domains, room: int, formula: Formula) -> None:
        self.domains = domains
        self.clauses = len(formula)
        self.starts, self.signs, self.bounds = formula.starts, formula.signed, formula.bounds
        self.input_weights = formula.weights
        self.input_box, self.input_facets = Box(), Stack()
        self.arena = Stack()
        # Record 0 stands for no clause, and has weight 0. The input clauses follow it.
        self.clauses_end = self.input_place(self.clauses)
        self.arena.reserve(2 * self.clauses_end)
        self.arena.pad(self.clauses_end)
        self.records = 0  # How many are in the hash table.
        # The newest record of each hash bucket. A clause number's low bits are its hash.
        self.buckets = words(FEWEST_BUCKETS)
        self.journal = Stack()  # pairs of a record and its old weight
        self.inputs_end = self.settled_size = self.arena.size
        self.counting = 0
        self.reweighings = 0  # How often a weight was changed or restored.
        self.lower = 0
        self.top = INFINITE
        self.relied_on_top = False
        self.room = room

    def use_room(self, variables: int) -> int:
        self.room -= CLAUSE_ROOM + variables
        if self.room < 0:
            raise Declined
        return 0

    def as_word(self, weight: Weight) -> int:
        if weight is HARD:
            return INFINITE
        if weight >= INFINITE:
            raise Declined
        return weight

    def total(self, one: int, other: int) -> int:
        """The sum of two weights. Finite ones whose sum would not be finite are declined."""
        if one >= INFINITE or other >= INFINITE:
            return INFINITE
        if one >= INFINITE - other:
            raise Declined
        return one + other

    def input_place(self, index: int) -> int:
        """An input clause has room for its fields, a facet for each literal, and the mark NEVER."""
        return FACETS + (FACETS + 1) * index + self.starts[index]

    def input_facet(self, place: int) -> int:
        """The facet that holds where the formula's literal at this place is false."""
        variable, bound = self.signs[place], self.bounds[place]
        if variable > 0:
            return (bound << SIDE_BITS | 2 * variable) ^ NEGATE
        return (bound + 1) << SIDE_BITS | -2 * variable

    def first_weight(self, index: int) -> int:
        return self.as_word(self.input_weights[index])

    def input_record(self, number: int) -> int:
        record = self.input_place(number - 1)
        if self.arena.items[record + NUMBER] == 0:
            self.write_input(number, record)
        return record

    def write_input(self, number: int, record: int) -> int:
        """Writes an input clause as it was at the start, so this is never undone.

        An empty one gets no weight, since `Models` has added its weight to `lower`.
        """
        box, facets = self.input_box, self.input_facets
        box.size = facets.size = 0
        for place in range(self.starts[number - 1], self.starts[number]):
            self.domains.cut(box, self.input_facet(place))
        self.domains.write(facets, box, 0, box.size)
        for index in range(facets.size):
            self.arena.items[record + FACETS + index] = facets.items[index]
        if facets.size:
            self.arena.items[record + WEIGHT] = self.first_weight(number - 1)
        self.arena.items[record + END] = record + FACETS + facets.size
        self.arena.items[record + NUMBER] = number
        return 0

    def input_weight(self, number: int) -> int:
        """The weight that an input clause has now."""
        return self.weight(self.input_record(number))

    def newest(self, number: int, before: int) -> int:
        """The last record below `before` that was given this number, or 0."""
        record = self.buckets[number & (len(self.buckets) - 1)]
        searched = 0
        while record and (self.arena.items[record + NUMBER] != number or record >= before):
            record = self.arena.items[record + OLDER]
            searched += 1
            if searched > LONGEST_SEARCH:
                raise Declined
        return self.input_record(number) if record == 0 and 0 < number <= self.clauses else record

    def cite(self, number: int) -> int:
        if 0 < number <= self.clauses:
            record = self.input_record(number)
            if self.weight(record):  # Otherwise the number may have been given out again.
                return record
        bucket = number & (len(self.buckets) - 1)
        record = self.buckets[bucket]
        if self.arena.items[record + NUMBER] != number:
            record = self.newest(number, self.arena.size)
        if self.weight(record) == 0:
            raise Declined
        return record

    def cite_all(self, numbers: Stack, start: int) -> int:
        """Replaces the numbers from `start` on by their records."""
        for index in range(start, numbers.size):
            numbers.items[index] = self.cite(numbers.items[index])
        return 0

    def cite_all_hard(self, numbers: Stack) -> int:
        for index in range(numbers.size):
            record = numbers.items[index] = self.cite(numbers.items[index])
            if self.weight(record) < INFINITE:
                raise Declined
        return 0

    def read(self, box: Box, number: int) -> int:
        """Reads a premise into `box`, and gives its record."""
        record = self.cite(number)
        self.domains.read(box, self.arena, record)
        return record

    def weight(self, record: int) -> int:
        return self.arena.items[record + WEIGHT]

    def is_row(self, record: int) -> bool:
        """The record must have weight: only then does it surely have a first facet."""
        return self.arena.items[record + FACETS] == ROW

    def set_weight(self, record: int, weight: int) -> int:
        self.note(record, self.weight(record))
        self.arena.items[record + WEIGHT] = weight
        self.reweighings += 1
        return 0

    def note(self, record: int, old_weight: int) -> int:
        size = self.journal.size
        if size + 2 > len(self.journal.items):
            self.journal.reserve(2)
        self.journal.items[size] = record
        self.journal.items[size + 1] = old_weight
        self.journal.size = size + 2
        return 0

    def take(self, record: int, weight: int) -> int:
        held = self.weight(record)
        if held < INFINITE:
            if weight > held:
                raise Declined
            self.set_weight(record, held - weight)
        return 0

    def take_from_all(self, numbers: Stack, weight: int) -> int:
        """Takes from each clause in turn, and replaces the numbers by their records."""
        for index in range(numbers.size):
            record = numbers.items[index] = self.cite(numbers.items[index])
            self.take(record, weight)
        return 0

    def start_counting(self) -> int:
        self.counting += 1
        return 0

    def counts(self, record: int) -> bool:
        """Whether this is the first call for the record since `start_counting`."""
        if self.arena.items[record + COUNTED] == self.counting:
            return False
        self.arena.items[record + COUNTED] = self.counting
        return True

    def take_once_each(self, records: Stack, weight: int) -> int:
        self.start_counting()
        for index in range(records.size):
            record = records.items[index]
            if self.counts(record):
                self.take(record, weight)
        return 0

    def add(self, number: int, box: Box, start: int, end: int, weight: int) -> int:
        """Adds the clause at `start:end` of `box`.

        In a scope, the clause must already be simplified under the domains.
        """
        record = self.append(number, box, start, end, weight)
        record_end, self.arena.size = self.arena.size, record  # not kept before it is accepted
        if record_end == record + FACETS:
            self.lower = self.total(self.lower, weight)
            return 0
        self.require_unused(number)
        return self.keep(record)

    def require_unused(self, number: int) -> int:
        if number == 0 or self.weight(self.newest(number, self.arena.size)):
            raise Declined
        return 0

    def add_row(self, number: int, row: Stack, weight: int) -> int:
        """Adds the row of these words, and never declines. Its number must be unused."""
        return self.keep(self.append_row(number, row, weight))

    def add_hard(self, number: int, box: Box, start: int, end: int) -> int:
        """Adds a hard clause, and never declines.

        The clause must be simplified under the domains and, unless it is empty, its number free.
        """
        if start == end:
            self.lower = INFINITE
            return 0
        return self.keep(self.append(number, box, start, end, INFINITE))

    def keep(self, record: int) -> int:
        self.arena.size = self.arena.items[record + END]
        self.note(record, ADDED)
        return self.enter(record)

    def add_input_row(self, number: int, row: Stack, weight: int) -> int:
        record = self.append_row(number, row, weight)
        self.inputs_end = self.settled_size = self.arena.size
        return self.enter(record)

    def append_row(self, number: int, row: Stack, weight: int) -> int:
        record = self.arena.size
        self.arena.pad(record + FACETS)
        self.arena.extend(row, 0, row.size)
        return self.fill_fields(record, number, weight)

    def append(self, number: int, box: Box, start: int, end: int, weight: int) -> int:
        record = self.arena.size
        self.arena.size += FACETS
        self.domains.write(self.arena, box, start, end)  # which makes room for the fields too
        return self.fill_fields(record, number, weight)

    def fill_fields(self, record: int, number: int, weight: int) -> int:
        self.arena.items[record + NUMBER] = number
        self.arena.items[record + WEIGHT] = weight
        self.arena.items[record + COUNTED] = 0
        self.arena.items[record + END] = self.arena.size
        return record

    def enter(self, record: int) -> int:
        self.records += 1
        return self.link(record) if self.records <= len(self.buckets) else self.link_all()

    def link(self, record: int) -> int:
        bucket = self.arena.items[record + NUMBER] & (len(self.buckets) - 1)
        self.arena.items[record + OLDER] = self.buckets[bucket]
        self.buckets[bucket] = record
        return 0

    def link_all(self) -> int:
        count = FEWEST_BUCKETS
        while count < 2 * self.records:
            count *= 2
        self.buckets = words(count)
        record = self.clauses_end
        while record < self.arena.size:
            self.link(record)
            record = self.arena.items[record + END]
        return 0

    def undo(self, mark: int) -> int:
        place = self.journal.size
        while place > mark:
            place -= 2
            record, old_weight = self.journal.items[place], self.journal.items[place + 1]
            if old_weight == ADDED:
                bucket = self.arena.items[record + NUMBER] & (len(self.buckets) - 1)
                self.buckets[bucket] = self.arena.items[record + OLDER]
                self.arena.size = record
                self.records -= 1
            else:
                self.arena.items[record + WEIGHT] = old_weight
                self.reweighings += 1
        self.journal.size = mark
        return 0

    def was_in_use(self, number: int, journal_size: int, arena_size: int) -> bool:
        """Whether a clause had this number when the journal and the arena had these sizes."""
        record = self.newest(number, arena_size)
        if record == 0 or self.weight(record):
            return record != 0
        place = journal_size
        while place < self.journal.size and self.journal.items[place] != record:
            place += 2
        return place < self.journal.size

    def settle(self) -> int:
        """Empties the journal, and compacts the arena if that is due.

        It may be called only between steps and outside scopes, where nothing can be undone.
        """
        self.journal.size = 0
        if self.arena.size - self.settled_size > self.settled_size - self.clauses_end + SPARE_WORDS:
            self.compact()
        return 0

    def compact(self) -> int:
        record = kept = self.inputs_end
        while record < self.arena.size:
            end = self.arena.items[record + END]
            if self.weight(record):
                for offset in range(end - record):
                    self.arena.items[kept + offset] = self.arena.items[record + offset]
                self.arena.items[kept + END] = kept + end - record
                kept += end - record
            else:
                self.records -= 1
            record = end
        self.arena.size = self.settled_size = kept
        return self.link_all()
