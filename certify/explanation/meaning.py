"""A verdict in plain words, and in the terms of the user's objective."""

from typing import cast

from certify.explanation.notation import NAME_CHARACTERS, quoted
from certify.explanation.problem.objective import Goal
from certify.explanation.problem.rulebook import Rulebook
from checker.verdict import Outcome, Verdict
from formats.values.formula import Formula, Objective
from formats.values.names import Names
from formats.values.weight import HARD, Cost, cost_text

CONFIRMED = "The checker recomputed that {} and confirmed every step."


def headline(verdict: Verdict, book: Rulebook) -> str:
    if verdict.outcome is Outcome.UNSATISFIABLE:
        return "Verified: there is no solution"
    if verdict.outcome is Outcome.REFUSED:
        return "Not verified: this certificate proves nothing"
    if book.goal:
        return _goal_headline(verdict, book.goal)
    if verdict.outcome is Outcome.OPTIMUM and (
        best := _best_gain(verdict, book.formula, book.names)
    ):
        return f"Verified: the highest possible gain is {best}"
    lower, upper = cost_text(verdict.lower), cost_text(verdict.upper)
    if verdict.outcome is Outcome.OPTIMUM:
        return f"Verified: the lowest possible cost is {upper}"
    if verdict.upper is None:
        return f"Verified bounds only: every solution costs at least {lower}"
    return f"Verified bounds only: the lowest cost is from {lower} to {upper}"


def meaning(verdict: Verdict, book: Rulebook) -> str:
    formula, goal = book.formula, book.goal
    if verdict.outcome is Outcome.REFUSED:
        return (
            "The checker stopped at the fault shown below. The answer that the certificate claims"
            " may be right or wrong: this file is no evidence for it."
        )
    if verdict.outcome is Outcome.UNSATISFIABLE:
        over = "" if formula.top is HARD else f", or {limit(formula)}"
        return (
            f"Every choice of values breaks at least one rule{over}."
            " The checker confirmed every step of the proof."
        )
    if formula.ranks:
        return _levels_meaning(verdict)
    maximised = formula.objective.maximised
    reached = cost_text(verdict.cost)
    proved = cost_text(verdict.upper if maximised else verdict.lower)
    found = f"a solution that {'reaches' if goal else 'costs'} {reached}"
    better = "costs less" if not goal else "is higher" if maximised else "is lower"
    if verdict.outcome is Outcome.OPTIMUM:
        confirmed = CONFIRMED.format("value" if goal else "cost")
        return f"The certificate gives {found}, and proves that no solution {better}. {confirmed}"
    given = "no solution" if verdict.cost is None else found
    return (
        f"Every step is valid. The certificate gives {given}, and proves that none {better} than"
        f" {proved}. It does not establish the optimum."
    )


def limit(formula: Formula) -> str:
    """What an assignment does that the formula's finite `top` rules out."""
    value = cost_text(formula.value(formula.top))
    if formula.objective == Objective():
        return f"costs {value} or more, the problem's limit"
    return (
        f"gives {value} or {'less' if formula.objective.maximised else 'more'}, the problem's limit"
    )


def gain(verdict: Verdict, formula: Formula, names: Names) -> str:
    """The verdict in terms of rewards. It is empty where the formula marks none."""
    if not (best := _best_gain(verdict, formula, names)):
        return ""
    offered = cost_text(formula.cost(names.rewards()))
    return (
        f"The best gain is {best}: the rewards on offer total {offered},"
        " and each one that is missed counts as a cost."
    )


def _best_gain(verdict: Verdict, formula: Formula, names: Names) -> str:
    """An objective that the formula states has counted the rewards already."""
    if (
        formula.objective != Objective()
        or formula.ranks
        or verdict.lower is None
        or not (offered := names.rewards())
    ):
        return ""
    most, least = (
        "" if cost is None else cost_text(formula.cost(offered - cast(int, formula.scaled(cost))))
        for cost in (verdict.lower, verdict.upper)
    )
    return most if most == least else f"from {least} to {most}" if least else f"at most {most}"


def _levels_meaning(verdict: Verdict) -> str:
    order = "The objectives are in order of priority: each only breaks the ties of those before it."
    if verdict.outcome is Outcome.OPTIMUM:
        return (
            f"{order} The certificate gives a solution, and proves that none is better in that"
            " order. The checker recomputed its values and confirmed every step."
        )
    return f"{order} Every step is valid, but the certificate does not establish the optimum."


def _goal_headline(verdict: Verdict, goal: Goal) -> str:
    is_optimum = verdict.outcome is Outcome.OPTIMUM
    ends = [(level.lower, level.upper) for level in verdict.levels] or [
        (verdict.lower, verdict.upper)
    ]
    claims = [
        _claim(each, lower, upper, is_optimum or (bool(goal.levels) and lower == upper))
        for each, (lower, upper) in zip(goal.levels or [goal], ends, strict=True)
        if (lower, upper) != (None, None)
    ]
    return f"Verified{'' if is_optimum else ' bounds only'}: {'; then '.join(claims)}"


def _claim(goal: Goal, low: Cost | None, high: Cost | None, is_settled: bool) -> str:
    best = "maximum" if goal.maximised else "minimum"
    subject = (
        f"the {best} of {quoted(goal.label, NAME_CHARACTERS)}" if goal.label else f"the {best}"
    )
    lower, upper = cost_text(low), cost_text(high)
    if is_settled:
        things = _as_a_count(goal.label) if upper != "1" else ""
        return f"{upper} {things} is the {best}" if things else f"{subject} is {upper}"
    if low is None or high is None:
        reach = f"at most {upper}" if low is None else f"at least {lower}"
        return f"{subject} is {reach}, if there is a solution"
    return f"{subject} is from {lower} to {upper}"


def _as_a_count(label: str) -> str:
    """The label as it reads after a number, if it opens with a plural as "Votes won" does."""
    first, *others = words = label.split(" ")
    is_plain = (
        all(map(str.isalpha, words)) and first[1:].islower() and len(label) <= NAME_CHARACTERS
    )
    is_plural = first.endswith("s") and not first.endswith(("ss", "us", "is"))
    return " ".join([first.lower(), *others]) if is_plain and is_plural else ""
