"""Measures a certificate in applications of the rule."""

import re

from checker.checking import Progress
from checker.foreign.recognition import Format, recognise
from formats import limits
from formats.io.files import PathLike, open_input

CHAIN_PREMISES = re.compile(rb"\n[ \t]*chain[ \t]*(?:h|w[0-9]+)([0-9 \t]+)")


def further_applications(path: PathLike, progress: Progress) -> int:
    """How often a valid certificate's chains apply the rule, beyond once each."""
    with open_input(path, limits.CERTIFICATE_BYTES, progress) as source:
        if recognise(source) is not Format.NATIVE:
            return 0
        return sum(
            len(premises.split()) - 2
            for _, block in source.blocks()
            for premises in CHAIN_PREMISES.findall(b"\n" + block)
        )
