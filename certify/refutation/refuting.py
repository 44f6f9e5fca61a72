"""Checks a certificate, extracts its refutation and writes it."""

from collections.abc import Callable
from contextlib import suppress
from typing import Literal

import attrs

from certify.refutation import writing
from certify.refutation.classical import Derived
from certify.refutation.clausal import clausal
from certify.refutation.cores import check_with_core
from certify.refutation.encoding import OrderEncoding
from certify.refutation.extraction import Extractor, Finished
from certify.refutation.measuring import further_applications
from certify.refutation.trimming import trimmed
from checker.checking import Progress
from checker.clausal.conclusion import HAS_RAT
from checker.foreign.recognition import Format, recognise
from checker.kernel.apply import apply
from checker.kernel.boxes import Refused
from checker.kernel.state import State
from checker.meaning import is_clausal
from checker.refutations import NotResolution
from checker.replay import translated
from checker.verdict import Outcome, Verdict
from formats import limits
from formats.errors import FileError, FormatError
from formats.formulas.reading import load
from formats.formulas.sources import FormulaLike
from formats.io.drafts import open_drafts
from formats.io.files import PathLike, display_name, open_input
from formats.io.pipes import stored
from formats.proofs.certificate import read_steps
from formats.values.formula import Formula


@attrs.frozen(kw_only=True)
class Refutation:
    """The outcome of `refute`, which is truthy if a refutation was written.

    If none was, either the certificate was refused, and `verdict` is false, or it proves no lower
    bound above 0, and there is nothing to refute.

    `resolution_steps` counts resolutions of two clauses. `certificate_steps` counts a `chain` once
    for each application of the rule. `core` holds the numbers of the formula's clauses and rows
    that the refutation uses. `extracted` says that it was taken from the certificate's steps. Where
    a linear bound stands in the way of that, the SAT solver finds one instead.
    """

    verdict: Verdict
    certificate_steps: int
    resolution_steps: int = 0
    core: tuple[int, ...] = attrs.field(default=(), repr=False)
    extracted: bool = False

    @property
    def refuted(self) -> bool:
        return bool(self.core)

    def __bool__(self) -> bool:
        return self.refuted


def refute(
    formula: FormulaLike,
    certificate: PathLike,
    output: PathLike | None,
    *,
    format: Literal["lrat", "tracecheck"] = "lrat",
    cnf: PathLike | None = None,
    core: PathLike | None = None,
    on_stage: Callable[[str], None] | None = None,
) -> Refutation:
    """Writes a resolution proof that no assignment satisfies all of the formula's clauses.

    `cnf` receives the plain CNF that is refuted, and `core` the part of it that is used. No file
    is written unless the whole certificate is valid and there is something to refute. `on_stage`
    is called often, with a few words on what is being done. A formula with rows is refuted only
    if each row is equivalent to a clause. Otherwise this raises MaxcertError.

    With `output` None, no proof is written. The core of an LRAT or DRAT proof then comes straight
    from the checker, and only then may the proof have RAT steps.
    """
    if format not in ("lrat", "tracecheck"):
        raise ValueError(f"format must be 'lrat' or 'tracecheck', not {format!r}")
    formula = load(formula)
    clauses = clausal(formula)
    tell = on_stage or (lambda stage: None)
    with open_drafts([output, cnf, core], formula, certificate) as drafts:
        result, empty = _read(formula, clauses, certificate, output is None, tell)
        if empty is None and not result.core and _proves_a_cost(formula, result.verdict):
            from certify.refutation.searching import search_refutation

            empty = search_refutation(clauses, lambda: tell("searching with the SAT solver"))
        elif empty is not None:
            result = attrs.evolve(result, extracted=True)
        if empty is not None or result.core:
            tell("writing")
            encoding = OrderEncoding(clauses)
            chains = [] if empty is None else list(trimmed(empty, encoding))
            cited = {n for chain in chains for n in chain.hints if n <= encoding.clauses}
            used = sorted(result.core or cited)
            proof_sink, cnf_sink, core_sink = drafts.sinks
            if proof_sink:
                writing.write_originals(proof_sink, encoding, () if format == "lrat" else used)
                writing.write_chains(proof_sink, chains)
            if cnf_sink:
                writing.write_cnf(cnf_sink, encoding, range(1, encoding.clauses + 1))
            if core_sink:
                writing.write_core(core_sink, encoding, used)
            drafts.keep = True
            result = attrs.evolve(
                result,
                resolution_steps=sum(len(chain.hints) - 1 for chain in chains),
                core=tuple(number for number in used if number <= len(clauses)),
            )
    return result


def _read(
    formula: Formula,
    clauses: Formula,
    certificate: PathLike,
    only_core: bool,
    tell: Callable[[str], None],
) -> tuple[Refutation, Derived | None]:
    """Checks the whole certificate, then follows it as far as the empty clause, if it has one."""

    def reading(stage: str) -> Progress:
        return lambda bytes_read: tell(f"{stage}, {bytes_read / 1e6:,.1f} MB read")

    tell("checking")
    with stored(certificate) as path:
        verdict, core = check_with_core(formula, path, reading("checking"))
        if verdict.refusal:
            refusal = attrs.evolve(verdict.refusal, file=display_name(certificate))
            verdict = attrs.evolve(verdict, refusal=refusal)
            return Refutation(verdict=verdict, certificate_steps=verdict.steps), None
        if core and only_core:
            result = Refutation(verdict=verdict, certificate_steps=verdict.steps)
            return attrs.evolve(result, core=tuple(core), extracted=True), None
        if HAS_RAT in verdict.notes:
            raise NotResolution(display_name(certificate), verdict)
        applications = verdict.steps + further_applications(path, reading("counting"))
        try:
            empty = _extract(formula, path, Extractor(clauses, lambda: tell("extracting")))
        except (Refused, FormatError):
            name = display_name(certificate)
            raise FileError(f"{name}: cannot read: it changed after it was checked") from None
    return Refutation(verdict=verdict, certificate_steps=applications), empty


def _extract(formula: Formula, path: PathLike, extractor: Extractor) -> Derived | None:
    """Applies each step once, to one state.

    The checker's `watch` would apply it to a second state too, which keeps observers away from
    the verdict. Here the verdict is known already.
    """
    state = State(formula)
    extractor.start(state)
    with open_input(path, limits.CERTIFICATE_BYTES) as source, suppress(Finished):
        if (found := recognise(source)) is Format.NATIVE and not is_clausal(formula, source):
            steps = read_steps(source.name, source.lines())
        else:
            steps = translated(state, source, found)
        for line, step in steps:
            apply(state, step)
            extractor.observe(line, step, state)
    return extractor.empty


def _proves_a_cost(formula: Formula, verdict: Verdict) -> bool:
    if verdict.outcome is Outcome.UNSATISFIABLE:
        return formula.top > 0
    bound = verdict.upper if formula.objective.maximised else verdict.lower
    return verdict.verified and formula.cost_at(bound) != 0
