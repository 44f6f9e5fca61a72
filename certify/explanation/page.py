"""The audit report: one HTML page that loads nothing and runs nothing.

The same two files give the same bytes, so that an auditor can make the page again and compare. It
must therefore hold no date, no folder, and nothing else that differs between runs or machines.
"""

from collections.abc import Iterator
from importlib import resources

from certify.explanation.audit_sections import AuditSections
from certify.explanation.evidence import Evidence, format_and_line
from certify.explanation.markup import aside, element, facts, folded
from certify.explanation.meaning import gain, headline, meaning
from certify.explanation.notation import counted, printable
from certify.explanation.proof_sections import proof_sections
from certify.explanation.record import Record
from certify.explanation.stages import Report
from checker.verdict import Refusal
from checker.version import VERSION
from formats.values.weight import HARD

FAILING_LINE_CHARACTERS = 600  # A refused line is cut after this many characters.
POLICY = "default-src 'none'; style-src 'unsafe-inline'"
TERMS = "A solution keeps every rule (hard constraint), and pays for each wish (soft) it gives up."
SCOPE = (
    "This report is about exactly these two files. To confirm that yours are the same, compare"
    " their SHA-256. It does not say whether the problem file describes the real task well."
    " The checker does not vouch for names, labels or rewards: read what each rule says."
)


class Page:
    """Builds the report. `problem` is None for a formula that was not read from a file."""

    def __init__(
        self,
        problem: Evidence | None,
        proof: Evidence,
        report: Report,
        record: Record,
    ) -> None:
        self._problem = problem
        self._proof = proof
        self._report = report
        self._findings = findings = report.findings
        self._record = record
        self._wording = report.wording
        refusal = findings.verdict.refusal
        line = refusal.line if refusal else None
        self._format, self._format_name, self._failing_text = format_and_line(proof, line)

    def html(self) -> str:
        wording, findings = self._wording, self._findings
        verdict, book = findings.verdict, wording.book
        rewards = gain(verdict, wording.formula, wording.notation.names)
        file = self._problem.base_name if self._problem else None
        style = resources.files(__package__).joinpath("page.css").read_text("ascii")
        proof = "\n".join(proof_sections(findings, self._record, wording.notation))
        parts = [
            '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            element("title", f"Audit report: {file or self._proof.base_name}"),
            f'<style>{style}</style></head><body><header class="{verdict.outcome}">',
            aside("maxcert audit report"),
            element("h1", headline(verdict, book)),
            element("p", meaning(verdict, book)),
            *([element("p", rewards)] if rewards else ()),
            *(element("p", f"Note: {note}.") for note in verdict.notes),
            "</header>",
            *([aside(TERMS)] if book.has_wishes else ()),
            *(self._fault(verdict.refusal) if verdict.refusal else ()),
            *AuditSections(self._report, file),
            *self._evidence(),
            f'<div class="proof">{folded("The proof, for a specialist", proof)}</div>'
            * bool(proof),
            "</body></html>\n",
        ]
        return "\n".join(parts)

    def _fault(self, refusal: Refusal) -> Iterator[str]:
        unit = "step" if self._format.is_binary else "line"
        kind = f", in a step of the kind “{refusal.step}”" if refusal.step else ""
        yield element("h2", "The failing step")
        yield element("p", f"The fault is at {unit} {refusal.line:,} of the certificate{kind}.")
        if self._failing_text:
            yield element(
                "pre", printable(self._failing_text.expandtabs(), FAILING_LINE_CHARACTERS)
            )
        rows = [("Reason", refusal.reason), *(("Cited", clause) for clause in refusal.clauses)]
        yield facts("fault", rows)

    def _evidence(self) -> Iterator[str]:
        proof, priced = self._proof, (stage.prices for stage in self._report.stages)
        prices = next((each for each in priced if each and each.solver and each.amounts), None)
        accepted = f"{counted(self._findings.accepted, 'step')} accepted"
        rows = [
            *self._problem_facts(),
            ("Certificate", f"{proof.base_name} ({counted(proof.size, 'byte')}; {accepted})"),
            ("SHA-256", proof.sha256),
            ("Format", self._format_name),
            ("Checker", f"maxcert {VERSION}"),
        ]
        if prices:
            rows.append(
                ("Prices", f"Proposed by {prices.solver}. Their bound was computed exactly.")
            )
        yield element("h2", "What was checked")
        yield facts("files", rows)
        yield aside(SCOPE)

    def _problem_facts(self) -> Iterator[tuple[str, str]]:
        formula, problem = self._wording.formula, self._problem
        hard, hard_rows = formula.weights.count(HARD), sum(x.weight is HARD for x in formula.rows)
        counts = {
            "variable": formula.variables,
            "hard clause": hard,
            "soft clause": len(formula) - hard,
        }
        if formula.rows:
            counts |= {"hard row": hard_rows, "soft row": len(formula.rows) - hard_rows}
        size = ", ".join(counted(count, noun) for noun, count in counts.items())
        if problem is None:
            yield "Problem", f"Given in memory, so it has no SHA-256 ({size})"
            yield from (("Warning", warning) for warning in formula.warnings)
            return
        yield "Problem", f"{problem.base_name} ({counted(problem.size, 'byte')}; {size})"
        yield "SHA-256", problem.sha256
        for warning in formula.warnings:
            yield "Warning", warning.replace(problem.name, problem.base_name, 1)
