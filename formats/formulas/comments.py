"""The comments that open a formula. There may be one for each variable, so this is compiled."""

import re

from formats.formulas.tokens import Tokens
from formats.values.formula import Remark

COMMENT_MARKS = b"c", b"#"
END_OF_FILE_MARK = 0x1A  # written by DOS editors
NO_BREAK_SPACE = "\N{NO-BREAK SPACE}".encode()
REMARK_KEYWORDS = b"varname", b"label", b"reward"
# As `write_formula` and the MaxSAT Evaluations count the clauses of a file with no header.
# Both patterns hold "cl", and they are compiled only for a comment that does too.
OWN_COUNT = rb"c [0-9]+ variables, ([0-9]{1,18}) clauses$"
EVALUATION_COUNT = rb'c +"ncls": *([0-9]{1,18})'


class Comments:
    """Skips a file's opening comments, and collects what they say about the formula."""

    def __init__(self) -> None:
        self.lines = 0
        self.has_lone_c = False  # whether one begins as DIMACS prescribes
        self.stated_clauses: int | None = None
        self.remarks: list[Remark] = []

    def pass_over(self, text: bytes, start: int) -> int:
        """Returns the place of the first line that is no comment, or that may open a WCSP."""
        tokens = Tokens(1, text)
        tokens.end = start
        while tokens.advance():
            initial = tokens.data[tokens.start]
            if initial == END_OF_FILE_MARK and not text[tokens.start + 1 :].strip():
                break
            if initial not in b"c#":
                return tokens.start
            tokens.extend_to_line_end()
            line = tokens.text()
            if holds_digit(line) and is_wcsp_header(line):
                return tokens.start
            self.note(line)
        return len(text)

    def note(self, comment: bytes) -> int:
        self.lines += 1
        self.has_lone_c = self.has_lone_c or comment[:2].rstrip() == b"c"
        if is_remark(comment):
            self.remarks.append((0, comment))
        elif self.stated_clauses is None and holds_digit(comment) and b"cl" in comment:
            stated = re.match(OWN_COUNT, comment) or re.match(EVALUATION_COUNT, comment)
            self.stated_clauses = int(stated[1]) if stated else None
        return 0


def holds_digit(text: bytes) -> bool:
    """A quick test, which spares most comments the slower ones."""
    for symbol in text:  # noqa: SIM110  (Cython makes a C loop of this)
        if ord("0") <= symbol <= ord("9"):
            return True
    return False


def is_remark(comment: bytes) -> bool:
    """Whether a comment may hold a name, and so is kept for `formats.values.names`."""
    words = comment.replace(NO_BREAK_SPACE, b" ").split(None, 1)
    return len(words) == 2 and words[0] == b"c" and words[1].startswith(REMARK_KEYWORDS)


def is_wcsp_header(line: bytes) -> bool:
    """Whether the line is a name, three counts and a bound, with at most a comment after them."""
    words = line.split(None, 4)
    if len(words) < 5 or not (words[1].isdigit() and words[2].isdigit() and words[3].isdigit()):
        return False
    after_bound = words[4].lstrip(b"0123456789.eE+-").lstrip()
    return words[4][:1].isdigit() and (not after_bound or after_bound.startswith(COMMENT_MARKS))
