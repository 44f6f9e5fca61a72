"""Has workers check a certificate's parts, and checks the rest here from the first not accepted."""

import mmap
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple, cast

from checker.fast.machine import Machine
from checker.fast.running import NAME, Unsettled, finish
from checker.parallel.parts import LONGEST_PART_BYTES, CertificatePart, Cutter
from checker.rereading import Blocks
from checker.verdict import Verdict
from checker.workers import Scheduler, Workers, open_workers
from checker.workers.processes import can_fork
from formats.io.files import BLOCK_BYTES, Source
from formats.values.formula import Formula
from formats.values.records import evolve

PART_BYTES = 2 << 20  # The usual size of a part.
# Each part loads the formula anew. So for a large formula, a part aims at no fewer than this many
# bytes for each of the formula's literals and terms.
BYTES_FOR_EACH_LITERAL = 32
# A short certificate is cut into smaller parts, so that each worker gets about this many.
PARTS_FOR_EACH_WORKER = 8
MOST_PARTS_HELD = 128  # At most this many parts are in memory, waiting for their results.


class Passed(NamedTuple):
    """A summary of accepted parts, with the facts that their outline does not show."""

    parts: int = 0
    steps: int = 0
    step_line: int = 1
    relied_on_top: bool = False

    def then(self, later: "Passed") -> "Passed":
        return Passed(
            self.parts + later.parts,
            self.steps + later.steps,
            max(self.step_line, later.step_line),
            self.relied_on_top or later.relied_on_top,
        )


class Slots:
    """Memory that forked workers share, so that a part's text need not cross a pipe."""

    def __init__(self, count: int, size: int) -> None:
        self._count, self._size = count, size
        self._memory = mmap.mmap(-1, count * size)
        self._filled = 0

    def fill(self, texts: list[bytes]) -> slice | bytes:
        """Writes the text to the oldest slot and returns its place, or the text if too long."""
        start = self._filled % self._count * self._size
        self._filled += 1
        if sum(map(len, texts)) > self._size:
            return b"".join(texts)
        self._memory.seek(start)
        return slice(start, start + sum(map(self._memory.write, texts)))

    def view(self, place: slice) -> memoryview:
        return memoryview(self._memory)[place]


def check_part(
    shared: tuple[Formula, Slots | None], outline: bytes, line: int, text: slice | bytes
) -> Passed | None:
    """A worker's task. Returns None if the part has a declined line or the conclusion."""
    formula, slots = shared
    block = cast(Slots, slots).view(text) if isinstance(text, slice) else text
    machine = Machine(formula)
    if not machine.run_outline(outline) or machine.run(line, block) < len(block):
        return None
    if machine.outcome is not None:
        return None
    return Passed(1, machine.steps, machine.step_line, machine.multiset.relied_on_top)


def check_divided(
    machine: Machine,
    formula: Formula,
    source: Source,
    blocks: Blocks,
    jobs: int,
    scheduler: Scheduler | None,
) -> Verdict:
    """Checks a certificate on workers. The fresh `machine` runs whatever they do not accept."""
    slots = None
    if scheduler is None and can_fork():
        with suppress(OSError):  # then the text goes through pipes
            slots = Slots(_parts_held(jobs), LONGEST_PART_BYTES + 2 * BLOCK_BYTES)
    with open_workers(jobs, scheduler, (formula, slots)) as workers:
        cutter = Cutter(blocks, _part_bytes(formula, source, workers.count))
        passed, unpassed = _check_parts(workers, slots, cutter.parts())
    if not machine.run_outline((unpassed[0] if unpassed else cutter.unfinished).outline):
        raise Unsettled(f"{NAME} in parts that cannot be joined")
    machine.steps, machine.step_line = passed.steps, passed.step_line
    machine.multiset.relied_on_top = passed.relied_on_top
    rest = chain(*(part.blocks for part in unpassed), cutter.rest())
    verdict = finish(machine, formula, source.name, rest)
    if not passed.parts:
        return verdict
    divided = f"{NAME} in {passed.parts + 1} parts"
    return evolve(verdict, checker=verdict.checker.replace(NAME, divided, 1))


def _check_parts(
    workers: Workers, slots: Slots | None, parts: Iterator[CertificatePart]
) -> tuple[Passed, list[CertificatePart]]:
    """Runs parts until one is not accepted.

    Returns the summary of those before it, and that part with the later ones already taken.
    """
    passed = Passed()
    held: deque[tuple[int, CertificatePart]] = (
        deque()
    )  # in the certificate's order, each with its task
    results: dict[int, Passed | None] = {}
    while True:
        room = len(held) < _parts_held(workers.count) and None not in results.values()
        part = next(parts, None) if room else None
        if part is not None:
            texts = [block for _, block in part.blocks]
            text = slots.fill(texts) if slots else b"".join(texts)
            held.append((workers.submit(check_part, part.outline, part.blocks[0][0], text), part))
        elif not held:
            return passed, []
        results.update(workers.wait(None if part is None else 0))
        while held and held[0][0] in results:
            result = results.pop(held[0][0])
            if result is None:
                return passed, [each for _, each in held]
            passed = passed.then(result)
            held.popleft()


def _parts_held(workers: int) -> int:
    return min(2 * workers + 1, MOST_PARTS_HELD)


def _part_bytes(formula: Formula, source: Source, workers: int) -> int:
    size = PART_BYTES
    if source.stored_bytes is not None:
        size = min(size, source.stored_bytes // (PARTS_FOR_EACH_WORKER * workers) + 1)
    loading = BYTES_FOR_EACH_LITERAL * formula.size
    return max(size, loading) if loading > BLOCK_BYTES else size
