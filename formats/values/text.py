"""Which characters of untrusted text are shown as they are, and which are escaped.

`str.isprintable` is not used. It rejects joiners and no-break spaces, without which Persian, French
and many emoji are misspelt, and it rejects whatever is newer than the running Python's Unicode.
"""

import re

HIDDEN = (
    "["
    r"\x00-\x1f\x7f-\x9f"  # control codes
    r"\u2028\u2029"  # line and paragraph separators
    r"\u061c\u200e\u200f\u202a-\u202e\u2066-\u206f"  # whatever changes the direction of writing
    r"\u200b\u2061-\u2064\ufeff\ufff9-\ufffb"  # invisible marks that join nothing
    r"\ud800-\udfff"  # surrogates, which stand for bytes that could not be decoded
    r"\ue000-\uf8ff\U000f0000-\U0010ffff"  # private use
    r"\ufdd0-\ufdef\ufffe\uffff"  # code points that will never be characters
    "]"
)


def printable(text: str) -> str:
    """The text on one line, with each hidden character spelled out as Python would."""
    if text.isascii() and text.isprintable():  # Most runs need never compile the pattern.
        return text
    return re.sub(HIDDEN, lambda found: ascii(found[0])[1:-1], text)
