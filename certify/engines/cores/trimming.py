# cython: boundscheck=False, cdivision=True
"""Proof trimming: writes only those lemmas of the internal solver that a core depends on."""

from collections.abc import Callable

from certify.engines.common.sat.derivations import Derivations
from certify.engines.common.vector import Vector
from certify.engines.cores.steps import Steps

LEMMAS_PER_POLL = 2000  # How many lemmas are written between two checks for a stop.


class Trimmer:
    """Writes recorded lemmas on demand, each at most once and after the lemmas that it cites."""

    def __init__(self, log: Derivations, steps: Steps, poll: Callable[[], None]) -> None:
        self.log = log
        self.steps = steps
        self.poll = poll
        # For each lemma, its number in the certificate, or 0 until it is written.
        self.numbers = Vector()
        self.pending, self.literals = Vector(), Vector()
        self.written = 0

    def justify(self, lemma: int) -> int:
        """Writes what a lemma depends on, and leaves its hints for the next `learn`."""
        self._push_unwritten(lemma)
        self._write_pending()
        return self._give_hints(lemma)

    def forget(self) -> int:
        """Writes the unit lemmas, and deletes all others. The solver must drop those too."""
        log, trail = self.log, self.log.trail
        log.name_units()
        self._reserve()
        for place in range(log.named):
            if log.unit[trail.literals[place] >> 1] > 0:
                self.pending.push(log.unit[trail.literals[place] >> 1])
        self._write_pending()
        for place in range(log.named):
            lemma = log.unit[trail.literals[place] >> 1]
            if lemma > 0:
                self.numbers.items[lemma] = -self.numbers.items[lemma]
        self.literals.size = 0
        for lemma in range(self.numbers.size):
            if self.numbers.items[lemma] > 0:
                self.literals.push(self.numbers.items[lemma])
            self.numbers.items[lemma] = max(0, -self.numbers.items[lemma])
        log.forget()
        return self.steps.delete(self.literals) if self.literals.size else 0

    def _reserve(self) -> int:
        while self.numbers.size < self.log.starts.size:
            self.numbers.push(0)
        return 0

    def _write_pending(self) -> int:
        """Writes depth first. A negated entry is a lemma whose hints have all been written."""
        while self.pending.size:
            lemma = self.pending.pop()
            if lemma < 0:
                self._write(-lemma)
            elif not self.numbers.items[lemma]:
                self.pending.push(-lemma)
                self._push_unwritten(lemma)
        return 0

    def _push_unwritten(self, lemma: int) -> int:
        log = self.log
        self._reserve()
        start = log.starts.items[lemma]
        for place in range(start + 1 + log.cells[start], log.starts.items[lemma + 1]):
            if log.cells[place] > 0 and not self.numbers.items[log.cells[place]]:
                self.pending.push(log.cells[place])
        return 0

    def _write(self, lemma: int) -> int:
        log = self.log
        start = log.starts.items[lemma]
        self.literals.size = 0
        for place in range(start + 1, start + 1 + log.cells[start]):
            literal = log.cells[place]
            self.literals.push(-(literal >> 1) if literal & 1 else literal >> 1)
        self._give_hints(lemma)
        self.numbers.items[lemma] = self.steps.learn(self.literals)
        self.written += 1
        if self.written % LEMMAS_PER_POLL == 0:
            self.poll()
        return 0

    def _give_hints(self, lemma: int) -> int:
        log = self.log
        start = log.starts.items[lemma]
        for place in range(start + 1 + log.cells[start], log.starts.items[lemma + 1]):
            name = log.cells[place]
            self.steps.hint(self.numbers.items[name] if name > 0 else self.steps.cite(~name))
        return 0
