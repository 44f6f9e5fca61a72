"""An explanation as plain data, for JSON and for Python. docs/using-proofs.md lists the fields.

A number is an integer where it is whole. Otherwise it is text, so that no reader rounds it.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

from certify.explanation.binding import in_users_units
from certify.explanation.findings import Findings
from certify.explanation.meaning import headline
from certify.explanation.notation import exact
from certify.explanation.prices.pricing import Prices
from certify.explanation.problem.constraints import Constraint, constraint_of
from certify.explanation.problem.rulebook import Rule
from certify.explanation.reasons.account import Account
from certify.explanation.wording import Wording
from checker.cli.verdicts import verdict_fields
from formats.values.weight import HARD, Weight

Fields: TypeAlias = dict[str, Any]


def explanation_fields(wording: Wording, findings: Findings) -> Fields:
    return _Gatherer(wording).fields(findings)


class _Gatherer:
    """Other fields name a rule by its number, and `rules` then says what each of those holds."""

    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._named: dict[int, Rule] = {}

    def fields(self, findings: Findings) -> Fields:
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
            "objectives": self._objectives(),
            "given_up": self._wishes(wording.costs_of_wishes(verdict.falsified).items()),
            "prices": self._prices(findings.prices) if findings.prices else None,
            "reasons": self._reasons(account) if account and not conflict else [],
            "conflict": conflict,
        }
        rules = wording.book if wording.is_full else map(self._named.get, sorted(self._named))
        return fields | {"rules": [self._rule(rule) for rule in rules if rule]}

    def _objectives(self) -> list[Fields]:
        wording, goal = self._wording, self._wording.book.goal
        if goal is None:
            return []
        model = wording.model
        parts = [
            {
                "label": part.label or None,
                "says": wording.phrasing.part(part),
                "value": None if model is None else self._amount(part.value(model)),
            }
            for part in goal.parts
        ]
        return [{"maximised": goal.maximised, "parts": parts}]

    def _wishes(self, amounts: Iterable[tuple[int, int]]) -> list[Fields]:
        return [
            {"rule": self._rules([number])[0], "number": number, "cost": self._amount(amount)}
            for number, amount in amounts
        ]

    def _reasons(self, account: Account) -> list[Fields]:
        if self._wording.book.goal:
            return []
        return [
            {
                "cost": self._amount(reason.amount),
                "wishes": self._wishes(reason.shares.items()),
                "rules": self._rules(reason.rules),
            }
            for reason in account.reasons
        ]

    def _prices(self, prices: Prices) -> Fields:
        maximised, offset = self._wording.formula.objective
        items = [
            {
                "rule": self._rules([number])[0],
                "number": None if prices.are_for_whole_rules else number,
                "price": _number(in_users_units(self._wording, prices, number, amount)),
            }
            for number, amount in sorted(prices.amounts.items())
        ]
        bound = offset - prices.bound if maximised else offset + prices.bound
        return {"bound": self._amount(bound), "items": items}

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
            "cost": None if weight is HARD else self._amount(weight * unit),
            "value": None if value is None else _number(Fraction(value, unit)),
            "slack": None if slack is None else _number(Fraction(slack, unit)),
        }

    def _amount(self, scaled: Weight | Fraction) -> int | str | None:
        if scaled is HARD:
            return None
        return _number(Fraction(scaled) / 10**self._wording.formula.decimals)


def _number(number: Fraction) -> int | str:
    return number.numerator if number.denominator == 1 else exact(number)
