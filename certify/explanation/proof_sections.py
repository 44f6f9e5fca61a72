"""The page's last sections, which show the proof itself to a specialist."""

from collections import Counter
from collections.abc import Iterator

from certify.explanation.description import ShownClause
from certify.explanation.drawing import derivation
from certify.explanation.findings import Findings
from certify.explanation.markup import aside, element, table
from certify.explanation.notation import EMPTY_CLAUSE, OR, Notation, printable
from certify.explanation.plot import bounds_plot
from certify.explanation.record import Record
from certify.explanation.step_names import KEYWORD_NAMES

CLAUSES_IN_A_CELL = 6  # The most premises, or conclusions, that the table shows for one step.


def proof_sections(findings: Findings, record: Record, notation: Notation) -> Iterator[str]:
    if findings.points:
        yield from _bounds(findings, notation)
    yield from _counts(findings, record)
    yield from _steps(findings, record)
    yield from _drawing(findings, record)
    yield from _comments(record)


def _bounds(findings: Findings, notation: Notation) -> Iterator[str]:
    yield element("h2", "The bounds, step by step")
    yield aside(
        "The lowest cost lies between the two lines, and is known once they meet. A proof by"
        " cases raises the lower bound only when its last case is ruled out."
    )
    yield bounds_plot(findings.points, notation)


def _counts(findings: Findings, record: Record) -> Iterator[str]:
    counts = record.counts
    if counts.total() < findings.accepted:
        counts = +Counter({KEYWORD_NAMES[word]: n for word, n in findings.step_counts.items()})
    if counts:
        yield element("h2", "Steps by kind")
        rows = [(rule, f"{count:,}") for rule, count in counts.most_common()]
        yield table("counts", ("Kind", "Steps accepted"), rows)


def _steps(findings: Findings, record: Record) -> Iterator[str]:
    kept, total = record.kept, findings.accepted
    if not kept:
        return
    title = f"Steps {kept[0].index:,} to {kept[-1].index:,} of {total:,}"
    yield element("h2", "The steps" if len(kept) == total else title)
    yield aside(f"For a specialist. {OR} is “or”, and ¬ is “not”. Each constraint has its weight.")
    rows = [
        (
            str(step.index),
            f"{step.rule}\n{step.detail}",
            _clauses(step.premises, step.premise_count),
            _clauses(step.conclusions, step.conclusion_count),
            step.bounds.replace(", ", "\n"),
        )
        for step in kept
    ]
    headings = "Step", "Kind", "From", "Gives", "Bounds so far"
    yield f'<div class="wide">{table("steps", headings, rows)}</div>'


def _drawing(findings: Findings, record: Record) -> Iterator[str]:
    whole = len(record.kept) == findings.accepted
    if whole and (drawing := derivation(record.kept)):
        yield element("h2", "The derivation")
        yield aside(
            "Read downwards. Each box is a constraint and its weight; grey ones come from the"
            " problem, and a dashed one holds only in the case at hand. Circles are steps."
            f" {EMPTY_CLAUSE} is the clause that nothing meets, so its weight is a cost that"
            " cannot be avoided in that case."
        )
        yield drawing


def _comments(record: Record) -> Iterator[str]:
    if record.comments:
        yield element("h2", "The certificate's first comments")
        yield aside("These are its author's words. The checker does not vouch for them.")
        yield from (element("pre", printable(text)) for text in record.comments)


def _clauses(clauses: tuple[ShownClause, ...], count: int) -> str:
    lines = list(map(str, clauses[:CLAUSES_IN_A_CELL]))
    return "\n".join(lines + [f"and {count - len(lines):,} more"] * (count > len(lines)))
