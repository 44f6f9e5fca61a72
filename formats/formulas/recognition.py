"""Tells a formula's format from its opening. Each format needs evidence of its own.

1. Comments are passed over, unless one is the header of a WCSP.
2. A WCSP opens with `NAME VARIABLES VALUES FUNCTIONS BOUND`.
3. OPB, WBO, LP and MPS open with a comment or a statement that no DIMACS file has.
4. What bears the marks of another format is refused by that name.
5. CNF, WCNF and rcnf open with `p`, and WCNF also with a weight or `h`.
6. Comments alone are a formula only if they are DIMACS comments.
"""

import re
from collections.abc import Iterator
from itertools import chain, takewhile

from formats.errors import FormatError
from formats.formulas.comments import COMMENT_MARKS, Comments, is_wcsp_header
from formats.formulas.other_formats import NOT_READ, is_plain_dimacs, other_format
from formats.io.files import LINEAR_SUFFIXES, Source, suffix_of
from formats.values.numerals import SIGNS, decimal_parts, described, is_integer

LOOKAHEAD_BYTES = 4096  # How much text after the opening comments is used to tell the format.
DIMACS_SUFFIXES = ("cnf", "wcnf", "rcnf", "dimacs")
UAI_KEYWORDS = b"MARKOV", b"BAYES"
LINEAR_COMMENT_MARKS = b"*", b"\\", b"/*"
LINEAR_OPENING = (
    rb"(?i:NAME|ROWS|OBJSENSE?|OBJNAME)\s"
    rb"|(?i:(min|max)(imize|imise|imum)?|subject\s+to|soft)[\s:]"
    rb"|(@\S+\s+)?(\[ *[0-9]+ *\] *)?[-+]?[0-9]+([ \t*]*~?x[0-9]|[ \t*]+[~abd-zA-Z_].*=.*;)"
)


class Opening:
    """What was found up to the first word that is in no comment, where `blocks` begins."""

    def __init__(self) -> None:
        self.blocks: Iterator[tuple[int, bytes]] = iter(())
        self.is_wcsp = False
        self.is_linear = False  # OPB, WBO, LP or MPS
        self.warnings: list[tuple[int, str]] = []
        self.comments = Comments()


def recognise(source: Source) -> Opening:
    opening, suffix = Opening(), suffix_of(source.name)
    blocks = source.blocks()
    for line, text in blocks:
        text = _with_lookahead(text, blocks)
        start = 0
        while (end := opening.comments.pass_over(text, start)) < len(text):
            line += text.count(b"\n", start, end)
            if len(text) - end < LOOKAHEAD_BYTES:
                text, end = _with_lookahead(text[end:], blocks), 0
            window = text[end : end + LOOKAHEAD_BYTES]
            opening.is_wcsp = _opens_wcsp(window, suffix, line, opening)
            if opening.is_wcsp or not window.startswith(COMMENT_MARKS):
                opening.is_linear = not opening.is_wcsp and _opens_linear(window, suffix)
                if opening.is_linear and opening.comments.lines:
                    cause = "in OPB, LP and MPS files, no comment begins with `c` or `#`"
                    raise FormatError(source.name, 1, cause)
                if not opening.is_wcsp and not opening.is_linear:
                    _require_dimacs(source.name, line, window, opening)
                opening.blocks = chain([(line, text[end:])], blocks)
                return opening
            start = text.index(b"\n", end)
            opening.comments.note(text[end:start])
            source.pulse()
    _require_dimacs_comments(source.name, opening)
    return opening


def _with_lookahead(text: bytes, blocks: Iterator[tuple[int, bytes]]) -> bytes:
    while len(text) < LOOKAHEAD_BYTES and (following := next(blocks, None)):
        text += following[1]
    return text


def _opens_linear(window: bytes, suffix: str) -> bool:
    """The file's name counts only where the content is of no other known kind."""
    if window.startswith((b"p ", b"h ")) or is_plain_dimacs(window):
        return False
    if window.startswith(LINEAR_COMMENT_MARKS) or re.match(LINEAR_OPENING, window):
        return True
    return suffix in LINEAR_SUFFIXES and not other_format(window, suffix, False)


def _opens_dimacs(window: bytes) -> bool:
    """Whether it begins with a header, a hard clause or a weight."""
    if window.startswith((b"p", b"P", b"h")):
        return window[1:2].isspace()
    first = window[1:2] if window.startswith(SIGNS) else window[:1]
    return first.isdigit() or first == b"."


def _require_dimacs(name: str, line: int, window: bytes, opening: Opening) -> None:
    # A comment that counts the clauses outweighs a misleading name.
    suffix = suffix_of(name) if opening.comments.stated_clauses is None else "wcnf"
    if cause := other_format(window, suffix, len(window) < LOOKAHEAD_BYTES):
        raise FormatError(name, line, cause)
    if not _opens_dimacs(window):
        cause = f"with no header, expected a weight, found {described(window.split()[0])}"
        raise FormatError(name, line, f"this is {NOT_READ}: {cause}")


def _require_dimacs_comments(name: str, opening: Opening) -> None:
    advice = "a formula with no clauses needs a header, or a comment that begins with a lone `c`"
    if not opening.comments.lines:
        is_linear = suffix_of(name) in LINEAR_SUFFIXES
        raise FormatError(name, 1, "the file is empty" + ("" if is_linear else f" ({advice})"))
    if not opening.comments.has_lone_c:
        raise FormatError(
            name, 1, f"this text is {NOT_READ}: it has no header or clause ({advice})"
        )
    if opening.comments.lines > 1 and opening.comments.stated_clauses is None:
        opening.warnings.append((1, "there are only comments: check that the file is whole"))


def _is_spread_header(words: list[bytes]) -> bool:
    """Whether the first words are a name and four integers, however they are laid out in lines."""
    return len(words) >= 5 and words[0] not in UAI_KEYWORDS and b"".join(words[1:5]).isdigit()


def _opens_wcsp(text: bytes, suffix: str, line: int, opening: Opening) -> bool:
    """Whether the text begins with a WCSP's header.

    That is hard to tell, because a problem's name, such as `404`, `celar6` or `#a`, may also begin
    a clause or a comment. The domain sizes that follow and the file's suffix decide.
    """
    first_line, line_end, body = text.partition(b"\n")
    words = text.split(None, 5)
    on_one_line = bool(line_end) and is_wcsp_header(first_line)
    if not on_one_line:
        if not _is_spread_header(words):
            return False
        body = b"".join(words[5:])
    name, variables, largest, functions, bound = words[:5]
    sizes = _domain_sizes(body, int(variables))
    out_of_sight = len(text) == LOOKAHEAD_BYTES and len(sizes) < int(variables)
    sizes_fit = (
        bool(sizes)
        and (out_of_sight or len(sizes) == int(variables))
        and all(0 < size <= int(largest) for size in sizes)
    )
    like_clause = name == b"h" or decimal_parts(name) is not None
    like_word = name.startswith(b"c") and name != b"c"

    if not like_clause and not name.startswith(COMMENT_MARKS):
        return suffix == "wcsp" or (bound != b"0" if on_one_line else sizes_fit)
    if not on_one_line or bound == b"0":
        return False
    if suffix == "wcsp":
        return like_clause or like_word or sizes_fit
    if like_clause and b"0" in (variables, largest, functions):
        return False
    if not (sizes_fit or (like_word and sizes)):
        return False
    if not _passes_for_clauses(body):
        return True
    is_wcsp = suffix not in DIMACS_SUFFIXES and name not in (b"c", b"#")
    doubt = "this may open a WCSP or a WCNF, and a file name in .wcsp or .wcnf says which"
    opening.warnings.append((line, f"{doubt}: read as {'WCSP' if is_wcsp else 'WCNF'}"))
    return is_wcsp


def _domain_sizes(text: bytes, wanted: int) -> list[int]:
    """Reads whole lines of integers until it has `wanted` of them.

    It returns none if it meets a 0, as in a clause, or a word that is not an integer.
    """
    numbers: list[int] = []
    for fields in _words_by_line(text):
        if b"0" in fields or not all(map(is_integer, fields)):
            return []
        numbers += map(int, fields)
        if len(numbers) >= wanted:
            break
    return numbers


def _passes_for_clauses(text: bytes) -> bool:
    """Whether the whole lines end in a 0, with no clause of weight 0 before."""
    words = b" ".join(chain.from_iterable(_words_by_line(text[: text.rfind(b"\n")])))
    return words.endswith(b" 0") and b" 0 0 " not in words + b" "


def _words_by_line(text: bytes) -> Iterator[list[bytes]]:
    """The words that come before any comment, for each line that has some."""
    for line in text.split(b"\n"):
        if words := list(takewhile(lambda word: not word.startswith(COMMENT_MARKS), line.split())):
            yield words
