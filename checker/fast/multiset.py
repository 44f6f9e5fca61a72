"""The numbered clauses and rows, and the bounds `lower` and `top`. layout.py explains records.

Records are appended to an arena, and found by number through a chained hash table. Every change is
written to a journal, so undoing a scope restores the weights and frees the scope's records. Outside
scopes, `settle` collects the records of removed clauses as garbage.
"""

from checker.fast.containers import Box, Stack, words
from checker.fast.domains import Domains
from checker.fast.layout import COUNTED, END, FACETS, INFINITE, NUMBER, OLDER, ROW, WEIGHT, Declined
from formats.limits import CLAUSE_ROOM

FEWEST_BUCKETS = 1 << 12  # The smallest size of the hash table. It must be a power of two.
# A look-up that passes more records than this in one bucket is declined. Only clause numbers that
# were picked to collide come near it.
LONGEST_SEARCH = 1000
# The arena is compacted once it exceeds twice its last compacted size by this many words.
SPARE_WORDS = 1 << 16
ADDED = -1  # The journal has this in place of the old weight of a new record.


class Multiset:
    def __init__(self, domains: Domains, room: int) -> None:
        self.domains = domains
        self.arena = Stack()
        self.arena.pad(FACETS)  # record 0 stands for no clause, and has weight 0
        self.records = 0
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

    def total(self, one: int, other: int) -> int:
        """The sum of two weights. Finite ones whose sum would not be finite are declined."""
        if one >= INFINITE or other >= INFINITE:
            return INFINITE
        if one >= INFINITE - other:
            raise Declined
        return one + other

    def newest(self, number: int, before: int) -> int:
        """The last record below `before` that was given this number, or 0."""
        record = self.buckets[number & (len(self.buckets) - 1)]
        searched = 0
        while record and (self.arena.items[record + NUMBER] != number or record >= before):
            record = self.arena.items[record + OLDER]
            searched += 1
            if searched > LONGEST_SEARCH:
                raise Declined
        return record

    def cite(self, number: int) -> int:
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

    def add_input(self, number: int, box: Box, weight: int) -> int:
        """Input clauses keep their records for good, even empty ones: models are costed on them."""
        record = self.append(number, box, 0, box.size, weight)
        if self.arena.size == record + FACETS:
            self.arena.items[record + WEIGHT] = 0
            self.lower = self.total(self.lower, weight)
        self.inputs_end = self.settled_size = self.arena.size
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
        record = FACETS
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
        if self.arena.size > 2 * self.settled_size + SPARE_WORDS:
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
