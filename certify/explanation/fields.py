"""An explanation as plain data, for JSON and for Python. docs/using-proofs.md lists the fields.

A number is an integer where it is whole. Otherwise it is text, so that no reader rounds it.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from certify.explanation.binding import in_users_units
from certify.explanation.findings import Findings
from certify.explanation.meaning import headline
from certify.explanation.notation import exact
from certify.explanation.prices.pricing import Prices
from certify.explanation.problem.constraints import Constraint, constraint_of
from certify.explanation.problem.objective import in_own_terms
from certify.explanation.problem.rulebook import Rule
from certify.explanation.reasons.account import Account
from certify.explanation.stages import Report, Stage
from certify.explanation.wording import Wording
from checker.cli.verdicts import verdict_fields
from formats.values.weight import HARD, Weight

Fields: TypeAlias = dict[str, Any]


def explanation_fields(report: Report) -> Fields:
    return _Gatherer(report.wording).fields(report.findings, report.stages)


class _Gatherer:
    """Other fields name a rule by its number, and `rules` then says what each of those holds."""

    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._named: dict[int, Rule] = {}

    def fields(self, findings: Findings, stages: Sequence[Stage]) -> Fields:
        wording, verdict, account = self._wording, findings.verdict, findings.account
        model, conflict = wording.model, None
        if account and account.is_minimal is not None:
            numbers = [*account.reasons[0].rules, *account.reasons[0].shares]
            conflict = {"rules": self._rules(numbers), "minimal": account.is_minimal}
        fields = {
            "check": verdict_fields(verdict),
            "headline": headline(verdict, wording.book),
            "values": None
            if model is None
            else {wording.notation.name(x): model[x - 1] for x in wording.decision_variables()},
            "objectives": [each for stage in stages if (each := _objective(stage.wording))],
            "given_up": self._wishes(wording.costs_of_wishes(verdict.falsified).items()),
            "prices": [self._prices(stage, stage.prices) for stage in stages if stage.prices],
            "reasons": self._reasons(account) if account and not conflict else [],
            "conflict": conflict,
        }
        rules = wording.book if wording.is_full else map(self._named.get, sorted(self._named))
        return fields | {"rules": [self._rule(rule) for rule in rules if rule]}

    def _wishes(self, amounts: Iterable[tuple[int, int]]) -> list[Fields]:
        return [
            {"rule": self._rules([number])[0], "number": number}
            | self._cost(self._wording.formula.weight(number), amount)
            for number, amount in amounts
        ]

    def _reasons(self, account: Account) -> list[Fields]:
        if self._wording.book.goal:
            return []
        return [
            {
                "cost": _amount(self._wording, reason.amount),
                "wishes": self._wishes(reason.shares.items()),
                "rules": self._rules(reason.rules),
            }
            for reason in account.reasons
        ]

    def _prices(self, stage: Stage, prices: Prices) -> Fields:
        entries, (maximised, offset) = (
            self._wording.formula.entries,
            stage.wording.formula.objective,
        )
        items = []
        for number, amount in sorted(prices.amounts.items()):
            item: Fields = {"price": _number(in_users_units(stage.wording, prices, number, amount))}
            if number > entries:
                item["earlier_level"] = stage.held_levels[number - entries - 1]
            else:
                item["rule"] = self._rules([number])[0]
                item["number"] = None if prices.are_for_whole_rules else number
            items.append(item)
        bound = _amount(
            stage.wording, offset - prices.bound if maximised else offset + prices.bound
        )
        return {"level": stage.level or 1, "bound": bound, "items": items}

    def _rules(self, numbers: Iterable[int]) -> list[int]:
        rules = [self._wording.book.rule_of(number) for number in self._wording.distinct(numbers)]
        self._named.update((rule.number, rule) for rule in rules)
        return [rule.number for rule in rules]

    def _rule(self, rule: Rule) -> Fields:
        constraints = (constraint_of(self._wording.formula, group) for group in rule.groups)
        return {
            "rule": rule.number,
            "label": rule.label or None,
            "helper_variables": rule.helpers,
            "constraints": list(map(self._constraint, constraints)),
        }

    def _constraint(self, constraint: Constraint) -> Fields:
        model, unit, weight = self._wording.model, 10**constraint.decimals, constraint.weight
        value, slack = (None, None) if model is None else constraint.standing(model)
        return {
            "numbers": list(constraint.numbers),
            "kind": "clause" if constraint.is_clause else "row",
            "says": self._wording.phrasing.statement(constraint),
            **self._cost(weight, 0 if weight is HARD else weight * unit),
            "value": None if value is None else _number(Fraction(value, unit)),
            "slack": None if slack is None else _number(Fraction(slack, unit)),
        }

    def _cost(self, weight: Weight, amount: int) -> Fields:
        if weight is HARD:
            return {"cost": None, "level": None}
        level, own = in_own_terms(self._wording.formula, weight, amount)
        return {"cost": _number(own), "level": level or 1}


def _objective(wording: Wording) -> Fields | None:
    goal, model = wording.book.goal, wording.model
    if goal is None or goal.levels:
        return None
    parts = [
        {
            "label": part.label or None,
            "says": wording.phrasing.part(part),
            "value": None if model is None else _amount(wording, part.value(model)),
        }
        for part in goal.parts
    ]
    return {"maximised": goal.maximised, "parts": parts}


def _amount(wording: Wording, scaled: Weight | Fraction) -> int | str | None:
    return None if scaled is HARD else _number(Fraction(scaled) / 10**wording.formula.decimals)


def _number(number: Fraction) -> int | str:
    return number.numerator if number.denominator == 1 else exact(number)
