"""Solves just until every claim is settled. The findings then come from the checker's verdict."""

from collections.abc import Callable, Sequence

import attrs

from certify.conversion.delivery import Check, open_delivery, require_verified
from certify.conversion.unread import unread_result
from certify.engines.common.run import EngineError
from certify.judging.claims import Bounds, Claims
from certify.judging.judgement import Judgement
from certify.judging.offers import Priced
from certify.portfolio.stopping import Stopper
from certify.solving.options import Options
from certify.solving.result import Progress
from certify.solving.solver import Solving
from certify.solving.suffixes import output_warnings
from checker.verdict import Verdict
from formats.io.files import PathLike
from formats.io.scratch import readable_scratch
from formats.values.formula import Formula
from formats.values.weight import Cost

SETTLED = "every claim is settled"


def unread_judgement(path: PathLike, certificate: PathLike | None, stopper: Stopper) -> Judgement:
    return Judgement(notes=unread_result(path, certificate, stopper).notes)


def certify_model(
    formula: Formula, model: Sequence[int], certificate: PathLike, check: Check
) -> Verdict:
    """Writes and checks a certificate that holds the model and proves nothing else."""
    Solving(formula, certificate, Options(model=model), Stopper(0, lambda: False)).solve()
    require_verified(verdict := check(formula, certificate))
    return verdict


class Trial:
    """The judging of one output: it solves, has the certificate checked, and gives the findings."""

    def __init__(
        self,
        formula: Formula,
        output: PathLike,
        stopper: Stopper,
        on_progress: Callable[[Progress], None] | None = None,
        optimal: bool = False,
    ) -> None:
        self.formula = formula
        self.output = output
        self.claims = Claims(formula, output, stopper, optimal)
        self.stopper = stopper
        self.on_progress = on_progress

    def judge(
        self,
        certificate: PathLike | None,
        wcnf: PathLike | None,
        options: Options,
        check: Check,
        on_solved: Callable[[], None] = lambda: None,
    ) -> Judgement:
        formula, claims, stopper = self.formula, self.claims, self.stopper
        final, best = claims.final, claims.best
        options = attrs.evolve(options, model=list(best.model) if best else None)
        self._stop_if_settled(Bounds(formula.value(0), best.cost if best else None))
        with open_delivery(formula, certificate, wcnf, stopper, [self.output]) as delivery:
            result = Solving(formula, delivery.path, options, stopper, self._hear).solve()
            on_solved()
            verdict, notes = delivery.finish(check)
        require_verified(verdict)
        if final and final.cost is not None:
            self._confirm_model(final, verdict, check)
        bounds = Bounds(*claims.terms.sides(verdict.lower, verdict.upper))
        if not claims.are_settled(bounds):
            notes += [note for note in result.notes if note.startswith("stopped early")]
        return Judgement(
            claims=claims.findings(bounds),
            cost=final.cost if final else None,
            broken_clause=final.broken_clause if final else None,
            shortfall=self._shortfall(final) if final else None,
            better_model=verdict.model if claims.is_beaten(verdict.cost) else None,
            verdict=verdict,
            notes=(*claims.notes(), *notes, *output_warnings(certificate)),
        )

    def _shortfall(self, final: Priced) -> Cost | None:
        number, formula = final.broken_clause, self.formula
        if number is None or number <= len(formula):
            return None
        missed = formula.rows[number - len(formula) - 1].row.shortfall([0, *final.model])
        return self.claims.terms.in_row_units(number, missed)

    def _hear(self, progress: Progress) -> None:
        if self.on_progress is not None:
            self.on_progress(progress)
        self._stop_if_settled(Bounds(*self.claims.terms.sides(progress.lower, progress.upper)))

    def _stop_if_settled(self, bounds: Bounds) -> None:
        if self.stopper.reason is None and self.claims.are_settled(bounds):
            self.stopper.reason = SETTLED

    def _confirm_model(self, final: Priced, verdict: Verdict, check: Check) -> None:
        """Has the checker confirm the cost of the output's final model.

        If the certificate holds another model, a second certificate is made for this one alone.
        """
        model = tuple(final.model)
        if verdict.model != model:
            with readable_scratch() as path:
                verdict = certify_model(self.formula, model, path, check)
        if (verdict.model, verdict.cost) != (model, final.cost):
            raise EngineError(f"{self.formula.name}: the checker does not confirm the model's cost")
