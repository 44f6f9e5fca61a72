"""Spells the steps that the kernel accepts in our own format."""

import shutil
from typing import IO

from checker.checking import watch
from checker.kernel.state import State
from checker.verdict import Verdict
from formats.io.files import PathLike
from formats.io.scratch import scratch_file
from formats.proofs import steps
from formats.proofs.spelling import header, spell
from formats.values.formula import Formula


def write_native(formula: Formula, certificate: PathLike, sink: IO[bytes]) -> Verdict:
    with scratch_file(None) as body:
        return watch(formula, certificate, [_Writer(sink, body)])


class _Writer:
    """An observer of the replay that writes each accepted step in our format.

    The header names the oldest version that has all the steps, which is known only at the end.
    Until then the steps are kept in `body`.
    """

    def __init__(self, sink: IO[bytes], body: IO[bytes]) -> None:
        self._sink = sink
        self._body = body

    def start(self, state: State) -> None:
        self._version = 1

    def observe(self, line: int, step: steps.Step, state: State) -> None:
        self._version = max(self._version, steps.first_version(step))
        self._body.write(f"{spell(step)}\n".encode())
        if isinstance(step, steps.Conclusion):
            self._sink.write(f"{header(self._version)}\n".encode())
            self._body.seek(0)
            shutil.copyfileobj(self._body, self._sink)
