"""Rewrites a certificate in our format, as .msres or LRAT, or for VeriPB, once it is verified."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import IO

import attrs

from certify.conversion.native import write_native
from checker.checking import watch
from checker.kernel.boxes import Box
from checker.kernel.state import EMPTY, State
from checker.verdict import Verdict
from formats.errors import MaxcertError
from formats.io.drafts import open_drafts
from formats.io.files import PathLike, display_name
from formats.proofs import steps
from formats.proofs.spelling import spell
from formats.values.formula import Formula
from formats.values.weight import HARD, Weight, cost_text

COMPRESSION_SUFFIX = re.compile(r"\.(gz|xz|bz2)$")
NEEDS_VERIPB = "a formula is written only beside a VeriPB proof, whose name ends in .pbp"


def convert(
    formula: Formula, certificate: PathLike, output: PathLike, wcnf: PathLike | None = None
) -> Verdict:
    """Writes .msres, .lrat or .pbp if the output's name ends so, and our format otherwise.

    `wcnf` gets the formula that a .pbp is about. A refused certificate leaves no file. Raises
    MaxcertError for what the format cannot express.
    """
    name = COMPRESSION_SUFFIX.sub("", os.fspath(output).lower())
    if name.endswith(".pbp"):
        from certify.conversion.veripb.exporting import open_export

        with open_export(formula, certificate, output, wcnf) as export:
            verdict, notes = export()
        return attrs.evolve(verdict, notes=(*verdict.notes, *notes))
    if wcnf is not None:
        raise MaxcertError(NEEDS_VERIPB)
    if name.endswith(".lrat"):
        from certify.conversion.lrat import write_lrat

        return write_lrat(formula, certificate, output)
    if name.endswith(".msres") and formula.rows:
        raise MaxcertError(
            f"{formula.name}: .msres cannot express linear constraints; .mcert and .pbp can"
        )
    if name.endswith(".msres") and not formula.is_boolean:
        raise MaxcertError(f"{formula.name}: .msres cannot express a many-valued formula")
    with open_drafts([output], formula, certificate) as drafts:
        (sink,) = filter(None, drafts.sinks)
        if name.endswith(".msres"):
            verdict = watch(formula, certificate, [_MsresWriter(sink, certificate)])
        else:
            verdict = write_native(formula, certificate, sink)
        drafts.keep = verdict.verified
    return verdict


class _MsresWriter:
    """An observer of the replay that writes each accepted step in the .msres format."""

    def __init__(self, sink: IO[bytes], certificate: PathLike) -> None:
        self._sink = sink
        self._name = display_name(certificate)

    def start(self, state: State) -> None:
        self._state = state
        self._has_statement = False

    def observe(self, line: int, step: steps.Step, state: State) -> None:
        for text in self._lines(line, step):
            self._sink.write(f"{text}\n".encode())
            self._has_statement |= not isinstance(step, steps.Comment)

    def _lines(self, line: int, step: steps.Step) -> Iterator[str]:
        state = self._state
        match step:
            case steps.Resolve(pivot, weight, first, second):
                one, other = (self._read(state.domains.box(p.literals)) for p in (first, second))
                held = state.cited[first.number].weight, state.cited[second.number].weight
                yield self._resolution(one, other, pivot, weight, held)
            case steps.Chain(weight, premises):
                yield from self._chain(weight, premises)
            case steps.Split(weight, premise, literal):
                box = {} if premise == EMPTY else self._read(state.cited[premise].box)
                yield f"t split < {self._clause(weight, box)} | {literal} >"
            case steps.Merge() | steps.Absorb() | steps.Model():
                pass  # .msres merges equal clauses by itself, and the best model is written last.
            case steps.Comment():
                yield spell(step)
            case steps.Optimum() | steps.Bounds() | steps.Unsatisfiable():
                if isinstance(step, steps.Optimum):
                    yield f"o {self._weight(step.cost)}"
                # A file with no other statement needs a bare `v` to be known as .msres.
                if state.best_model is not None or not self._has_statement:
                    yield f"v {''.join(map(str, state.best_model or ()))}".rstrip()
            case _:
                raise MaxcertError(
                    f"{self._name}:{line}: {steps.keyword(step)}: .msres has no such step; it"
                    " holds pure resolution only, which `solve --engine eliminate` writes"
                )

    def _chain(self, weight: Weight, premises: Sequence[int]) -> Iterator[str]:
        head, *others = (self._state.cited[number] for number in premises)
        resolvent, held = self._read(head.box), head.weight
        for entry in others:
            first, second = (dict(sorted(b.items())) for b in (resolvent, self._read(entry.box)))
            pivot = next(x for x in first if second.get(x, first[x]) != first[x])
            yield self._resolution(first, second, pivot, weight, (held, entry.weight))
            resolvent, held = first | second, weight
            del resolvent[pivot]

    def _resolution(
        self, first: Box, second: Box, pivot: int, weight: Weight, held: tuple[Weight, Weight]
    ) -> str:
        # The step's weight is the smaller of the two that are written.
        weights = [HARD if own is HARD and held != (HARD, HARD) else weight for own in held]
        one, other = map(self._clause, weights, (first, second))
        return f"t msres < {one} | {-pivot if first[pivot][0] else pivot} | {other} >"

    def _read(self, box: Box) -> Box:
        return self._state.domains.read(box) or {}

    def _clause(self, weight: Weight, box: Box) -> str:
        return " ".join([self._weight(weight), *map(str, self._state.domains.literals(box))])

    def _weight(self, weight: Weight) -> str:
        return "h" if weight is HARD else cost_text(self._state.formula.cost(weight))
