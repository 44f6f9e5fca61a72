"""`certify.explain`."""

import os
from collections.abc import Mapping
from html import escape
from typing import Any

import attrs

from certify.explanation.explaining import investigate, show_findings
from certify.explanation.fields import explanation_fields
from certify.explanation.terminal import Transcript
from checker.cli.verdicts import verdict_lines
from checker.verdict import Verdict
from formats.formulas.reading import load
from formats.formulas.sources import FormulaLike
from formats.io.files import PathLike
from formats.values.formula import Formula
from formats.values.text import printable


@attrs.frozen(eq=False)
class Explanation:
    """A verdict with its decision and its reasons. It is true if the certificate was verified.

    `text` is what the command prints after any steps, and `data` is what its `--json` prints.
    """

    verdict: Verdict
    text: str = attrs.field(repr=False)
    data: Mapping[str, Any] = attrs.field(repr=False)

    def __bool__(self) -> bool:
        return bool(self.verdict)

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        """How a notebook shows it."""
        return f'<pre style="white-space: pre-wrap">{escape(self.text)}</pre>'


def explain(
    formula: FormulaLike,
    certificate: PathLike,
    *,
    html: PathLike | None = None,
    full: bool = False,
    strict: bool = False,
) -> Explanation:
    """Checks a certificate, and says what was decided and why nothing is better. It prints nothing.

    `html` gets the audit report. `full` cuts no list and no sum, and adds every rule. `strict`
    refuses a formula that draws a warning. A wrong certificate gives a refused verdict.
    """

    def accept(read: Formula) -> None:
        load(read, strict)

    given = formula if isinstance(formula, str | bytes | os.PathLike) else load(formula)
    report = investigate(given, certificate, html=html, on_formula=accept, is_full=full)
    transcript = Transcript(full)
    show_findings(transcript, report)
    text = "\n".join([*transcript.lines, *map(printable, verdict_lines(report.findings.verdict))])
    return Explanation(report.findings.verdict, text, explanation_fields(report))
