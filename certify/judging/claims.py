"""Reads the claims in a solver's output, and compares them with bounds on the optimum."""

from collections.abc import Iterator
from typing import NamedTuple

from certify.judging.judgement import Claim, Finding
from certify.judging.offers import Priced, claims_about, claims_about_others, priced, read_output
from certify.portfolio.stopping import Stopper
from formats.errors import MaxcertError
from formats.formulas.answers import Offer
from formats.formulas.output_lines import Outcome
from formats.io.files import PathLike, display_name
from formats.values.formula import Formula
from formats.values.weight import Cost, cost_text

SAT_ANSWER = (
    "the output has no `o` line, so it is read as a SAT solver's answer: every clause must hold"
)
ALL_SOFT = "the clauses of a `p cnf` file are all soft, so every assignment is a model"


class Bounds(NamedTuple):
    """Bounds on the optimum. `lower` is None if no model exists, and `upper` if none is known."""

    lower: Cost | None
    upper: Cost | None

    def __str__(self) -> str:
        if self.lower is None:
            return "no assignment is feasible"
        if self.upper is None:
            return f"no model is known, and none costs less than {cost_text(self.lower)}"
        if self.lower == self.upper:
            return f"the optimum is {cost_text(self.upper)}"
        return f"the optimum is from {cost_text(self.lower)} to {cost_text(self.upper)}"


class Claims:
    """The claims that one output makes about a formula.

    `final` is the model that the output ends with, and `best` is its cheapest feasible model.

    A SAT solver's answer is judged on the same formula, whose clauses are soft and of weight 1.
    That formula is satisfiable exactly if its optimum is 0.
    """

    def __init__(self, formula: Formula, output: PathLike, stopper: Stopper) -> None:
        self.formula = formula
        self.answer = answer = read_output(output, formula, stopper)
        self._refuse_emptiness(display_name(output))
        final = answer.final
        self.final = None if final.model is None else priced(formula, final, answer.is_sat_answer)
        others = [each for each in answer.offers if each.model is not None and each is not final]
        evaluated: list[Priced] = []
        for offer in others:
            if stopper.gives_up():
                break
            evaluated.append(priced(formula, offer, answer.is_sat_answer))
        feasible = [each for each in (self.final, *evaluated) if each and each.cost is not None]
        self.best = min(feasible, key=lambda each: each.cost or 0, default=None)
        self._of_models = (
            *(claims_about(self.final, answer.is_sat_answer) if self.final else ()),
            *claims_about_others(evaluated, len(others), answer.is_sat_answer),
        )
        # A cost without a model claims that some model costs at most that much. The least such cost
        # implies all the others.
        lone = [each.cost for each in answer.offers if each.model is None and each.cost is not None]
        self._lone_cost = min(lone, default=None)
        if lone and self.final and self.final.cost is not None and self.final.cost <= min(lone):
            self._lone_cost = None
        self._optima = [(offer, self._optimum_of(offer)) for offer in answer.optimal]

    def findings(self, bounds: Bounds) -> tuple[Claim, ...]:
        claims = (*self._of_models, *self._about_bounds(bounds))
        if (cut := self.answer.cut) is None:
            return claims
        evidence = f"the output is cut short at line {cut.line}: {cut.cause}"
        return (*claims, Claim("unread", "the rest of the output", Finding.OPEN, evidence))

    def are_settled(self, bounds: Bounds) -> bool:
        """Whether more solving would change nothing."""
        return all(claim.finding is not Finding.OPEN for claim in self._about_bounds(bounds))

    def is_beaten(self, upper: Cost | None) -> bool:
        """Whether a model of this cost refutes a claim of optimality or of unsatisfiability."""
        if Outcome.UNSATISFIABLE in self.answer.outcomes and self._shows_a_model(upper):
            return True
        optima = [optimum for _, optimum in self._optima if optimum is not None]
        return upper is not None and any(upper < optimum for optimum in optima)

    def notes(self) -> Iterator[str]:
        """Yields notes on how the output was read, where a user might expect another reading."""
        answer = self.answer
        if answer.is_sat_answer and (answer.offers or answer.outcomes):
            yield SAT_ANSWER
        elif Outcome.UNSATISFIABLE in answer.outcomes and self.formula.format == "CNF":
            yield ALL_SOFT
        if self.final and (last := answer.offers[-1]).model is None and answer.cut is None:
            yield f"the cost on line {last.line} has no model: the output may be cut short"
        if answer.chatter:
            count, first = len(answer.chatter), answer.chatter[0]
            yield f"lines that are neither claims nor comments: {count}, from line {first} on"

    def _refuse_emptiness(self, name: str) -> None:
        answer = self.answer
        if answer.offers or answer.cut:
            return
        if not answer.outcomes:
            raise MaxcertError(f"{name}: it claims nothing: it has no model, cost or status")
        if Outcome.OPTIMUM in answer.outcomes:
            raise MaxcertError(f"{name}: it claims an optimum, but gives no model and no cost")

    def _optimum_of(self, offer: Offer) -> Cost | None:
        """The optimum that an offer claims. Such an offer has no model, or is the final one."""
        return self.final.cost if self.final and offer.model is not None else offer.cost

    def _shows_a_model(self, upper: Cost | None) -> bool:
        return upper == 0 if self.answer.is_sat_answer else upper is not None

    def _about_bounds(self, bounds: Bounds) -> Iterator[Claim]:
        (lower, upper), outcomes = bounds, self.answer.outcomes
        has_model = self._shows_a_model(upper)
        has_none = lower is None or (self.answer.is_sat_answer and lower > 0)
        some, none, evidence = "there is a model", "no assignment is feasible", str(bounds)
        if self.answer.is_sat_answer:
            some, none = "the formula is satisfiable", "the formula is unsatisfiable"
            evidence = "no model is known, and no proof that there is none"
            if has_model or has_none:
                evidence = f"{'an' if has_model else 'no'} assignment satisfies every clause"
        if (cost := self._lone_cost) is not None:
            finding = _finding(upper is not None and upper <= cost, lower is None or lower > cost)
            yield Claim("cost", f"some model costs at most {cost_text(cost)}", finding, evidence)
        # Any model or cost claims as much as `s SATISFIABLE` does.
        if Outcome.SATISFIABLE in outcomes and not self.answer.offers:
            yield Claim("feasible", some, _finding(has_model, has_none), evidence)
        if Outcome.UNSATISFIABLE in outcomes:
            if has_model and not self.answer.is_sat_answer:
                evidence = f"there is a model of cost {cost_text(upper)}"
            yield Claim("unsatisfiable", none, _finding(has_none, has_model), evidence)
        for offer, optimum in self._optima:
            yield _of_optimum(offer, optimum, bounds)


def _of_optimum(offer: Offer, optimum: Cost | None, bounds: Bounds) -> Claim:
    (lower, upper), statement = bounds, "the model is optimal"
    if optimum is None:
        return Claim("optimum", statement, Finding.REFUTED, "it is not feasible")
    if offer.model is None:
        statement = f"the optimum is {cost_text(optimum)}"
    beaten = upper is not None and upper < optimum
    evidence = f"there is a model of cost {cost_text(upper)}" if beaten else str(bounds)
    finding = _finding(lower == optimum == upper, beaten or lower is None or lower > optimum)
    return Claim("optimum", statement, finding, evidence)


def _finding(certified: bool, refuted: bool) -> Finding:
    return Finding.CERTIFIED if certified else Finding.REFUTED if refuted else Finding.OPEN
