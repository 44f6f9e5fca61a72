"""Writes any output so that it appears under its name only when whole."""

import errno
import io
import os
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from formats.errors import DiskFull, FileError
from formats.io.files import PathLike, display_name
from formats.quick_typing import IO, Any, cast

BUFFER_BYTES = 1 << 16  # Output is flushed once this much is waiting.
READER_POLL_SECONDS = 0.02  # How often to check whether a named pipe has a reader yet.
OWN_DESCRIPTORS = "/proc/self/fd"
DESCRIPTOR_PATHS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", f"{OWN_DESCRIPTORS}/")


@contextmanager
def atomic_output(
    path: PathLike, inputs: Iterable[PathLike] = (), gives_up: Callable[[], bool] = lambda: False
) -> Iterator[IO[bytes]]:
    """Yields an object with `write` and `flush`, whose failures are FileErrors.

    The content is compressed by the suffix of `path`, and `-` is standard output. If the block
    raises, no file is made and an existing one stays as it was. A named pipe is waited for until
    it has a reader or `gives_up` is true.
    """
    name = "<stdout>" if path == "-" else os.fspath(path)
    with reporting(name):
        refuse_input_as_output(path, inputs)
        compressor = _compressor(name)
        target = _open_target(path, gives_up)
    try:
        writer = _Writer(name, target.file, compressor)
        yield cast(IO[bytes], writer)
        writer.finish()
        with reporting(name):
            target.publish()
    finally:
        target.release()


def is_standard_output(path: PathLike | None) -> bool:
    """Whether the path is `-` or any other name for standard output."""
    return path is not None and (path == "-" or _leads_to(path, sys.stdout))


def refuse_input_as_output(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Raises FileError if writing to `path` would replace one of `inputs`."""
    output = _status(path, sys.stdout)
    if output is not None and not stat.S_ISREG(output.st_mode):
        return
    for source in inputs:
        if output is None:
            same = "-" not in (path, source) and os.path.realpath(path) == os.path.realpath(source)
        else:
            status = _status(source, sys.stdin)
            same = status is not None and os.path.samestat(status, output)
        if same:
            cause = f"it is the same file as the input {display_name(source)}"
            raise FileError(f"{'<stdout>' if path == '-' else path}: cannot write: {cause}")


class _Writer:
    """A buffered writer. It has no finaliser, so an abandoned or forked copy never writes."""

    def __init__(self, name: str, file: Any, compressor: Any) -> None:
        self._name = name
        self._file = file
        self._compressor = compressor
        self._pending = bytearray()
        self._failure: FileError | None = None

    def write(self, data: bytes | bytearray | memoryview) -> int:
        self._pending += self._compressor.compress(data) if self._compressor else data
        if len(self._pending) >= BUFFER_BYTES:
            self.flush()
        return len(data)

    def flush(self) -> None:
        # Remembered, so that a caller who carries on cannot publish a file with a hole.
        if self._failure:
            raise self._failure
        unwritten, self._pending = memoryview(self._pending), bytearray()
        try:
            while unwritten:
                unwritten = unwritten[self._write_some(unwritten) :]
        except OSError as error:
            self._failure = _cannot_write(self._name, error)
            raise self._failure from None

    def finish(self) -> None:
        if self._compressor:
            self._pending += self._compressor.flush()
        self.flush()

    def _write_some(self, data: memoryview) -> int:
        written: int | None = self._file.write(data)
        if written is None:  # a full pipe that does not block
            import select

            select.select([], [self._file], [])
        return written or 0


class _Stream:
    """A device, a pipe or standard output: written directly, and never replaced."""

    def __init__(self, file: Any, owned: bool) -> None:
        self.file = file
        self._owned = owned

    def publish(self) -> None:
        self.file.flush()

    def release(self) -> None:
        if self._owned:
            with suppress(OSError):
                self.file.close()


class _Draft:
    """A temporary file in the target's folder, which takes the target's name once it is whole.

    Until then it has no name where the system allows that, so a killed process leaves nothing.
    """

    def __init__(self, target: str, replaced: os.stat_result | None) -> None:
        self._target = target
        self._replaced = replaced
        folder = os.path.dirname(target)
        self._spare_name = os.path.join(folder, f".maxcert-{os.urandom(8).hex()}.tmp")
        nameless = _open_nameless(folder)
        self._nameless = nameless is not None
        self.file = nameless or io.FileIO(self._spare_name, "x")

    def publish(self) -> None:
        os.fsync(self.file.fileno())  # or a crash could leave the name on a part of the content
        if self._nameless:
            with suppress(FileExistsError):
                return self._link(self._target)
            self._link(self._spare_name)
        self.file.close()
        if self._replaced:
            with suppress(OSError):
                os.chmod(self._spare_name, self._replaced.st_mode & 0o777)
        os.replace(self._spare_name, self._target)

    def release(self) -> None:
        with suppress(OSError):
            self.file.close()
        with suppress(OSError):
            os.unlink(self._spare_name)

    def _link(self, name: str) -> None:
        # Naming a folder descriptor makes Python call linkat, which can follow the link in /proc.
        descriptor = self.file.fileno()
        os.link(f"{OWN_DESCRIPTORS}/{descriptor}", name, src_dir_fd=descriptor)


def _open_target(path: PathLike, gives_up: Callable[[], bool]) -> _Stream | _Draft:
    if is_standard_output(path) or _leads_to(path, sys.stderr):
        stream = sys.stdout if is_standard_output(path) else sys.stderr
        if stream is None:
            raise _os_error(errno.EBADF)
        stream.flush()
        # Past Python's buffer, which would fail again at exit after a closed pipe.
        return _Stream(getattr(stream.buffer, "raw", stream.buffer), owned=False)
    try:
        existing = os.stat(path)
    except FileNotFoundError:
        if os.path.basename(path) in ("", ".", ".."):
            raise
        return _Draft(os.path.realpath(path), None)
    if stat.S_ISFIFO(existing.st_mode):
        return _Stream(_open_pipe(path, gives_up), owned=True)
    if not stat.S_ISREG(existing.st_mode) or os.path.abspath(path).startswith(DESCRIPTOR_PATHS):
        return _Stream(io.FileIO(path, "a"), owned=True)
    if not os.access(path, os.W_OK):
        raise _os_error(errno.EACCES)
    return _Draft(os.path.realpath(path), existing)


def _open_pipe(path: PathLike, gives_up: Callable[[], bool]) -> io.FileIO:
    while True:
        try:
            descriptor = os.open(path, os.O_WRONLY | os.O_NONBLOCK)
        except OSError as error:
            if error.errno != errno.ENXIO:
                raise
            if gives_up():
                raise OSError("nothing reads from this pipe") from None
            time.sleep(READER_POLL_SECONDS)
        else:
            return io.FileIO(descriptor, "w")


def _leads_to(path: PathLike, stream: Any) -> bool:
    """Whether the path names the file that the stream has open.

    A device such as /dev/null counts only under a descriptor's name, such as /dev/stdout.
    """
    named, opened = _status(path, None), _status("-", stream)
    if named is None or opened is None or not os.path.samestat(named, opened):
        return False
    return not stat.S_ISCHR(named.st_mode) or os.path.abspath(path).startswith(DESCRIPTOR_PATHS)


def _open_nameless(folder: str) -> io.FileIO | None:
    if hasattr(os, "O_TMPFILE") and os.path.isdir(OWN_DESCRIPTORS):
        with suppress(OSError):
            return io.FileIO(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "w")
    return None


def _compressor(name: str) -> Any:
    suffix = os.path.splitext(name)[1].lower()
    if suffix == ".gz":
        import zlib

        return zlib.compressobj(1, wbits=16 + zlib.MAX_WBITS)
    if suffix == ".xz":
        import lzma

        return lzma.LZMACompressor(preset=0)
    if suffix == ".bz2":
        import bz2

        return bz2.BZ2Compressor(1)
    return None


def _status(path: PathLike, standard_stream: Any) -> os.stat_result | None:
    try:
        return os.fstat(standard_stream.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError, AttributeError):
        return None


def _os_error(number: int) -> OSError:
    return OSError(number, os.strerror(number))


def _cannot_write(name: str, error: OSError) -> FileError:
    kind = DiskFull if error.errno in (errno.ENOSPC, errno.EDQUOT) else FileError
    return kind(f"{name}: cannot write: {error.strerror or error}")


@contextmanager
def reporting(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _cannot_write(name, error) from None
