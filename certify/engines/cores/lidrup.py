"""Reads CaDiCaL's binary LIDRUP log, and writes only the lemmas that a core depends on.

A record is a letter and base-128 numbers, whose lowest bit is the sign; a list ends with 0. `i` is
an input clause (id, literals), `l` a lemma (id, literals, hints), `d` deletes ids, and `u` is a
core (assumptions, hints). Lemmas stay in the log and are found again by their offsets.

A lemma can still be cited while the solver holds it, or while an unwritten lemma that can be
cited has it as a hint. `holders` counts these references, and a lemma with none is deleted.
"""

from collections.abc import Callable

from certify.engines.common.vector import Vector
from certify.engines.cores.steps import Steps

DELETIONS_PER_LINE = 32  # Deletions wait until this many can be written as one step.
LEMMAS_PER_POLL = 2000  # How many lemmas are written between two checks for a stop.


class DamagedLog(Exception):
    """The log is cut short, or is not what the solver is known to write."""


class LidrupReader:
    """Indexes the log as it grows, and trims the proof of each core to the lemmas it uses."""

    def __init__(self, steps: Steps, poll: Callable[[], None]) -> None:
        self.steps = steps
        self.poll = poll
        self.log: bytearray | memoryview = bytearray(1)
        self.place = 0
        self.end = 0
        self.inputs = 0
        self.logged = 0
        self.written = 0
        # Offsets of the hints of the latest core, and of the empty clause; 0 for none.
        self.core = 0
        self.refutation = 0
        # The next three are indexed by CaDiCaL's clause id. A lemma's offset is its place in the
        # log, an input clause's is -1 minus its index, and an unused id's is 0.
        self.offsets = Vector()
        self.holders = Vector()
        self.numbers = Vector()  # The lemma's number in the certificate, or 0 until it is written.
        self.pending = Vector()
        self.released = Vector()
        self.deletions = Vector()
        self.literals = Vector()

    def read(self, log: bytearray | memoryview, end: int) -> int:
        """Takes in the records that the log has gained."""
        self.place, self.log, self.end = self.end, log, end
        self.core = 0
        while self.place < end:
            self.place += 1
            self.read_record(self.log[self.place - 1])
        return 0

    def read_record(self, kind: int) -> int:
        if kind == ord("i"):
            self.inputs += 1
            self.enter(self.next_number() >> 1, -self.inputs)
            self.skip_list()
        elif kind == ord("l"):
            self.read_lemma()
        elif kind == ord("d"):
            while clause := self.next_id():
                self.release(clause)
        elif kind == ord("u"):
            self.skip_list()
            self.core = self.place
            self.skip_list()
        elif kind == ord("s"):
            self.skip_status()
        elif kind in b"qmewr":  # queries, models, trails, and clauses put aside or taken back
            self.skip_list()
        else:
            raise DamagedLog(f"a record begins with byte {kind}")
        return 0

    def read_lemma(self) -> int:
        lemma = self.next_number() >> 1
        offset = self.place
        self.skip_list()
        if self.place == offset + 1:
            self.refutation = self.place
        while hint := self.next_id():
            self.holders.items[hint] += 1
        self.logged += 1
        return self.enter(lemma, offset)

    def enter(self, clause: int, offset: int) -> int:
        while self.offsets.size <= clause:
            self.offsets.push(0)
            self.holders.push(0)
            self.numbers.push(0)
        self.offsets.items[clause] = offset
        self.holders.items[clause] = 1
        return 0

    def release(self, clause: int) -> int:
        """Drops one reference to a clause.

        When the last goes, a written lemma is queued for deletion, and an unwritten one releases
        its hints.
        """
        resume = self.place
        self.released.push(clause)
        while self.released.size:
            clause = self.released.pop()
            self.holders.items[clause] -= 1
            if self.holders.items[clause] or self.offsets.items[clause] < 0:
                continue
            if self.numbers.items[clause]:
                self.deletions.push(self.numbers.items[clause])
            else:
                self.place = self.hints_of(clause)
                while hint := self.next_id():
                    self.released.push(hint)
        self.place = resume
        return 0

    def justify(self) -> int:
        """Writes what the latest core depends on, and leaves its hints for the next `learn`."""
        hints = self.refutation or self.core
        if not hints:
            raise DamagedLog("it has no record of the core")
        self.push_unwritten(hints)
        while self.pending.size:
            lemma = self.pending.pop()
            if lemma < 0:
                self.write(-lemma)
            elif not self.numbers.items[lemma]:
                self.pending.push(-lemma)
                self.push_unwritten(self.hints_of(lemma))
        self.write_deletions()
        return self.give_hints(hints)

    def push_unwritten(self, hints: int) -> int:
        self.place = hints
        while hint := self.next_id():
            if self.offsets.items[hint] > 0 and not self.numbers.items[hint]:
                self.pending.push(hint)
        return 0

    def write(self, lemma: int) -> int:
        self.place = self.offsets.items[lemma]
        self.literals.size = 0
        while code := self.next_number():
            self.literals.push(-(code >> 1) if code & 1 else code >> 1)
        hints = self.place
        self.give_hints(hints)
        self.numbers.items[lemma] = self.steps.learn(self.literals)
        self.place = hints
        while hint := self.next_id():
            self.release(hint)
        self.write_deletions()
        self.written += 1
        if self.written % LEMMAS_PER_POLL == 0:
            self.poll()
        return 0

    def give_hints(self, hints: int) -> int:
        self.place = hints
        while hint := self.next_id():
            offset = self.offsets.items[hint]
            self.steps.hint(
                self.numbers.items[hint] if offset > 0 else self.steps.cite(-1 - offset)
            )
        return 0

    def write_deletions(self) -> int:
        if self.deletions.size >= DELETIONS_PER_LINE:
            self.steps.delete(self.deletions)
        return 0

    def hints_of(self, lemma: int) -> int:
        self.place = self.offsets.items[lemma]
        self.skip_list()
        return self.place

    def next_id(self) -> int:
        """The id of a clause that can still be cited, or 0 at the list's end."""
        code = self.next_number()
        clause = code >> 1
        if code & 1:
            raise DamagedLog("a lemma needs more than unit propagation")
        if clause and (clause >= self.holders.size or self.holders.items[clause] <= 0):
            raise DamagedLog(f"it cites the unknown clause {clause}")
        return clause

    def next_number(self) -> int:
        number = 0
        shift = 0
        while self.place < self.end and shift < 56:
            byte = self.log[self.place]
            self.place += 1
            number |= (byte & 127) << shift
            if byte < 128:
                return number
            shift += 7
        raise DamagedLog("a number is cut short")

    def skip_list(self) -> int:
        while self.next_number():
            pass
        return 0

    def skip_status(self) -> int:
        while self.place < self.end and ord("A") <= self.log[self.place] <= ord("Z"):
            self.place += 1
        return 0
