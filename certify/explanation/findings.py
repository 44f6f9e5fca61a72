"""Checks a certificate, and gathers what is said about it."""

import attrs

from certify.explanation.excerpt import replay_selected
from certify.explanation.prices.pricing import Prices, find_prices
from certify.explanation.problem.rulebook import Rulebook
from certify.explanation.progress import progress
from certify.explanation.reasons.account import Account
from certify.explanation.reasons.conflict import with_conflict
from certify.explanation.reasons.second_proof import clearer
from certify.explanation.reasons.tracing import Point, Tracer
from certify.explanation.record import Record
from checker.checking import check_with_progress, watch
from checker.foreign.recognition import Format, recognise
from checker.meaning import READ_AS_HARD, is_clausal
from checker.refutations import NotResolution
from checker.replay import Observer
from checker.verdict import Outcome, Verdict
from formats import limits
from formats.errors import FormatError
from formats.io.files import PathLike, open_input
from formats.values.formula import Formula
from formats.values.names import Names
from formats.values.weight import HARD

NOT_FOLLOWED = "its steps and reasons cannot be shown; `refute --core` gives the clauses it uses"


@attrs.frozen
class Findings:
    """A certificate's verdict and, if it was verified and traced, what the tracing found."""

    verdict: Verdict
    account: Account | None = None
    points: list[Point] = attrs.Factory(list)
    step_counts: dict[str, int] = attrs.Factory(dict)  # by keyword
    prices: Prices | None = None
    is_followed: bool = True  # False for a proof with RAT steps, none of whose steps can be shown.

    @property
    def has_answer(self) -> bool:
        """Whether there is anything to say on why nothing is better."""
        return bool(self.account and (self.account.bound or self.prices))

    @property
    def accepted(self) -> int:
        refusal = self.verdict.refusal
        return self.verdict.steps - bool(refusal and refusal.step)


def examine(
    formula: Formula,
    path: PathLike,
    record: Record | None,
    traces: bool,
    book: Rulebook | None = None,
) -> Findings:
    """Checks the certificate, records the selected steps and, with `traces`, finds the reasons.

    The file may be read several times. The verdict comes from the checker alone.
    """
    tracer = None
    book = Rulebook(formula, Names(formula)) if book is None else book
    if _is_native(formula, path):
        with progress("Checking") as show:
            verdict = check_with_progress(formula, path, show)
        if verdict and traces:
            with progress("Tracing") as show:
                # Reasons speak of wishes. An objective that is a sum is explained by prices.
                tracer = Tracer(formula, follows=book.goal is None)
                tracer.read(path, show)
        if record and record.selected and record.selected.start <= verdict.steps:
            replay_selected(formula, path, record, Findings(verdict).accepted)
    else:  # Translating another format needs the kernel at every step.
        tracer = Tracer(formula, follows=book.goal is None) if traces else None
        observers: list[Observer] = [each for each in (record, tracer) if each]
        with progress("Checking") as show:
            try:
                verdict = watch(formula, path, observers, show)
            except NotResolution as error:
                notes = (*error.verdict.notes, NOT_FOLLOWED)
                return Findings(attrs.evolve(error.verdict, notes=notes), is_followed=False)
    if not (verdict and tracer):
        return Findings(verdict)
    account = tracer.account(verdict)
    prices = None
    if verdict.outcome is Outcome.UNSATISFIABLE and (
        account.bound is HARD or READ_AS_HARD in verdict.notes
    ):
        account = with_conflict(account, book, tracer.cited_inputs())
    elif (account.bound or book.goal) and not formula.ranks:  # Each level gets its own prices.
        if book.goal is None and (tracer.resolves or (formula.rows and account.rest)):
            account = clearer(account, formula, verdict)
        prices = find_prices(book, account)
    return Findings(verdict, account, tracer.points(verdict), tracer.step_counts(), prices)


def _is_native(formula: Formula, path: PathLike) -> bool:
    try:
        with open_input(path, limits.CERTIFICATE_BYTES) as source:
            return recognise(source) is Format.NATIVE and not is_clausal(formula, source)
    except FormatError:
        return True  # the checker will refuse it
