"""Lets a pipe be read more than once."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from formats.errors import FileError
from formats.io.files import PathLike, display_name


@contextmanager
def stored(path: PathLike) -> Iterator[PathLike]:
    """The path itself, or that of a temporary copy of a pipe."""
    is_pipe = sys.stdin is not None if path == "-" else _is_special(path)
    if not is_pipe:
        yield path
        return
    with ExitStack() as cleanup:
        try:
            copy = os.path.join(cleanup.enter_context(tempfile.TemporaryDirectory()), "piped")
            with open(copy, "wb") as sink, ExitStack() as files:
                pipe = sys.stdin.buffer if path == "-" else files.enter_context(open(path, "rb"))
                shutil.copyfileobj(pipe, sink)
        except OSError as error:
            cause = f"cannot copy it to a temporary file: {error.strerror or error}"
            raise FileError(f"{display_name(path)}: {cause}") from None
        yield copy


def _is_special(path: PathLike) -> bool:
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
