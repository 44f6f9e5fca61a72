"""The files of an export: the certificate that is read twice, the proof, and its WCNF."""

import os
import shlex
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from certify.conversion.native import write_native
from certify.conversion.veripb.proof import write_proof
from certify.conversion.veripb.wcnf import Wcnf
from checker.checking import Replay, check, require_only_clauses
from checker.fast.machine import COMPILED
from checker.foreign.recognition import Format, recognise
from checker.kernel.boxes import Refused
from checker.meaning import is_lrat
from checker.verdict import Verdict
from formats import limits
from formats.errors import FileError, FormatError, MaxcertError
from formats.io.drafts import open_drafts
from formats.io.files import PathLike, display_name, open_input
from formats.io.output import atomic_output
from formats.io.scratch import readable_scratch
from formats.proofs.certificate import read_steps
from formats.values.formula import Formula

# The export applies every step to the kernel anyway, so the first check need only be quick.
REPLAY: Replay = "fast" if COMPILED else "reference"


@contextmanager
def open_export(
    formula: Formula, certificate: PathLike, output: PathLike, wcnf_path: PathLike | None
) -> Iterator[Callable[[], tuple[Verdict, list[str]]]]:
    """Yields a function that exports the certificate, and returns its verdict and notes.

    Problems with the formula or the output files are raised on entry. The certificate is not read
    until the function is called, so a solver can write it in between.
    """
    wcnf = Wcnf(formula)
    if wcnf_path is None and not wcnf.is_in(formula.name):
        raise MaxcertError(
            f"{formula.name}: VeriPB reads only uncompressed WCNF files with whole weights, plain"
            " spellings and no `p` line: add `--formula FILE` (in Python, `wcnf=`) to write the"
            " one that the proof is about"
        )
    with open_drafts([output, wcnf_path], formula, certificate) as drafts:

        def export() -> tuple[Verdict, list[str]]:
            proof, *written = filter(None, drafts.sinks)
            verdict, bounds = _export(wcnf, certificate, proof)
            if not verdict.verified:
                return verdict, []
            for sink in written:
                wcnf.write(sink)
            drafts.keep = True
            return verdict, list(_notes(wcnf, output, wcnf_path, bounds))

        yield export


def _export(wcnf: Wcnf, certificate: PathLike, sink: IO[bytes]) -> tuple[Verdict, str]:
    formula, name = wcnf.formula, display_name(certificate)
    with ExitStack() as stack:
        if _is_our_own_file(formula, certificate):
            verdict = proved = check(formula, certificate, replay=REPLAY)
        else:
            copy = stack.enter_context(readable_scratch())
            with atomic_output(copy) as native:
                verdict = write_native(formula, certificate, native)
            certificate, proved = copy, check(formula, copy, replay=REPLAY) if verdict else verdict
        if not proved:
            return proved, ""
        source = stack.enter_context(open_input(certificate, limits.CERTIFICATE_BYTES))
        require_only_clauses(formula, source)
        steps = (step for _, step in read_steps(name, source.lines()))
        try:
            return verdict, write_proof(sink, wcnf, proved, steps)
        except Refused:
            raise FileError(f"{name}: cannot read: it changed after it was checked") from None


def _is_our_own_file(formula: Formula, path: PathLike) -> bool:
    if path == "-" or not os.path.isfile(path):
        return False
    try:
        with open_input(path, limits.CERTIFICATE_BYTES) as source:
            return recognise(source) is Format.NATIVE and not is_lrat(formula, source)
    except FormatError:
        return False


def _notes(wcnf: Wcnf, output: PathLike, wcnf_path: PathLike | None, bounds: str) -> Iterator[str]:
    subject, proof = os.fspath(wcnf_path or wcnf.formula.name), os.fspath(output)
    if wcnf_path is not None:
        about = f"the proof is about {subject}, which was written from {wcnf.formula.name}"
        yield "; ".join([about, *wcnf.differences()])
    files = [
        name.removesuffix(".gz").removesuffix(".xz").removesuffix(".bz2")
        for name in (subject, proof)
    ]
    words = ["veripb", *([] if files[0].endswith(".wcnf") else ["--wcnf"]), *files]
    unpacked = "" if files == [subject, proof] else "after unpacking, "
    yield f"{unpacked}`{shlex.join(words)}` should verify {bounds}"
