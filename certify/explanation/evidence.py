"""An input file as the report identifies it: by its name and the digest of its stored bytes."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import attrs

from checker.foreign.recognition import Format, recognise
from checker.meaning import first_statement
from formats import limits
from formats.errors import FileError, FormatError
from formats.io.files import PathLike, display_name, open_input
from formats.io.pipes import stored

HEADER = re.compile(rb"maxcert[ \t]*([0-9]{1,9})")


@attrs.frozen
class Evidence:
    name: str
    path: PathLike  # where the bytes can be read again
    sha256: str
    size: int

    @property
    def base_name(self) -> str:
        """The report leaves out the folder, so that a copy elsewhere gives the same report."""
        return os.path.basename(self.name)


@contextmanager
def fingerprint(path: PathLike) -> Iterator[Evidence]:
    name = display_name(path)
    if path == "-" and sys.stdin is None:
        raise FileError(f"{name}: cannot read: it is closed")
    with stored(path) as kept:
        try:
            with open(kept, "rb") as file:
                digest, size = hashlib.file_digest(file, "sha256"), file.tell()
        except OSError as error:
            raise FileError(f"{name}: cannot read: {error.strerror}") from None
        yield Evidence(name, kept, digest.hexdigest(), size)


def format_and_line(certificate: Evidence, line: int | None) -> tuple[Format, str, str | None]:
    """The certificate's format, that format's name, and one of its lines where it has lines."""
    found, name = Format.NATIVE, Format.NATIVE.value
    with suppress(FormatError), open_input(certificate.path, limits.CERTIFICATE_BYTES) as source:
        found = recognise(source)
        header = HEADER.match(first_statement(source))
        name = f"maxcert {header[1].decode()}" if header else found.value
        if line is not None and not found.is_binary:
            for first, block in source.blocks():
                if 0 <= line - first < block.count(b"\n"):
                    return found, name, block.split(b"\n")[line - first].decode("utf-8", "replace")
    return found, name, None
