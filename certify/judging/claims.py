"""Reads the claims in a solver's output, and compares them with bounds on the optimum.

Values are compared by their *rank*, which is lower for the better one, whether the objective is
minimised or maximised.
"""

from collections.abc import Iterator
from typing import NamedTuple

import attrs

from certify.judging.judgement import Claim, Finding
from certify.judging.offers import Priced, claims_about, claims_about_others, priced, read_output
from certify.portfolio.stopping import Stopper
from certify.solving.terms import Terms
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
NOT_CALLED_OPTIMAL = "the file does not say that its solution is optimal: --optimal judges that too"
MAY_BE_CUT = (
    "this format leaves out the zeros and has no end mark, so a file that has lost its last lines"
    " would be refuted likewise"
)


class Bounds(NamedTuple):
    """Bounds on the optimum, as values of the objective.

    No model is better than `proved`, which is None if there is no model at all. `found` is the
    value of the best model, and None if none is known.
    """

    proved: Cost | None
    found: Cost | None


class Claims:
    """The claims that one output makes about a formula.

    `final` is the model that the output ends with, and `best` is its best feasible model.

    A SAT solver's answer is judged on the same formula, whose clauses are soft and of weight 1.
    That formula is satisfiable exactly if its optimum is 0.
    """

    def __init__(
        self, formula: Formula, output: PathLike, stopper: Stopper, optimal: bool = False
    ) -> None:
        """With `optimal`, the output is taken to claim that its final model is optimal."""
        self.formula = formula
        self.terms = terms = Terms(formula)
        answer = read_output(output, formula, stopper)
        final = answer.final
        if optimal and final.model is not None and not answer.optimal:
            answer = attrs.evolve(answer, optimal=[final], is_sat_answer=False)
        self.answer, all_hard = answer, answer.is_sat_answer
        self._refuse_emptiness(display_name(output))
        self.final = None if final.model is None else priced(formula, final, all_hard)
        others = [each for each in answer.offers if each.model is not None and each is not final]
        evaluated: list[Priced] = []
        for offer in others:
            if stopper.gives_up():
                break
            evaluated.append(priced(formula, offer, all_hard))
        feasible = [each for each in (self.final, *evaluated) if each and each.cost is not None]
        self.best = min(feasible, key=lambda each: terms.rank(each.cost or 0), default=None)
        self._of_models = (
            *(claims_about(terms, self.final, all_hard) if self.final else ()),
            *claims_about_others(terms, evaluated, len(others), all_hard),
        )
        # A cost without a model claims that some model is at least that good. The best such cost
        # implies all the others.
        lone = [each.cost for each in answer.offers if each.model is None and each.cost is not None]
        self._lone_cost = min(lone, key=terms.rank, default=None)
        if self.final and not self._is_better(self._lone_cost, self.final.cost):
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

    def is_beaten(self, found: Cost | None) -> bool:
        """Whether a model of this value refutes a claim of optimality or of unsatisfiability."""
        if Outcome.UNSATISFIABLE in self.answer.outcomes and self._shows_a_model(found):
            return True
        optima = [optimum for _, optimum in self._optima if optimum is not None]
        return any(self._is_better(found, optimum) for optimum in optima)

    def notes(self) -> Iterator[str]:
        """Yields notes on how the output was read, where a user might expect another reading."""
        answer = self.answer
        yield from answer.notes
        if answer.is_sat_answer and (answer.offers or answer.outcomes):
            yield SAT_ANSWER
        elif Outcome.UNSATISFIABLE in answer.outcomes and self.formula.format == "CNF":
            yield ALL_SOFT
        if self.final and (last := answer.offers[-1]).model is None and answer.cut is None:
            yield f"the cost on line {last.line} has no model: the output may be cut short"
        if answer.chatter:
            count, first = len(answer.chatter), answer.chatter[0]
            yield f"lines that are neither claims nor comments: {count}, from line {first} on"
        if answer.is_solution_file and self.final and not answer.optimal:
            yield NOT_CALLED_OPTIMAL
        if answer.may_be_cut and any(each.finding is Finding.REFUTED for each in self._of_models):
            yield MAY_BE_CUT

    def _refuse_emptiness(self, name: str) -> None:
        answer = self.answer
        if answer.offers or answer.cut or answer.is_unbounded:
            return
        if not answer.outcomes:
            notes = "".join(f"; {note}" for note in answer.notes)
            raise MaxcertError(f"{name}: it claims nothing: it has no model, cost or status{notes}")
        if Outcome.OPTIMUM in answer.outcomes:
            raise MaxcertError(f"{name}: it claims an optimum, but gives no model and no cost")

    def _is_better(self, value: Cost | None, other: Cost | None) -> bool:
        """None stands for no model, which is worse than any."""
        rank = self.terms.rank
        return value is not None and (other is None or rank(value) < rank(other))

    def _optimum_of(self, offer: Offer) -> Cost | None:
        """The optimum that an offer claims. Such an offer has no model, or is the final one."""
        return self.final.cost if self.final and offer.model is not None else offer.cost

    def _shows_a_model(self, found: Cost | None) -> bool:
        return found == 0 if self.answer.is_sat_answer else found is not None

    def _about_bounds(self, bounds: Bounds) -> Iterator[Claim]:
        (proved, found), outcomes, terms = bounds, self.answer.outcomes, self.terms
        has_model = self._shows_a_model(found)
        has_none = proved is None or (self.answer.is_sat_answer and proved > 0)
        some, none, evidence = "there is a model", "no assignment is feasible", self._known(bounds)
        if self.answer.is_sat_answer:
            some, none = "the formula is satisfiable", "the formula is unsatisfiable"
            evidence = "no model is known, and no proof that there is none"
            if has_model or has_none:
                evidence = f"{'an' if has_model else 'no'} assignment satisfies every clause"
        if (cost := self._lone_cost) is not None:
            statement = f"some model costs at most {cost_text(cost)}"
            if terms.has_objective:
                statement = f"some model {terms.has(cost)} or a better one"
            finding = _finding(not self._is_better(cost, found), self._is_better(cost, proved))
            yield Claim("cost", statement, finding, evidence)
        # Any model or cost claims as much as `s SATISFIABLE` does.
        if Outcome.SATISFIABLE in outcomes and not self.answer.offers:
            yield Claim("feasible", some, _finding(has_model, has_none), evidence)
        if Outcome.UNSATISFIABLE in outcomes:
            if found is not None and not self.answer.is_sat_answer:
                evidence = f"there is a model {terms.having(found)}"
            yield Claim("unsatisfiable", none, _finding(has_none, has_model), evidence)
        if self.answer.is_unbounded:  # Costs are never negative, so any verdict has a bound.
            yield Claim("optimum", "the objective is unbounded", Finding.REFUTED, evidence)
        for offer, optimum in self._optima:
            yield self._of_optimum(offer, optimum, bounds)

    def _of_optimum(self, offer: Offer, optimum: Cost | None, bounds: Bounds) -> Claim:
        (proved, found), statement, evidence = bounds, "the model is optimal", self._known(bounds)
        if optimum is None:
            return Claim("optimum", statement, Finding.REFUTED, "it is not feasible")
        if offer.model is None:
            statement = f"the optimum is {cost_text(optimum)}"
        beaten = self._is_better(found, optimum)
        if beaten and found is not None:
            evidence = f"there is a model {self.terms.having(found)}"
            if not self.terms.is_plain:
                evidence += self._better_by(offer, optimum, found)
        finding = _finding(proved == optimum == found, beaten or self._is_better(optimum, proved))
        return Claim("optimum", statement, finding, evidence)

    def _better_by(self, offer: Offer, optimum: Cost, found: Cost) -> str:
        if self.formula.ranks and offer.model is None:
            return ""  # A combined cost that is only claimed need not stand for any values.
        margin = self.terms.margin(optimum, found)
        return f", which is better by {cost_text(margin.loss)}{margin.place}"

    def _known(self, bounds: Bounds) -> str:
        proved, found = bounds
        if proved is None:
            return "no assignment is feasible"
        if found is None:
            better = "is better" if self.terms.has_objective else "costs less"
            return f"no model is known, and none {better} than {self.terms.text(proved)}"
        if proved == found:
            return f"the optimum is {self.terms.text(found)}"
        return f"the optimum is {self.terms.span(*sorted((proved, found)))}"


def _finding(certified: bool, refuted: bool) -> Finding:
    return Finding.CERTIFIED if certified else Finding.REFUTED if refuted else Finding.OPEN
