"""Outputs that are opened before a certificate is checked, and kept only if the caller says so."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import combinations

from formats.errors import FileError
from formats.io.files import PathLike, displayed_path
from formats.io.output import atomic_output, is_standard_output
from formats.quick_typing import IO
from formats.values.formula import Formula


class Drafts:
    def __init__(self, sinks: list[IO[bytes] | None]) -> None:
        self.sinks = sinks
        self.keep = False


class _Discard(Exception):
    pass


@contextmanager
def open_drafts(
    paths: Sequence[PathLike | None], formula: Formula, certificate: PathLike
) -> Iterator[Drafts]:
    """A sink for each path that is given. No file appears unless the block sets `keep`."""
    for one, other in combinations([path for path in paths if path is not None], 2):
        if _collide(one, other):
            raise FileError(f"{other}: cannot write: it is the same file as the output {one}")
    inputs = [displayed_path(formula.name), certificate]
    with suppress(_Discard), ExitStack() as stack:
        drafts = Drafts(
            [None if p is None else stack.enter_context(atomic_output(p, inputs)) for p in paths]
        )
        yield drafts
        if not drafts.keep:
            raise _Discard
        for sink in filter(None, drafts.sinks):
            sink.flush()  # a full disk shows before the first file appears


def _collide(one: PathLike, other: PathLike) -> bool:
    if is_standard_output(one) or is_standard_output(other):
        return is_standard_output(one) and is_standard_output(other)
    if os.path.exists(one) and os.path.exists(other):
        return os.path.isfile(one) and os.path.samefile(one, other)
    return os.path.realpath(one) == os.path.realpath(other)
