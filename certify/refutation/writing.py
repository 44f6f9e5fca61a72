"""A refutation as LRAT or TraceCheck, and the clauses that it refutes as DIMACS."""

from collections.abc import Iterable, Sequence
from typing import IO

from certify.refutation.encoding import OrderEncoding
from certify.refutation.trimming import Chain

NUMBERS_PER_COMMENT = 16  # The clause numbers on each comment line of a core's file.


def write_chains(sink: IO[bytes], chains: Iterable[Chain]) -> None:
    """The two formats spell a derived clause alike."""
    for number, literals, hints in chains:
        sink.write(_line([number, *literals, 0, *hints, 0]))


def write_originals(sink: IO[bytes], encoding: OrderEncoding, numbers: Iterable[int]) -> None:
    """TraceCheck restates the input clauses that it uses, with no antecedents."""
    write_chains(sink, (Chain(number, encoding.clause(number), []) for number in numbers))


def write_cnf(sink: IO[bytes], encoding: OrderEncoding, numbers: Sequence[int]) -> None:
    for text in encoding.legend():
        sink.write(f"c {text}\n".encode())
    sink.write(f"p cnf {encoding.variables} {len(numbers)}\n".encode())
    for number in numbers:
        sink.write(_line([*encoding.clause(number), 0]))


def write_core(sink: IO[bytes], encoding: OrderEncoding, numbers: Sequence[int]) -> None:
    for start in range(0, len(numbers), NUMBERS_PER_COMMENT):
        sink.write(b"c clauses " + _line(numbers[start : start + NUMBERS_PER_COMMENT]))
    write_cnf(sink, encoding, numbers)


def _line(numbers: Iterable[int]) -> bytes:
    return f"{' '.join(map(str, numbers))}\n".encode()
