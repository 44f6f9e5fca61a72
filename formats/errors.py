"""Errors that are the input's or the file system's fault, not the program's."""

from formats.quick_typing import Any


class MaxcertError(Exception):
    """Something the user can mend. Its text is the whole message.

    If solving had found a model before the error, `result` holds the `certify.Result` with it.
    """

    result: Any = None


class FileError(MaxcertError):
    """A file cannot be read or written."""


class DiskFull(FileError):
    """A write failed for want of room, so removing another file may help."""


class WorkerError(MaxcertError):
    """The workers cannot be started or reached, or a task lost its worker at every attempt."""


class FormatError(MaxcertError):
    """A file's content breaks its format or a stated limit."""

    def __init__(self, file: str, line: int, cause: str) -> None:
        super().__init__(file, line, cause)
        self.file = file
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.cause}"


def excerpt(text: str | bytes, length: int = 40) -> str:
    """Quotes a piece of an untrusted file, shortened and with control characters escaped."""
    if isinstance(text, bytes):
        text = text[: 4 * length + 4].decode("utf-8", "replace")
    return repr(text[:length]) + ("..." if len(text) > length else "")
