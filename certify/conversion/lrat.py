"""Writes a DRAT proof as trimmed LRAT, with the steps that the checker has accepted."""

from array import array
from typing import IO

import attrs

from checker.checking import check_clausal
from checker.clausal.database import clauses_of
from checker.foreign.recognition import recognise
from checker.meaning import is_clausal
from checker.verdict import Verdict
from formats import limits
from formats.errors import FormatError, MaxcertError
from formats.io.drafts import open_drafts
from formats.io.files import PathLike, display_name, open_input
from formats.io.pipes import stored
from formats.proofs.batches import DELETION, steps_in
from formats.values.formula import Formula


def write_lrat(formula: Formula, certificate: PathLike, output: PathLike) -> Verdict:
    name = display_name(certificate)
    with open_drafts([output], formula, certificate) as drafts, stored(certificate) as path:
        if _is_other_format(formula, path):
            raise MaxcertError(
                f"{name}: convert writes LRAT only from DRAT; refute writes LRAT from the others"
            )
        (sink,) = filter(None, drafts.sinks)
        verdict, _ = check_clausal(formula, path, listener=LratWriter(formula, sink).write)
        drafts.keep = verdict.verified
    if verdict.refusal:
        return attrs.evolve(verdict, refusal=attrs.evolve(verdict.refusal, file=name))
    return verdict


class LratWriter:
    """Spells the elaborator's steps as text.

    cake_lpr does not see that a clause is unit if it repeats its open literal. So an input clause
    with a repeat is first derived once more without it, and that copy takes its place.
    """

    def __init__(self, formula: Formula, sink: IO[bytes]) -> None:
        self._formula = formula
        self._sink = sink
        self._inputs = self._latest = len(formula)
        self._copies: dict[int, int] = {}
        self._has_begun = False

    def write(self, batch: "array[int]") -> None:
        lines = []
        if not self._has_begun:
            # The elaborator's first step deletes the input clauses that are not used.
            first = next(steps_in(batch), None)
            lines = self._copy(set(first.literals if first and first.number == DELETION else ()))
            self._has_begun = True
        for _, number, literals, hints in steps_in(batch):
            if number == DELETION:
                lines.append(_line(self._latest, "d", *self._moved(literals)))
            else:
                self._latest = number + len(self._copies)
                lines.append(_line(self._latest, *literals, 0, *self._moved(hints)))
        self._sink.write("".join(lines).encode())

    def _copy(self, unused: set[int]) -> list[str]:
        clauses, lines = iter(clauses_of(self._formula)), []
        for number in range(1, self._inputs + 1):
            literals = list(iter(clauses.__next__, 0))
            if number not in unused and len(set(literals)) < len(literals):
                self._copies[number] = self._latest = self._latest + 1
                lines.append(_line(self._latest, *dict.fromkeys(literals), 0, number))
        return [*lines, _line(self._latest, "d", *self._copies)] if lines else []

    def _moved(self, hints: list[int]) -> list[int]:
        if not self._copies:
            return hints
        return [self._number(hint) if hint > 0 else -self._number(-hint) for hint in hints]

    def _number(self, number: int) -> int:
        if number > self._inputs:
            return number + len(self._copies)
        return self._copies.get(number, number)


def _line(*words: int | str) -> str:
    return f"{' '.join(map(str, words))} 0\n"


def _is_other_format(formula: Formula, path: PathLike) -> bool:
    try:
        with open_input(path, limits.CERTIFICATE_BYTES) as source:
            return recognise(source).is_lrat or not is_clausal(formula, source)
    except FormatError:
        return False  # The checker will refuse it.
