"""A summary in HTML, for a notebook to show. All the text that it is given is escaped."""

from collections.abc import Iterable, Mapping
from html import escape

from checker.cli.verdicts import headline, reading_lines
from checker.verdict import Verdict
from formats.values.text import printable

VALUES_SHOWN = 50
# Notebooks read dollars and backslashes as the marks of mathematics, except under these classes.
NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


def verdict_html(verdict: Verdict) -> str:
    facts = [("formula", line.removeprefix("c formula: ")) for line in reading_lines(verdict)]
    facts += [("checker", verdict.checker), ("steps", f"{verdict.steps:,}")]
    if verdict.refusal:
        facts += [("refusal", line) for line in str(verdict.refusal).split("\n  ")]
    return summary_html(
        headline(verdict), facts, (*verdict.notes, *verdict.warnings), verdict.values
    )


def summary_html(
    title: str,
    facts: Iterable[tuple[str, str]],
    notes: Iterable[str],
    values: Mapping[str, int] | None = None,
) -> str:
    parts = [f"<p><strong>{_text(title)}</strong></p>", _table(facts)]
    parts += [f"<p>{_text(note)}</p>" for note in notes]
    if values is not None:
        shown = [(name, str(value)) for name, value in values.items() if value]
        first = f"; the first {VALUES_SHOWN}" if len(shown) > VALUES_SHOWN else ""
        parts.append(f"<p>Values that are not 0: {len(shown):,} of {len(values):,}{first}</p>")
        parts.append(_table(shown[:VALUES_SHOWN]))
    return f'<div class="{NO_MATHEMATICS}">{"".join(parts)}</div>'


def _table(rows: Iterable[tuple[str, str]]) -> str:
    cell = '<td style="text-align: left; white-space: pre-wrap">{}</td>'
    lines = [f"<tr>{''.join(cell.format(_text(each)) for each in row)}</tr>" for row in rows]
    return f"<table>{''.join(lines)}</table>" if lines else ""


def _text(text: str) -> str:
    # <bdi> keeps a name in a right-to-left script from reordering what stands beside it.
    return f"<bdi>{escape(printable(text))}</bdi>"
