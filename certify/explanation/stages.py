"""Takes a report's objectives one at a time. There is one stage, or one for each level of priority.

A level is explained as a problem of its own. It has the formula's rules, that level's objective,
and a further row for each earlier level, which holds that level at its optimum.
"""

from collections.abc import Iterable
from typing import NamedTuple, cast

import attrs

from certify.explanation.answering import why
from certify.explanation.findings import Findings
from certify.explanation.listings import Answer, Listing
from certify.explanation.prices.pricing import Prices, find_prices
from certify.explanation.problem.objective import level_formula
from certify.explanation.reasons.account import Account
from certify.explanation.wording import Wording
from formats.values.formula import Formula
from formats.values.row import Row, WeightedRow
from formats.values.weight import HARD, Cost, cost_text


class Stage(NamedTuple):
    level: int  # counted from 1, or 0 in a formula that has no levels
    wording: Wording
    account: Account | None = None  # None if there is nothing to say on why nothing is better.
    prices: Prices | None = None
    held_levels: tuple[int, ...] = ()  # The earlier levels that have a row, in the rows' order.

    def titled(self, title: str) -> str:
        return f"Level {self.level}: {title[0].lower()}{title[1:]}" if self.level else title

    def answer(self, falsified: Iterable[int]) -> Answer | None:
        if self.account is None:
            return None
        answer = why(self.wording, self.account, falsified, self.prices)
        scope = " Only solutions that are best at the earlier levels count." * (self.level > 1)
        return Answer(self.titled(answer.question), answer.summary + scope, answer.parts)


class Report(NamedTuple):
    """All that the terminal, the page and the JSON are made from."""

    wording: Wording
    findings: Findings
    stages: list[Stage]

    def decision(self, caption: str) -> Listing:
        """The values that are not 0, each with its part in the first objective."""
        return self.stages[0].wording.values(caption)


def stages_of(wording: Wording, findings: Findings | None = None) -> list[Stage]:
    """Without `findings`, the stages only state their objectives."""
    formula = wording.formula
    account = findings.account if findings and findings.has_answer else None
    if not formula.ranks:
        return [Stage(0, wording, account, findings.prices if findings else None)]
    stages: list[Stage] = []
    held: dict[int, tuple[WeightedRow, Cost]] = {}
    for place in range(len(formula.ranks)):
        own = Wording(_holding(level_formula(formula, place), held), wording.is_full, is_level=True)
        own.model = wording.model
        stage = Stage(place + 1, own, held_levels=tuple(held))
        if findings and findings.account and findings.verdict.levels:
            level = findings.verdict.levels[place]
            proved = level.upper if level.maximised else level.lower
            if proved is not None:  # It is None while an earlier level is open.
                stage = _explained(stage, findings.account, proved)
            if level.optimum is not None and not own.book.has_wishes:
                held[place + 1] = _row_at(own, level.optimum), level.optimum
        stages.append(stage)
    if account and account.is_minimal is not None:  # No level has a part in a conflict.
        stages.append(Stage(0, wording, account))
    return stages


def _explained(stage: Stage, whole: Account, proved: Cost) -> Stage:
    formula = stage.wording.formula
    bound = formula.cost_at(proved)
    uses = {number: count for number, count in whole.uses.items() if formula.weight(number) != 0}
    account = attrs.evolve(whole, bound=bound, reasons=(), unlisted=0, rest=bound, uses=uses)
    prices = find_prices(stage.wording.book, account)
    return stage._replace(account=account if bound or prices else None, prices=prices)


def _row_at(wording: Wording, optimum: Cost) -> WeightedRow:
    """Says that a level, which must be a sum of terms, is no worse than its optimum."""
    formula, goal = wording.formula, wording.book.goal
    parts, sign = goal.parts if goal else (), 1 if formula.objective.maximised else -1
    terms = tuple([(sign * factor, subject) for part in parts for factor, subject in part.terms])
    bound = cast(int, formula.scaled(optimum)) - sum(part.constant for part in parts)
    return WeightedRow(Row(terms, sign * bound), HARD, sign * 10**formula.decimals)


def _holding(formula: Formula, held: dict[int, tuple[WeightedRow, Cost]]) -> Formula:
    labels = [
        (
            before,
            f"c label Level {level} stays at {cost_text(optimum)} (added by this report)".encode(),
        )
        for before, (level, (_, optimum)) in enumerate(held.items(), formula.entries)
    ]
    rows = (*formula.rows, *(row for row, _ in held.values()))
    return attrs.evolve(formula, rows=rows, remarks=(*formula.remarks, *labels))
