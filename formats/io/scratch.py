"""Temporary files with no name, which vanish however the process ends."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from formats.io.files import PathLike
from formats.io.output import DESCRIPTOR_PATHS, OWN_DESCRIPTORS, is_standard_output, reporting
from formats.quick_typing import IO


@contextmanager
def scratch_file(near: PathLike | None, buffered: bool = True) -> Iterator[IO[bytes]]:
    """Opens a temporary file, if possible beside `near`, where the user has room for a proof."""
    with reporting(scratch_name(near)):
        file = _nameless_file(_folder_near(near), -1 if buffered else 0)
    try:
        yield file
    finally:
        with suppress(OSError):  # after a full disk, closing fails again
            file.close()


def scratch_name(near: PathLike | None) -> str:
    """For messages: it says which disk is at fault."""
    folder = _folder_near(near)
    if folder is None:
        import tempfile

        with suppress(OSError):
            folder = tempfile.gettempdir()
    return "a temporary file" if folder is None else f"a temporary file in {folder}"


@contextmanager
def readable_scratch() -> Iterator[str]:
    """A path that can be written and then read. It has a name only where there is no /proc."""
    import tempfile

    if os.path.isdir(OWN_DESCRIPTORS):
        with scratch_file(None) as file:
            yield f"{OWN_DESCRIPTORS}/{file.fileno()}"
    else:
        with tempfile.TemporaryDirectory(prefix="maxcert-") as folder:
            yield os.path.join(folder, "proof.mcert")


def _folder_near(near: PathLike | None) -> str | None:
    if near is None or is_stream(near):
        return None
    folder = os.path.dirname(os.path.abspath(near))
    return folder if os.access(folder, os.W_OK) else None


def _nameless_file(folder: str | None, buffering: int) -> IO[bytes]:
    if folder is not None and hasattr(os, "O_TMPFILE"):
        with suppress(OSError):  # importing `tempfile` takes a twentieth of a short run
            return open(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o600), "r+b", buffering)
    import tempfile

    return tempfile.TemporaryFile(buffering=buffering, dir=folder)


def is_stream(path: PathLike) -> bool:
    """Whether what is written to `path` cannot be read back from it."""
    if is_standard_output(path) or os.path.abspath(path).startswith(DESCRIPTOR_PATHS):
        return True
    return os.path.exists(path) and not os.path.isfile(path)
