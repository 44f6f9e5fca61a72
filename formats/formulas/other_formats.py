"""Recognises files that are mistaken for formulas, so that an error can name their format."""

import re
from itertools import dropwhile, pairwise

from formats.values.numerals import decimal_parts
from formats.values.records import frozen

NOT_READ = "not a format that maxcert reads"
READ = "it reads CNF, WCNF, rcnf, WCSP, OPB, WBO, LP and MPS"
DIALECTS = {
    b"pwcnf": "partitioned WCNF (pwcnf)",
    b"gcnf": "group CNF (gcnf)",
    b"wcnf+": "WCNF+, with cardinality constraints",
    b"cnf+": "CNF+, with cardinality constraints",
    b"knf": "KNF, with cardinality constraints",
    b"wknf": "weighted KNF, with cardinality constraints",
    b"mcnf": "multi-objective MCNF",
    b"inccnf": "incremental CNF (iCNF)",
    b"dnf": "DNF",
    b"sat": "DIMACS SAT",
    b"edge": "a DIMACS graph",
    b"col": "a DIMACS graph",
    b"qubo": "QUBO",
}


@frozen
class Mark:
    """A file is of this kind if `pattern` matches at its first word that is in no comment.

    Blank lines before that word are passed over too, and so are those that `skipped` matches.
    """

    kind: str
    pattern: bytes
    skipped: bytes | None = None


NUMBERS_ONLY = rb"[-0-9 \t]*$"
# In each list, the first mark that matches counts.
CERTIFICATES = [
    Mark("a maxcert certificate", rb"maxcert[ \t]+[0-9]"),
    Mark("a VeriPB proof", rb"pseudo-Boolean proof"),
    Mark("an .msres certificate", rb"t\s+(msres|split)\b", skipped=rb"[ov] "),
    Mark("a binary DRAT or LRAT proof", rb"[ad].*[\x00-\x08]"),
    Mark("an LRAT proof", rb"[0-9]+[ \t]+d[ \t][0-9 \t]*\n", skipped=NUMBERS_ONLY),
    Mark("a DRAT proof", rb"d[ \t][-0-9 \t]*[ \t]0\s", skipped=NUMBERS_ONLY),
]
UNDER_CNF_HEADER = [
    Mark("QDIMACS", rb"[ae][ \t]+[0-9]", skipped=rb"[pc]"),
    Mark("CNF with XOR clauses", rb"x ?-?[0-9]+ ", skipped=rb"[-0-9pc]"),
]
PROBLEMS = [
    Mark("multi-objective MCNF", rb"o[0-9]+ [0-9]", skipped=rb"[hc]"),
    Mark("UAI", rb"MARKOV\s|BAYES\s"),
    Mark("CFN", rb'[{[]\s*"?problem\b'),
    Mark("SMT-LIB", rb"\((set-|declare-|assert)", skipped=rb";"),
    Mark("XCSP", rb"<instance\b|<\?xml[^>]*>\s*<instance\b"),
]
NO_PROBLEMS = [
    Mark("a solver's output", rb"s[ \t]+[A-Z]|[ov][ \t]+-?[0-9]"),
    Mark("a solver's output", rb"(UN)?SAT(ISFIABLE)?\s"),
    Mark("a Git LFS pointer (`git lfs pull` fetches the file)", rb"version \S+git-lfs"),
    Mark("an HTML or XML page", rb"<[!?A-Za-z]"),
    Mark("JSON", rb'\{\s*["}]|\[\s*["{\[\]]'),
    Mark("an error message", rb"[45][0-9][0-9]:? +[A-Z][a-z]"),
]
TAR_MARKS, TAR_MARK_PLACE = (b"ustar\0", b"ustar  \0"), 257
PROOF_SUFFIXES = {
    "lrat": "an LRAT proof",
    "drat": "a DRAT proof",
    "drup": "a DRAT proof",
    "msres": "an .msres certificate",
}
CLAUSE_SYMBOLS = b"0123456789-.h \t"


def other_format(text: bytes, suffix: str, is_whole: bool) -> str | None:
    """The cause for refusing a file that opens with `text`, if it is of a kind known here."""
    # The clauses of a file that is merely named oddly must not pass for these.
    has_header = text.startswith((b"p ", b"h "))
    lines = [line for line in text.split(b"\n")[:-1] if line.strip() and line[:1] not in b"c#"]
    proof = _first_match(CERTIFICATES, text) or (not has_header and PROOF_SUFFIXES.get(suffix))
    if not proof and suffix != "wcnf" and _is_lrat(lines):
        proof = "an LRAT proof"
    if proof:
        return f"this is {proof}, not a formula: are the arguments swapped? The formula comes first"
    is_cnf = text.split(None, 2)[:2] == [b"p", b"cnf"]
    problem = _first_match(UNDER_CNF_HEADER if is_cnf else PROBLEMS, text)
    if not problem and not has_header and (suffix == "qpbo" or _is_qpbo(lines, is_whole)):
        problem = "QPBO"
    if problem:
        return f"this is {problem}, which is {NOT_READ}: {READ}"
    is_tar = text.startswith(TAR_MARKS, TAR_MARK_PLACE) and not is_plain_dimacs(text)
    kind = "a tar archive" if is_tar else _first_match(NO_PROBLEMS, text)
    return f"this is {kind}, not a formula" if kind else None


def _first_match(marks: list[Mark], text: bytes) -> str | None:
    if is_plain_dimacs(text):  # spares most runs the compiling of the patterns
        return None
    return next((mark.kind for mark in marks if _bears(mark, text)), None)


def _bears(mark: Mark, text: bytes) -> bool:
    if skipped := mark.skipped:
        lines = (line.lstrip() for line in text.split(b"\n"))
        text = b"\n".join(dropwhile(lambda line: not line or re.match(skipped, line), lines))
    return re.match(mark.pattern, text) is not None


def is_plain_dimacs(text: bytes) -> bool:
    """Whether there is nothing but a header, the symbols of clauses, and comments."""
    lines = text.split(b"\n")
    if text.startswith((b"p ", b"p\t")):
        del lines[0]
    return not any(line.partition(b"c")[0].strip(CLAUSE_SYMBOLS) for line in lines)


def _is_lrat(lines: list[bytes]) -> bool:
    """Whether the lines are LRAT steps with rising numbers.

    Fewer than three lines count only if they end in the empty clause.
    """
    if not lines or not all(map(_is_lrat_step, lines)):
        return False
    steps = [line.split() for line in lines]
    rising = all(int(first[0]) < int(second[0]) for first, second in pairwise(steps))
    return rising and (len(steps) > 2 or steps[-1][1] == b"0")


def _is_lrat_step(line: bytes) -> bool:
    """`NUMBER LITERALS 0 HINTS 0`."""
    number, *lists = line.split()
    has_two_lists = lists.count(b"0") == 2 and lists[-1] == b"0"
    is_listed = (word == b"0" or _is_positive(word.removeprefix(b"-")) for word in lists)
    return _is_count(number) and has_two_lists and all(is_listed)


def _is_qpbo(lines: list[bytes], is_whole: bool) -> bool:
    """`VARIABLES TERMS`, and that many lines `I J COEFFICIENT`."""
    if len(lines) < 2:
        return False
    counts, *terms = (line.split() for line in lines)
    if len(counts) != 2 or not _is_count(counts[0]) or not _is_positive(counts[1]):
        return False
    if not all(map(_is_qpbo_term, terms)) or all(term[2] == b"0" for term in terms):
        return False
    return len(terms) == int(counts[1]) or not is_whole


def _is_qpbo_term(words: list[bytes]) -> bool:
    has_variables = all(map(_is_positive, words[:2]))
    return len(words) == 3 and has_variables and decimal_parts(words[2]) is not None


def _is_positive(word: bytes) -> bool:
    return _is_count(word) and not word.startswith(b"0")


def _is_count(word: bytes) -> bool:
    return word.isdigit() and len(word) <= 18
