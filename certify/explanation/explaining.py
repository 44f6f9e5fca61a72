"""Checks a certificate, shows its steps and its reasons, and writes the report."""

import os
from collections.abc import Callable
from contextlib import ExitStack

import attrs

from certify.explanation.binding import price_meaning, priced_listing
from certify.explanation.evidence import Evidence, fingerprint
from certify.explanation.findings import Findings, examine
from certify.explanation.meaning import gain, headline
from certify.explanation.notation import counted
from certify.explanation.record import Record
from certify.explanation.showing import objective_lines, problem_lines
from certify.explanation.stages import Report, stages_of
from certify.explanation.terminal import Terminal
from certify.explanation.wording import TERMS_IN_A_LIST, Wording
from checker.checking import noticing_swap
from checker.verdict import Outcome, Verdict
from formats import limits
from formats.formulas.reading import load, parse_formula
from formats.formulas.sources import FormulaLike, is_path
from formats.io.files import PathLike, display_name, open_input
from formats.io.output import atomic_output, is_standard_output
from formats.values.formula import Formula

FIRST_STEPS = 100  # This many steps are shown when the user selects none.
# With rows, one step may take the kernel as long as a pass over the formula. So the steps shown,
# times the formula's literals and terms, are at most this many, unless the user selects them.
FIRST_STEP_ITEMS = 100_000
FEWEST_STEPS = 10  # Rather than fewer steps than this, none are shown.
OTHERS = "--steps FIRST:LAST shows others."


def explain(
    formula: PathLike,
    certificate: PathLike,
    *,
    steps: range | None = None,
    html: PathLike | None = None,
    on_formula: Callable[[Formula], None] = lambda formula: None,
    is_full: bool = False,
) -> Verdict:
    """Prints the selected steps, which count from 1, or else the decision and its reasons.

    The caller prints the verdict.
    """
    terminal = None if is_standard_output(html) else Terminal(is_full)
    report = investigate(
        formula,
        certificate,
        html=html,
        on_formula=on_formula,
        is_full=is_full,
        terminal=terminal,
        steps=steps,
    )
    return report.findings.verdict


def investigate(
    formula: FormulaLike,
    certificate: PathLike,
    *,
    html: PathLike | None,
    on_formula: Callable[[Formula], None],
    is_full: bool,
    terminal: Terminal | None = None,
    steps: range | None = None,
) -> Report:
    """Does the work of `explain`, on the terminal if there is one.

    A formula's file is read here because the report, `html`, needs its stored bytes, even from a
    pipe. `on_formula` is called with the formula once it is read.
    """
    with ExitStack() as stack:
        sink = problem = proof = None
        if html is not None:
            file = formula if is_path(formula) else load(formula).name
            sink = stack.enter_context(atomic_output(html, [file, certificate]))
            if is_path(formula):
                problem = stack.enter_context(fingerprint(formula))
            proof = stack.enter_context(fingerprint(certificate))
        with noticing_swap(formula, certificate):
            parsed = _read(problem) if problem else load(formula)
        on_formula(parsed)
        if not proof and (certificate == "-" or not os.path.isfile(certificate)):
            proof = stack.enter_context(fingerprint(certificate))

        wording = Wording(parsed, is_full)
        # Steps speak of costs and of an encoding's helper variables. Someone who thinks in names,
        # or in an objective, gets them only on request.
        prints_steps = terminal if steps is not None or _is_bare(wording) else None
        selected = steps or range(0)
        if steps is None and (prints_steps or sink):
            selected = _first_steps(parsed)
        show = prints_steps.show if prints_steps else lambda item: None
        record = Record(selected, wording.notation, show)
        path = proof.path if proof else certificate
        findings = examine(parsed, path, record, bool(sink) or steps is None, wording.book)
        findings = _renamed(findings, certificate)
        wording.model = findings.verdict.model
        report = Report(wording, findings, stages_of(wording, findings))
        if sink and proof:
            from certify.explanation.page import Page

            sink.write(Page(problem, proof, report, record).html().encode())
    total = counted(findings.accepted, "step")
    if terminal and steps is None:
        if prints_steps and findings.is_followed and findings.accepted >= selected.stop:
            terminal.say(f"These are the first {len(selected)} of {total}. {OTHERS}")
        show_findings(terminal, report)
    elif terminal and findings.is_followed and not record.kept:
        terminal.say(f"No step is in that range: the checker accepted {total}.")
    return report


def show_findings(terminal: Terminal, report: Report) -> None:
    wording, verdict = report.wording, report.findings.verdict
    if not verdict:
        return
    if not _is_bare(wording):
        terminal.say(f"{headline(verdict, wording.book)}.", "bold")
        if wording.model and (chosen := report.decision("The decision")).total:
            terminal.show_listing(chosen)
        if wording.book.goal and verdict.outcome is not Outcome.UNSATISFIABLE:
            for line in objective_lines(report.stages, TERMS_IN_A_LIST):
                terminal.say(line)
    broken, _ = wording.given_up("The solution gives up", verdict.falsified)
    if broken.total:
        terminal.show_listing(broken)
    for stage in report.stages:
        own, prices = stage.wording, stage.prices
        if prices and prices.amounts and not _is_bare(wording):
            terminal.say(
                f"{stage.titled('The rules that bind')}. {price_meaning(own, prices)}", "bold"
            )
            terminal.show_listing(priced_listing(own, prices))
        if answer := stage.answer(verdict.falsified):
            terminal.show_answer(answer)
    if sentence := gain(verdict, wording.formula, wording.notation.names):
        terminal.say(sentence)
    if wording.is_full:
        for line in problem_lines(wording):
            terminal.say(line)


def _is_bare(wording: Wording) -> bool:
    """Whether the formula is only numbered clauses, as a benchmark is."""
    return not (wording.notation.names or wording.formula.rows or wording.book.goal)


def _first_steps(formula: Formula) -> range:
    affordable = FIRST_STEP_ITEMS // max(formula.size, 1) if formula.rows else FIRST_STEPS
    return range(1, min(FIRST_STEPS, affordable) + 1) if affordable >= FEWEST_STEPS else range(0)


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
