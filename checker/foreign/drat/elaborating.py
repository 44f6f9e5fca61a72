"""Runs the elaborator on a proof, and hands its steps on in the order of the proof."""

from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from tempfile import SpooledTemporaryFile
from typing import IO

from checker.foreign.drat.passes import Passes, Unjustified, as_batch
from checker.foreign.drat.store import Store
from formats.errors import FormatError
from formats.io.files import Source
from formats.io.output import reporting
from formats.io.scratch import scratch_name
from formats.values.weight import HARD, Weight

# The hints are found from the last to the first, and are often many times the size of the proof.
# Beyond this size they wait in a nameless temporary file.
BYTES_IN_MEMORY = 16 << 20


def elaborate(
    clauses: "array[int]", weights: list[Weight], source: Source, drat: Iterable["array[int]"]
) -> Iterator["array[int]"]:
    """Turns batches of DRAT into batches of LRAT. A step that does not hold is a FormatError."""
    store = Store()
    with _spool() as spool:
        try:
            store.read_inputs(clauses)
            for batch in drat:
                store.read(batch)
            store.finish()
            ends = _hard_clauses_first(store, weights, source, spool)
        except OverflowError as error:
            raise FormatError(source.name, store.line, str(error)) from None
        except Unjustified as error:
            raise FormatError(source.name, *error.args) from None
        del store
        while len(ends) > 1:
            with reporting(scratch_name(None)):
                spool.seek(ends[-2])
                written = spool.read(ends.pop() - ends[-1])
            yield as_batch(array("i", written))
            source.pulse()


@contextmanager
def _spool() -> Iterator[IO[bytes]]:
    spool = SpooledTemporaryFile(BYTES_IN_MEMORY)  # noqa: SIM115
    try:
        yield spool
    finally:
        with suppress(OSError):  # After a full disk, closing fails again.
            spool.close()


def _hard_clauses_first(
    store: Store, weights: list[Weight], source: Source, spool: IO[bytes]
) -> list[int]:
    """A proof that needs no soft clause shows more, but propagation would use those too."""
    hard = bytes([weight is HARD for weight in weights])
    weighty = bytes([weight != 0 for weight in weights])
    if any(hard) and hard != weighty:
        try:
            return _spool_steps(Passes(store, hard), source, spool)
        except Unjustified:
            pass
    return _spool_steps(Passes(store, weighty), source, spool)


def _spool_steps(passes: Passes, source: Source, spool: IO[bytes]) -> list[int]:
    """Returns the places in the spool between which the pieces lie."""
    while not passes.forward():
        source.pulse()
    ends, finished = [spool.tell()], False
    while not finished:
        finished = passes.backward()
        with reporting(scratch_name(None)):
            ends.append(ends[-1] + spool.write(passes.take()))
            spool.flush()
        source.pulse()
    return ends
