"""Checks a certificate, shows its steps and its reasons, and writes the report."""

import os
from collections.abc import Callable
from contextlib import ExitStack

import attrs

from certify.explanation.evidence import Evidence, fingerprint
from certify.explanation.findings import Findings, examine
from certify.explanation.meaning import gain
from certify.explanation.notation import counted
from certify.explanation.record import Record
from certify.explanation.terminal import Terminal
from certify.explanation.wording import Wording
from checker.checking import noticing_swap
from checker.verdict import Verdict
from formats import limits
from formats.formulas.reading import parse_formula, read_formula
from formats.io.files import PathLike, display_name, open_input
from formats.io.output import atomic_output, is_standard_output
from formats.values.formula import Formula

FIRST_STEPS = range(1, 101)  # The steps that are shown when the user selects none.
OTHERS = "--steps FIRST:LAST shows others."


def explain(
    formula: PathLike,
    certificate: PathLike,
    *,
    steps: range | None = None,
    html: PathLike | None = None,
    on_formula: Callable[[Formula], None] = lambda formula: None,
) -> Verdict:
    """Prints the selected steps, which count from 1, or else the reasons for the bound.

    The formula is read here because the report, `html`, needs its stored bytes, even from a pipe.
    `on_formula` is called with it once it is read. The caller prints the verdict.
    """
    terminal = None if is_standard_output(html) else Terminal()
    with ExitStack() as stack:
        sink = problem = proof = None
        if html is not None:
            sink = stack.enter_context(atomic_output(html, [formula, certificate]))
            problem = stack.enter_context(fingerprint(formula))
            proof = stack.enter_context(fingerprint(certificate))
        with noticing_swap(formula, certificate):
            parsed = _read(problem) if problem else read_formula(formula)
        on_formula(parsed)
        if not proof and (certificate == "-" or not os.path.isfile(certificate)):
            proof = stack.enter_context(fingerprint(certificate))

        wording = Wording(parsed)
        # If the formula has names, steps are printed only on request. They mention the encoding's
        # auxiliary variables, which mean nothing to someone who thinks in those names.
        prints_steps = terminal if steps is not None or not wording.notation.names else None
        selected = steps if steps is not None else FIRST_STEPS if prints_steps or sink else range(0)
        show = prints_steps.show if prints_steps else lambda item: None
        record = Record(selected, wording.notation, show)
        path = proof.path if proof else certificate
        findings = _renamed(examine(parsed, path, record, bool(sink) or steps is None), certificate)
        if sink and problem and proof:
            from certify.explanation.page import Page

            sink.write(Page(parsed, (problem, proof), findings, record, wording).html().encode())
    total = counted(findings.accepted, "step")
    if terminal and steps is None:
        if prints_steps and findings.accepted >= selected.stop:
            terminal.say(f"These are the first {len(selected)} of {total}. {OTHERS}")
        _show_reasons(terminal, parsed, findings, wording)
    elif terminal and not record.kept:
        terminal.say(f"No step is in that range: the checker accepted {total}.")
    return findings.verdict


def _read(problem: Evidence) -> Formula:
    with open_input(problem.path, limits.FORMULA_BYTES) as source:
        source.name = problem.name
        return parse_formula(source)


def _renamed(findings: Findings, certificate: PathLike) -> Findings:
    """Makes a refusal name the certificate as the user gave it, and not our temporary copy."""
    if findings.verdict.refusal is None:
        return findings
    refusal = attrs.evolve(findings.verdict.refusal, file=display_name(certificate))
    return Findings(attrs.evolve(findings.verdict, refusal=refusal))


def _show_reasons(
    terminal: Terminal, formula: Formula, findings: Findings, wording: Wording
) -> None:
    broken = wording.wishes("The solution gives up", findings.verdict.falsified)
    if broken.total:
        terminal.show_listing(broken)
    if findings.account and findings.account.bound:
        terminal.show_answer(wording.answer(findings.account, findings.verdict.falsified))
    if sentence := gain(findings.verdict, formula, wording.notation.names):
        terminal.say(sentence)
