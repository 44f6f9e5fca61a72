"""The files of an export: the certificate that is read twice, the proof, and its formula."""

import os
import shlex
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeAlias

from certify.conversion.native import write_native
from certify.conversion.veripb.opb import Opb, OriginalOpb, needs_opb
from certify.conversion.veripb.opb_file import OtherReading
from certify.conversion.veripb.open_ranges import close_ranges
from certify.conversion.veripb.proof import costs_of, write_proof
from certify.conversion.veripb.subject import Subject
from certify.conversion.veripb.wcnf import Wcnf
from checker.checking import Replay, check
from checker.fast.machine import COMPILED
from checker.foreign.recognition import Format, recognise
from checker.kernel.boxes import Refused
from checker.meaning import is_clausal
from checker.verdict import Verdict
from formats import limits
from formats.errors import FileError, FormatError, MaxcertError
from formats.io.drafts import open_drafts
from formats.io.files import PathLike, display_name, open_input
from formats.io.output import atomic_output
from formats.io.scratch import readable_scratch
from formats.proofs.certificate import read_steps
from formats.proofs.steps import Step
from formats.values.formula import Formula
from formats.values.weight import HARD

# The export applies every step to the kernel anyway, so the first check need only be quick.
REPLAY: Replay = "fast" if COMPILED else "reference"
ADD_FORMULA = (
    "add `--formula FILE` (in Python, `wcnf=`) to write the {} file that the proof is about"
)
Notes: TypeAlias = list[str]


@contextmanager
def open_export(
    formula: Formula, certificate: PathLike, output: PathLike, written: PathLike | None
) -> Iterator[Callable[[], tuple[Verdict, Notes]]]:
    """Yields a function that exports the certificate, and returns its verdict and notes.

    `written` gets the formula that the proof is about. Problems with the formula or the output
    files are raised on entry. The certificate is not read until the function is called, so a
    solver can write it in between.
    """
    known = _known_subject(formula, written is not None)
    with open_drafts([output, written], formula, certificate) as drafts:

        def export() -> tuple[Verdict, Notes]:
            proof, *formula_sinks = filter(None, drafts.sinks)
            with _verified(formula, certificate) as (verdict, proved, steps):
                if not proved:
                    return proved, []
                subject = known or _encoding(formula, proved, steps())
                claim = write_proof(proof, subject, proved, steps())
            for sink in formula_sinks:
                subject.write(sink)
            drafts.keep = True
            return verdict, list(_notes(subject, output, written, claim))

        yield export


def _known_subject(formula: Formula, is_written: bool) -> Subject | None:
    """The file that the proof is about, unless it is an encoding that must wait for the verdict."""
    if not needs_opb(formula):
        wcnf = Wcnf(formula)
        if is_written or wcnf.is_in(formula.name):
            return wcnf
        raise MaxcertError(
            f"{formula.name}: VeriPB reads only uncompressed WCNF files with whole weights, plain"
            f" spellings and no `p` line: {ADD_FORMULA.format('WCNF')}"
        )
    cause = "VeriPB reads linear constraints only from OPB files"
    if formula.format == "OPB":
        try:
            return OriginalOpb(formula)
        except OtherReading as error:
            cause = str(error)
    if not is_written:
        raise MaxcertError(f"{formula.name}: {cause}: {ADD_FORMULA.format('OPB')}")
    return None


def _encoding(formula: Formula, verdict: Verdict, certificate: Iterator[Step]) -> Opb:
    lower, upper = costs_of(formula, verdict)
    cap = lower if upper is HARD else upper
    return Opb(formula, *close_ranges(formula, cap, verdict.model, certificate))


@contextmanager
def _verified(
    formula: Formula, certificate: PathLike
) -> Iterator[tuple[Verdict, Verdict, Callable[[], Iterator[Step]]]]:
    """Checks the certificate, and makes a copy in our own format if it cannot be read again.

    Yields the verdict for the user, the verdict on our own steps, and a function that reads those.
    """
    name = display_name(certificate)
    with ExitStack() as stack:
        if _is_our_own_file(formula, certificate):
            verdict = proved = check(formula, certificate, replay=REPLAY)
        else:
            copy = stack.enter_context(readable_scratch())
            with atomic_output(copy) as native:
                verdict = write_native(formula, certificate, native)
            certificate, proved = copy, check(formula, copy, replay=REPLAY) if verdict else verdict

        def steps() -> Iterator[Step]:
            source = stack.enter_context(open_input(certificate, limits.CERTIFICATE_BYTES))
            yield from (step for _, step in read_steps(name, source.lines()))

        try:
            yield verdict, proved, steps
        except Refused:
            raise FileError(f"{name}: cannot read: it changed after it was checked") from None


def _is_our_own_file(formula: Formula, path: PathLike) -> bool:
    if path == "-" or not os.path.isfile(path):
        return False
    try:
        with open_input(path, limits.CERTIFICATE_BYTES) as source:
            return recognise(source) is Format.NATIVE and not is_clausal(formula, source)
    except FormatError:
        return False


def _notes(
    subject: Subject, output: PathLike, written: PathLike | None, claim: str
) -> Iterator[str]:
    paths = [os.fspath(written or subject.formula.name), os.fspath(output)]
    if written is not None:
        about = f"the proof is about {paths[0]}, which was written from {subject.formula.name}"
        yield "; ".join([about, *subject.differences()])
    elif subject.formula.objective.maximised:
        yield "VeriPB minimises, so its bounds are on the objective times -1"
    files = [name.removesuffix(".gz").removesuffix(".xz").removesuffix(".bz2") for name in paths]
    option = [] if files[0].endswith(f".{subject.format}") else [f"--{subject.format}"]
    unpacked = "" if files == paths else "after unpacking, "
    yield f"{unpacked}`{shlex.join(['veripb', *option, *files])}` should verify {claim}"
