"""Writes a whole VeriPB proof: the model, the assumed bound, the steps and the conclusion."""

from collections.abc import Iterable
from typing import IO

from certify.conversion.veripb.constraint_map import ConstraintMap, Frame
from certify.conversion.veripb.subject import Loaded, Subject
from certify.conversion.veripb.translation import Translation
from checker.verdict import Outcome, Verdict
from formats.proofs import steps
from formats.values.formula import Formula
from formats.values.weight import HARD, Weight


def write_proof(
    sink: IO[bytes], subject: Subject, verdict: Verdict, certificate: Iterable[steps.Step]
) -> str:
    """Writes the proof, and returns what VeriPB will say that it has verified.

    The proof must state the bound before its steps, so it needs the verdict on them in advance.
    """
    loaded = subject.load()
    lines, (lower, upper) = loaded.lines, costs_of(subject.formula, verdict)
    # A lower bound above every cost means that there is no model. A formula that is unsatisfiable
    # only by its own `top`, which the file does not have, keeps that `top` as its lower bound.
    may_say_so = verdict.outcome is Outcome.UNSATISFIABLE or loaded.offset is None
    if may_say_so and lower > loaded.cost.largest:
        lower = HARD
    lines.begin(sink, loaded.constraints)
    truth = lines.red(f"1 {lines.true} >= 1", lines.true, 1)
    model = verdict.model
    solution = "" if model is None else " ".join([lines.true, *subject.solution(model)])
    if loaded.offset is None and lower is not HARD:
        # With no objective, a model is all that there is to show, and the steps are not needed.
        if solution:
            lines.write(f"sol {solution};")
        conclusion, claim = ("SAT", "SATISFIABLE") if solution else ("NONE", "NO CONCLUSION")
    else:
        budget = _suppose_less(loaded, lower, upper, solution)
        root = Frame(lines.true, truth, 1, budget, refutation=loaded.refutation)
        constraints = ConstraintMap(lines, loaded.vocabulary, root, loaded.facts)
        translation = Translation(lines, loaded.vocabulary, constraints, subject.state)
        for step in certificate:
            translation.take(step)
        contradiction = lines.rup(">= 1", f"{truth} {constraints.contradiction()}")
        conclusion, claim = _conclusion(loaded.offset, contradiction, lower, upper)
    lines.write("output NONE;")
    lines.write(f"conclusion {conclusion};")
    lines.write("end pseudo-Boolean proof;")
    lines.flush()
    return claim


def costs_of(formula: Formula, verdict: Verdict) -> tuple[Weight, Weight]:
    """The verdict's lower and upper bound on the scaled cost."""
    if verdict.outcome is Outcome.UNSATISFIABLE:
        return formula.top, HARD
    one, other = formula.cost_at(verdict.lower), formula.cost_at(verdict.upper)
    return (other, one) if formula.objective.maximised else (one, other)


def _suppose_less(loaded: Loaded, lower: Weight, upper: Weight, solution: str) -> str:
    """Logs the solution, and returns the first budget: that the cost is below `lower`."""
    lines = loaded.lines
    if lower is HARD:
        return lines.rup(f"{loaded.cost.opposite.text}>= 0", "")
    if lower == upper:
        return lines.derive(f"soli {solution};")
    if solution:
        lines.write(f"sol {solution};")
    return lines.derive(f"obji {lower + (loaded.offset or 0)};")


def _conclusion(
    offset: int | None, contradiction: str, lower: Weight, upper: Weight
) -> tuple[str, str]:
    """The arguments of the `conclusion` rule, and the words in which VeriPB confirms it."""
    if offset is None:
        return f"UNSAT : {contradiction}", "UNSATISFIABLE"
    low, high = ("INF" if cost is HARD else str(cost + offset) for cost in (lower, upper))
    return f"BOUNDS {low} : {contradiction} {high}", f"{low} <= obj <= {high}"
