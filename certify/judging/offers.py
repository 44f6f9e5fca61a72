"""Reads an output's models, and settles what needs no solving: their feasibility and costs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from certify.engines.common.evaluation import falsified_clauses
from certify.judging.floats import stands_for
from certify.judging.judgement import Claim, Finding
from certify.portfolio.stopping import Stopper
from certify.solving.given import cost_of_model
from certify.solving.terms import Terms
from formats.formulas.answers import Answer, Cut, Offer
from formats.formulas.solutions import STOPPED, read_answer
from formats.io.files import PathLike
from formats.values.formula import Formula
from formats.values.weight import Cost, cost_text


class Priced(NamedTuple):
    """A model that the output offers, with its true value and the first hard entry it breaks."""

    offer: Offer
    model: Sequence[int]
    cost: Cost | None  # None if it is infeasible
    broken_clause: int | None


def read_output(path: PathLike, formula: Formula, stopper: Stopper) -> Answer:
    """Reads a solver's output. After a stop, it returns what it has read, marked as cut short."""
    answer = read_answer(
        path, formula, lambda model: cost_of_model(formula, model)[0], stopper.gives_up
    )
    return _with_exact_cost(with_helpers(answer, formula, stopper), formula)


def with_helpers(answer: Answer, formula: Formula, stopper: Stopper) -> Answer:
    """Gives the helper variables their best values, in each model that has only the named ones."""
    for offer in answer.offers:
        if offer.helpers and offer.model is not None and not offer.fault:
            from certify.judging.completion import completed

            if (model := completed(formula, offer.model, offer.helpers, stopper)) is None:
                return Answer(cut=Cut(offer.model_line, STOPPED))
            answer = _replacing(answer, offer, offer._replace(model=model, helpers=()))
    return answer


def _with_exact_cost(answer: Answer, formula: Formula) -> Answer:
    """Reads a value in floating point as the model's true value, if it stands for that."""
    final = answer.final
    if answer.printing_error is None or final.model is None or final.cost is None:
        return answer
    exact = priced(formula, final, all_hard=False).cost
    if exact is None or exact == final.cost:
        return answer
    if not stands_for(final.cost, exact, formula.decimals, answer.printing_error):
        return answer
    printed = cost_text(final.cost)
    note = f"the objective {printed} is in floating point, and is read as {cost_text(exact)}"
    answer = _replacing(answer, final, final._replace(cost=exact))
    return attrs.evolve(answer, notes=[*answer.notes, note])


def _replacing(answer: Answer, old: Offer, new: Offer) -> Answer:
    return attrs.evolve(
        answer,
        offers=[new if each is old else each for each in answer.offers],
        optimal=[new if each is old else each for each in answer.optimal],
    )


def priced(formula: Formula, offer: Offer, all_hard: bool) -> Priced:
    """Evaluates the offer's model. With `all_hard`, every clause must hold, as in a SAT answer."""
    model = offer.model or ()
    if offer.fault:
        return Priced(offer, model, None, None)
    if not all_hard:
        return Priced(offer, model, *cost_of_model(formula, model))
    falsified = falsified_clauses(formula, model)
    return Priced(offer, model, None, falsified[0]) if falsified else Priced(offer, model, 0, None)


def claims_about(
    terms: Terms, truth: Priced, all_hard: bool, name: str = "the model"
) -> Iterator[Claim]:
    if truth.cost is not None:
        kind = "clause" if all_hard else "hard clause" if terms.is_plain else "hard constraint"
        feasibility, costing = f"it satisfies every {kind}", f"it {terms.achieves(truth.cost)}"
    elif all_hard:
        feasibility = costing = f"it falsifies clause {truth.broken_clause}"
    else:
        feasibility = truth.offer.fault or terms.breach(truth.model)
        costing = feasibility if terms.is_plain else "it is not feasible"
    yield Claim("feasible", f"{name} is feasible", _finding(truth.cost is not None), feasibility)
    if (claimed := truth.offer.cost) is not None:
        finding = _finding(truth.cost == claimed)
        yield Claim("cost", f"{name} {terms.has(claimed)}", finding, costing)


def claims_about_others(
    terms: Terms, evaluated: Sequence[Priced], count: int, all_hard: bool
) -> Iterator[Claim]:
    """Sums up the claims about the `count` models other than the final one.

    For each kind of claim it yields the first false one, or else one claim for all the models. If a
    stop left some models unevaluated, an open claim says so.
    """
    claims = [
        claim
        for truth in evaluated
        for claim in claims_about(
            terms, truth, all_hard, f"the model on line {truth.offer.model_line}"
        )
    ]
    verb = "has the value that" if terms.has_objective else "costs what"
    statements = {
        "feasible": "every other model is feasible",
        "cost": f"every other model {verb} its own `o` line says",
    }
    for kind, statement in statements.items():
        of_kind = [claim for claim in claims if claim.kind == kind]
        false = [claim for claim in of_kind if claim.finding is Finding.REFUTED]
        if false or len(of_kind) == 1:
            yield (false or of_kind)[0]
        elif of_kind and len(evaluated) == count:
            evidence = f"all {len(of_kind)} were evaluated"
            yield Claim(of_kind[0].kind, statement, Finding.CERTIFIED, evidence)
    if len(evaluated) < count:
        evidence = f"the run was stopped when {len(evaluated)} of {count} were evaluated"
        yield Claim("feasible", statements["feasible"], Finding.OPEN, evidence)


def _finding(is_true: bool) -> Finding:
    return Finding.CERTIFIED if is_true else Finding.REFUTED
