"""The audit report: one HTML page that loads nothing and runs nothing.

The same two files give the same bytes, so that an auditor can make the page again and compare. It
must therefore hold no date, no folder, and nothing else that differs between runs or machines.
"""

import shlex
from collections import Counter
from collections.abc import Iterator
from importlib import resources

from certify.explanation.description import ShownClause
from certify.explanation.drawing import derivation
from certify.explanation.evidence import Evidence, format_and_line
from certify.explanation.findings import Findings
from certify.explanation.markup import (
    ITEMS_OPEN,
    NAME_CHARACTERS,
    aside,
    element,
    facts,
    listed,
    table,
)
from certify.explanation.meaning import gain, headline, meaning
from certify.explanation.notation import EMPTY_CLAUSE, OR, counted, printable
from certify.explanation.plot import bounds_plot
from certify.explanation.record import Record
from certify.explanation.rules import KEYWORD_NAMES
from certify.explanation.wording import Wording
from checker.foreign.recognition import Format
from checker.verdict import Refusal
from checker.version import VERSION
from formats.values.formula import Formula
from formats.values.weight import HARD, cost_text

FAILING_LINE_CHARACTERS = 600  # A refused line is cut after this many characters.
CLAUSES_IN_A_CELL = 6  # The most premises, or conclusions, that the table shows for one step.
POLICY = "default-src 'none'; style-src 'unsafe-inline'"
TERMS = (
    "A solution keeps every rule (hard clause), and pays for each wish (soft clause) it gives up."
)
SCOPE = (
    "This report is about exactly these two files. To confirm that yours are the same, compare"
    " their SHA-256. It does not say whether the problem file describes the real task well."
    " Names and rewards are its comments: the checker does not vouch for them."
)


class Page:
    """Builds the report, with a method for each section."""

    def __init__(
        self,
        formula: Formula,
        files: tuple[Evidence, Evidence],
        findings: Findings,
        record: Record,
        wording: Wording,
    ) -> None:
        verdict = findings.verdict
        self._findings = findings
        self._wording = wording
        self._formula = formula
        self._files = files
        self._verdict = verdict
        self._record = record
        self._notation = wording.notation
        line = verdict.refusal.line if verdict.refusal else None
        self._format, self._format_name, self._failing_text = format_and_line(files[1], line)

    def html(self) -> str:
        verdict = self._verdict
        rewards = gain(verdict, self._formula, self._notation.names)
        style = resources.files(__package__).joinpath("page.css").read_text("ascii")
        parts = [
            '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            element("title", f"Audit report: {self._files[0].base_name}"),
            f'<style>{style}</style></head><body><header class="{verdict.outcome}">',
            aside("maxcert audit report"),
            element("h1", headline(verdict)),
            element("p", meaning(verdict, self._formula)),
            *([element("p", rewards)] if rewards else ()),
            *(element("p", f"Note: {note}.") for note in verdict.notes),
            "</header>",
            aside(TERMS),
            *(self._fault(verdict.refusal) if verdict.refusal else ()),
            *self._given_up(),
            *self._reasons(),
            *self._values(),
            *self._what_if(),
            *self._evidence(),
            *(self._bounds() if self._findings.points else ()),
            *self._counts(),
            *self._steps(),
            *self._drawing(),
            *self._comments(),
            "</body></html>\n",
        ]
        return "\n".join(parts)

    def _fault(self, refusal: Refusal) -> Iterator[str]:
        unit = "step" if self._format is Format.BINARY_LRAT else "line"
        kind = f", in a step of the kind “{refusal.step}”" if refusal.step else ""
        yield element("h2", "The failing step")
        yield element("p", f"The fault is at {unit} {refusal.line:,} of the certificate{kind}.")
        if self._failing_text:
            yield element(
                "pre", printable(self._failing_text.expandtabs(), FAILING_LINE_CHARACTERS)
            )
        rows = [("Reason", refusal.reason), *(("Cited", clause) for clause in refusal.clauses)]
        yield facts("fault", rows)

    def _given_up(self) -> Iterator[str]:
        if self._verdict.model is None:
            return
        broken = self._wording.wishes("", self._verdict.falsified)
        yield element("h2", "What the solution gives up")
        if not broken.total:
            yield element("p", "Nothing: it meets every wish.")
            return
        wishes = "one wish" if broken.total == 1 else f"{broken.total:,} wishes"
        cost = cost_text(self._verdict.upper)
        yield element("p", f"It keeps every rule and gives up {wishes}, at a cost of {cost}.")
        yield listed(broken, ITEMS_OPEN)

    def _reasons(self) -> Iterator[str]:
        if not (self._findings.account and self._findings.account.bound):
            return
        answer = self._wording.answer(self._findings.account, self._verdict.falsified)
        yield element("h2", answer.question)
        yield element("p", answer.summary)
        for amount, claim, listings in answer.parts:
            cost = element("b", f"Cost {amount}") if amount else ""
            yield f'<section class="reason"><h3>{cost}{element("span", claim)}</h3>'
            lists = "".join(listed(each, ITEMS_OPEN) for each in listings)
            yield f'<div class="lists">{lists}</div></section>'

    def _values(self) -> Iterator[str]:
        if self._verdict.model is not None and self._notation.names.variables:
            values = self._wording.values(self._verdict.model)
            yield element("h2", "The solution")
            yield aside("Each named choice that is not listed is “no”.")
            yield f'<div class="values">{listed(values, 4 * ITEMS_OPEN)}</div>'

    def _what_if(self) -> Iterator[str]:
        weights = self._formula.weights
        dearest = max(self._verdict.falsified, key=lambda n: weights[n - 1], default=None)
        if dearest is None:
            return
        label = self._notation.names.label_of(dearest)
        wish = label.text if label else ""
        if not (wish and printable(wish, NAME_CHARACTERS) == wish and wish[0] != "-"):
            wish = f"clause {dearest}"
        yield element("h2", "Why not this?")
        yield element("p", "To learn what it costs to insist on a wish or a choice, with a proof:")
        name = self._files[0].base_name
        path = f"./{name}" if name.startswith("-") else name  # or else it would be an option
        words = ["maxcert", "whatif", path, wish, "-o", "whatif.mcert"]
        yield element("pre", shlex.join(words))

    def _evidence(self) -> Iterator[str]:
        formula, (problem, proof) = self._formula, self._files
        hard = formula.weights.count(HARD)
        size = (
            f"{counted(formula.variables, 'variable')}, {counted(hard, 'hard clause')},"
            f" {counted(len(formula) - hard, 'soft clause')}"
        )
        accepted = f"{counted(self._findings.accepted, 'step')} accepted"
        warnings = (each.replace(problem.name, problem.base_name, 1) for each in formula.warnings)
        yield element("h2", "What was checked")
        yield facts(
            "files",
            [
                ("Problem", f"{problem.base_name} ({counted(problem.size, 'byte')}; {size})"),
                ("SHA-256", problem.sha256),
                *(("Warning", warning) for warning in warnings),
                ("Certificate", f"{proof.base_name} ({counted(proof.size, 'byte')}; {accepted})"),
                ("SHA-256", proof.sha256),
                ("Format", self._format_name),
                ("Checker", f"maxcert {VERSION}"),
            ],
        )
        yield aside(SCOPE)

    def _bounds(self) -> Iterator[str]:
        yield element("h2", "The bounds, step by step")
        yield aside(
            "The lowest cost lies between the two lines, and is known once they meet. A proof by"
            " cases raises the lower bound only when its last case is ruled out."
        )
        yield bounds_plot(self._findings.points, self._notation)

    def _counts(self) -> Iterator[str]:
        counts, findings = self._record.counts, self._findings
        if counts.total() < findings.accepted:
            counts = +Counter({KEYWORD_NAMES[word]: n for word, n in findings.step_counts.items()})
        if counts:
            yield element("h2", "Steps by kind")
            rows = [(rule, f"{count:,}") for rule, count in counts.most_common()]
            yield table("counts", ("Kind", "Steps accepted"), rows)

    def _drawing(self) -> Iterator[str]:
        whole = len(self._record.kept) == self._findings.accepted
        if whole and (drawing := derivation(self._record.kept)):
            yield element("h2", "The derivation")
            yield aside(
                "Read downwards. Each box is a clause and its weight; grey ones come from the"
                " problem, and a dashed one holds only in the case at hand. Circles are steps."
                f" {EMPTY_CLAUSE} is the clause that nothing meets, so its weight is a cost that"
                " cannot be avoided in that case."
            )
            yield drawing

    def _steps(self) -> Iterator[str]:
        kept, total = self._record.kept, self._findings.accepted
        if not kept:
            return
        title = f"Steps {kept[0].index:,} to {kept[-1].index:,} of {total:,}"
        yield element("h2", "The steps" if len(kept) == total else title)
        yield aside(f"For a specialist. {OR} is “or”, and ¬ is “not”. Each clause has its weight.")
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

    def _comments(self) -> Iterator[str]:
        if self._record.comments:
            yield element("h2", "The certificate's first comments")
            yield aside("These are its author's words. The checker does not vouch for them.")
            yield from (element("pre", printable(text)) for text in self._record.comments)


def _clauses(clauses: tuple[ShownClause, ...], count: int) -> str:
    lines = list(map(str, clauses[:CLAUSES_IN_A_CELL]))
    return "\n".join(lines + [f"and {count - len(lines):,} more"] * (count > len(lines)))
