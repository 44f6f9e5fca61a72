"""Writes a whole VeriPB proof: the model, the assumed bound, the steps and the conclusion."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import IO

from certify.conversion.veripb.constraint_map import ConstraintMap, Fact, Frame
from certify.conversion.veripb.lines import TRUE, Lines, negated
from certify.conversion.veripb.translation import Translation
from certify.conversion.veripb.vocabulary import Vocabulary
from certify.conversion.veripb.wcnf import Wcnf
from checker.verdict import Verdict
from formats.proofs import steps
from formats.values.formula import Formula
from formats.values.weight import HARD, Cost, Weight


def write_proof(
    sink: IO[bytes], wcnf: Wcnf, verdict: Verdict, certificate: Iterable[steps.Step]
) -> str:
    """Writes the proof, and returns its bounds as VeriPB will print them.

    The proof must state the bound before its steps, so it needs the verdict on them in advance.
    """
    formula, state, loaded = wcnf.formula, wcnf.state, _Loaded(wcnf)
    lower, upper = _bounds(formula, verdict)
    lines = Lines(sink, loaded.constraints)
    truth = lines.red(f"1 {TRUE} >= 1", TRUE, 1)
    solution = "" if verdict.model is None else " ".join([TRUE, *loaded.solution(verdict.model)])
    if lower is HARD:
        budget = lines.rup(f"{loaded.savings()}>= 0", "")
    elif lower == upper:
        budget = lines.derive(f"soli {solution};")
    else:
        if solution:
            lines.write(f"sol {solution};")
        budget = lines.derive(f"obji {lower};")
    first_rung = loaded.constraints - (wcnf.encoding.clauses - len(formula)) + 1
    vocabulary = Vocabulary(lines, state.domains, wcnf.encoding, first_rung)
    constraints = ConstraintMap(lines, vocabulary, Frame(TRUE, truth, 1, budget))
    for number, (entry, clause, flag) in enumerate(
        zip(state.inputs, loaded.clauses, loaded.flags, strict=False), 1
    ):
        if number in state.clauses:
            marks = () if wcnf.encoding.is_identity else vocabulary.inside(entry.box)[1]
            constraints.facts[number] = Fact(clause, marks, flag)
        elif entry.weight is HARD:
            constraints.frame.refutation = clause
    translation = Translation(lines, vocabulary, constraints, state)
    for step in certificate:
        translation.take(step)
    contradiction = lines.rup(">= 1", f"{truth} {constraints.contradiction()}")
    lines.write("output NONE;")
    lines.write(f"conclusion BOUNDS {_text(lower)} : {contradiction} {_text(upper)};")
    lines.write("end pseudo-Boolean proof;")
    lines.flush()
    return f"{_text(lower)} <= obj <= {_text(upper)}"


class _Loaded:
    """The constraints and the objective that VeriPB makes of a WCNF."""

    def __init__(self, wcnf: Wcnf) -> None:
        self.constraints = 0
        self.clauses: list[str] = []  # each clause's constraint, if it has one
        self.flags: list[str] = []  # Each clause's literal in the objective, if it has one.
        self._wcnf = wcnf
        for number, (weight, literals) in enumerate(wcnf.clauses(), 1):
            is_constraint = weight is HARD or len(literals) > 1
            self.constraints += is_constraint
            self.clauses.append(str(self.constraints) if is_constraint else "")
            if weight is HARD or not literals:
                self.flags.append("")
            else:
                self.flags.append(f"~_b{number}" if is_constraint else _literal(-literals[0]))

    def savings(self) -> str:
        """The terms that add up the weights of the soft clauses whose flags are false."""
        weighted = zip(self._wcnf.formula.weights, self.flags, strict=False)
        return "".join(f"{weight} {negated(flag)} " for weight, flag in weighted if flag and weight)

    def solution(self, model: Sequence[int]) -> list[str]:
        true = [x if value else -x for x, value in enumerate(self._wcnf.values(model), 1)]
        solution, lookup = list(map(_literal, true)), set(true)
        for flag, (_, literals) in zip(self.flags, self._wcnf.clauses(), strict=True):
            if flag and len(literals) > 1:
                solution.append(flag if lookup.isdisjoint(literals) else negated(flag))
        return solution


def _bounds(formula: Formula, verdict: Verdict) -> tuple[Weight, Weight]:
    def scaled(cost: Cost) -> int:
        return int(Fraction(cost) * 10**formula.decimals)

    if verdict.lower is not None:
        return scaled(verdict.lower), HARD if verdict.upper is None else scaled(verdict.upper)
    # A WCSP may be unsatisfiable by its bound alone, which the WCNF does not have.
    total = sum(weight for weight in formula.weights if weight is not HARD)
    return HARD if formula.top > total else formula.top, HARD


def _literal(signed: int) -> str:
    return f"x{signed}" if signed > 0 else f"~x{-signed}"


def _text(bound: Weight) -> str:
    return "INF" if bound is HARD else str(bound)
