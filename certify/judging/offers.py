"""Reads an output's models, and settles what needs no solving: their feasibility and costs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from certify.engines.common.evaluation import falsified_clauses
from certify.judging.judgement import Claim, Finding
from certify.portfolio.stopping import Stopper
from certify.solving.given import cost_of_model
from formats.formulas.answers import Answer, Offer
from formats.formulas.solutions import read_answer
from formats.io.files import PathLike
from formats.values.formula import Formula
from formats.values.weight import Cost, cost_text


class Priced(NamedTuple):
    """A model that the output offers, with its true cost and the first hard clause it falsifies."""

    offer: Offer
    model: Sequence[int]
    cost: Cost | None  # None if it is infeasible
    broken_clause: int | None


def read_output(path: PathLike, formula: Formula, stopper: Stopper) -> Answer:
    """Reads a solver's output. After a stop, it returns what it has read, marked as cut short."""
    return read_answer(
        path, formula, lambda model: cost_of_model(formula, model)[0], stopper.gives_up
    )


def priced(formula: Formula, offer: Offer, all_hard: bool) -> Priced:
    """Evaluates the offer's model. With `all_hard`, every clause must hold, as in a SAT answer."""
    model = offer.model or ()
    if not all_hard:
        return Priced(offer, model, *cost_of_model(formula, model))
    falsified = falsified_clauses(formula, model)
    return Priced(offer, model, None, falsified[0]) if falsified else Priced(offer, model, 0, None)


def claims_about(truth: Priced, all_hard: bool, name: str = "the model") -> Iterator[Claim]:
    clause = "clause" if all_hard else "hard clause"
    if truth.cost is not None:
        feasibility, costing = f"it satisfies every {clause}", f"it costs {cost_text(truth.cost)}"
    elif truth.broken_clause:
        feasibility = costing = f"it falsifies {clause} {truth.broken_clause}"
    else:
        feasibility = costing = "it reaches the formula's upper bound"
    yield Claim("feasible", f"{name} is feasible", _finding(truth.cost is not None), feasibility)
    if (claimed := truth.offer.cost) is not None:
        finding = _finding(truth.cost == claimed)
        yield Claim("cost", f"{name} costs {cost_text(claimed)}", finding, costing)


def claims_about_others(evaluated: Sequence[Priced], count: int, all_hard: bool) -> Iterator[Claim]:
    """Sums up the claims about the `count` models other than the final one.

    For each kind of claim it yields the first false one, or else one claim for all the models. If a
    stop left some models unevaluated, an open claim says so.
    """
    claims = [
        claim
        for truth in evaluated
        for claim in claims_about(truth, all_hard, f"the model on line {truth.offer.model_line}")
    ]
    statements = {
        "feasible": "every other model is feasible",
        "cost": "every other model costs what its own `o` line says",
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
