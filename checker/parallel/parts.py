"""Cuts a certificate into parts as it streams by, each with the outline of what came before."""

from collections.abc import Iterator
from typing import NamedTuple

from checker.parallel.outline import Outliner
from checker.rereading import Blocks
from formats.errors import MaxcertError

# A worker replays the outline before its part. To keep that cheap, a part is OUTLINE_RATIO times as
# long as the outline's excess over FREE_OUTLINE_BYTES, or longer.
OUTLINE_RATIO = 16
FREE_OUTLINE_BYTES = 16 << 10
LONGEST_PART_BYTES = 8 << 20  # A part takes no further block once it has this size.
# Dividing stops when the outline exceeds this many bytes. Too little of the certificate then lies
# in closed scopes for workers to save time.
LONGEST_OUTLINE = LONGEST_PART_BYTES // 4


class CertificatePart(NamedTuple):
    """Consecutive lines of a certificate, with the outline of all the lines before them."""

    outline: bytes
    blocks: list[tuple[int, bytes]]


class Cutter:
    def __init__(self, blocks: Blocks, part_bytes: int) -> None:
        self._blocks = _no_longer_than(part_bytes, blocks)
        self._part_bytes = part_bytes
        self._outliner = Outliner()
        self._error: MaxcertError | None = None
        self.unfinished = CertificatePart(b"", [])  # what is read and in no part yet

    def parts(self) -> Iterator[CertificatePart]:
        """Yields the parts. The end, or all that is not worth dividing, is left for `rest`."""
        size = 0
        try:
            for line, block in self._blocks:
                outline, blocks = self.unfinished
                wanted = max(self._part_bytes, OUTLINE_RATIO * (len(outline) - FREE_OUTLINE_BYTES))
                if size < min(wanted, LONGEST_PART_BYTES):
                    blocks.append((line, block))
                    size += len(block)
                    continue
                following = self._outline_after(self.unfinished)
                if len(following) > LONGEST_OUTLINE:
                    blocks.append((line, block))
                    return
                self.unfinished, size = CertificatePart(following, [(line, block)]), len(block)
                yield CertificatePart(outline, blocks)
        except MaxcertError as error:
            self._error = error  # an earlier line may be wrong, and then that is the verdict

    def rest(self) -> Blocks:
        """The text after the last part given."""
        yield from self.unfinished.blocks
        if self._error is not None:
            raise self._error
        yield from self._blocks

    def _outline_after(self, part: CertificatePart) -> bytes:
        outlines = [self._outliner.outline(block) for _, block in part.blocks]
        return self._outliner.outline(b"".join([part.outline, *outlines]))


def _no_longer_than(size: int, blocks: Blocks) -> Blocks:
    """Cuts each block at the first line end from `size` bytes on."""
    for line, block in blocks:
        start = 0
        while 0 < (end := block.find(b"\n", start + size - 1) + 1) < len(block):
            yield line, block[start:end]
            line, start = line + block.count(b"\n", start, end), end
        yield line, block[start:]
