"""Puts a solution, and the rules and wishes of a formula, into lists for the terminal and the page.

The text is for readers from outside the field. It calls a hard constraint a *rule* and a soft one a
*wish*, and uses the formula's own names and labels where it has them.
"""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from itertools import islice
from typing import cast

from certify.explanation.listings import ITEMS_KEPT, Item, Listing, listing
from certify.explanation.notation import Notation, decimal
from certify.explanation.problem.constraints import (
    Constraint,
    constraint_of,
    stated_ranges,
    value_of,
)
from certify.explanation.problem.phrasing import Phrasing, coverage, place
from certify.explanation.problem.rulebook import Rule, Rulebook
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.row import variable_of
from formats.values.weight import HARD

VALUES_KEPT = 1000  # The most values of a solution that are listed.
TERMS_IN_A_LIST = 8  # The most terms of a constraint that are written out in a list.
NAMES_IN_A_LIST = 4  # The most variables that are named as having one range.
CONSTRAINTS_IN_A_LIST = 3  # The most constraints of one label that are written out there.


class Wording:
    """With a `model`, each constraint comes with its value and slack.

    `is_full` cuts no list. `is_level` says that the formula is one level of another.
    """

    def __init__(self, formula: Formula, is_full: bool = False, is_level: bool = False) -> None:
        self.formula = formula
        self.notation = Notation(formula)
        self.book = Rulebook(formula, self.notation.names, is_level)
        self.phrasing = Phrasing(formula, self.notation)
        self.model: Sequence[int] | None = None
        self.is_full = is_full

    def most(self, count: int) -> int | None:
        """A limit on the length of a list, unless everything is asked for."""
        return None if self.is_full else count

    def rule_item(
        self, rule: Rule, figure: str = "", price_of: Callable[[Constraint], str] | None = None
    ) -> Item:
        """Names a rule, and says what it holds. Constraints that have a price come first."""
        if not rule.label:
            return Item(self._unlabelled(rule.groups[0]), figure)
        constraints: Iterable[Constraint] = (
            constraint_of(self.formula, each) for each in rule.groups
        )
        if price_of:
            constraints = sorted(constraints, key=lambda each: not price_of(each))
        lines = [
            self.phrasing.line(
                each, self.model, TERMS_IN_A_LIST, price_of(each) if price_of else ""
            )
            for each in islice(constraints, CONSTRAINTS_IN_A_LIST)
        ]
        if len(rule.groups) > len(lines):
            lines.append(f"and {len(rule.groups) - len(lines):,} more")
        if note := coverage(rule):
            lines.insert(0, f"{note}:")
        return Item(rule.label, figure, rule=rule.number, details=tuple(lines))

    def rules(self, caption: str, numbers: Iterable[int]) -> Listing:
        """Lists the rules that hold these entries, each once."""
        distinct = self.distinct(numbers)
        kept = distinct[: self.most(ITEMS_KEPT)]
        return Listing(
            caption, tuple(self.rule_item(self.book.rule_of(n)) for n in kept), len(distinct)
        )

    def distinct(self, numbers: Iterable[int]) -> list[int]:
        """The first of the entries from each rule."""
        firsts: dict[str | int, int] = {}
        for number in numbers:
            firsts.setdefault(self.book.key_of(number), number)
        return list(firsts.values())

    def wish_item(self, number: int, figure: str = "", is_given_up: bool = False) -> Item:
        """Names a soft entry by its label. What it says is added if others share the label."""
        rule = self.book.rule_of(number)
        item = self.rule_item(rule, figure)._replace(is_given_up=is_given_up)
        if rule.soft == 1:
            return item
        said = self.phrasing.statement(constraint_of(self.formula, (number,)), TERMS_IN_A_LIST)
        return item._replace(text=f"{rule.label}: {said}")

    def wishes(self, caption: str, numbers: Iterable[int], broken: Container[int] = ()) -> Listing:
        """Lists soft entries with their weights: the `broken` ones first, and then the heaviest.

        Terms of the objective are no wishes, and are left out.
        """
        weight, is_in_goal = self.formula.weight, self.book.is_in_goal
        amounts = {n: cast(int, weight(n)) for n in numbers if weight(n) and not is_in_goal(n)}
        return self.figured(caption, amounts, broken)

    def given_up(self, caption: str, falsified: Iterable[int]) -> tuple[Listing, int]:
        """Lists the wishes that the model misses with what each costs, and adds that up."""
        amounts = self.costs_of_wishes(falsified)
        return self.figured(caption, amounts, ()), sum(amounts.values())

    def costs_of_wishes(self, falsified: Iterable[int]) -> dict[int, int]:
        formula, amounts = self.formula, {}
        for number in falsified:
            weight = formula.weight(number)
            if weight is not HARD and weight and not self.book.is_in_goal(number):
                amounts[number] = weight
                if number > len(formula):  # A row costs its weight for each unit of shortfall.
                    slack = constraint_of(formula, (number,)).standing(self.model or ()).slack
                    amounts[number] *= -cast(int, slack)
        return amounts

    def figured(self, caption: str, amounts: Mapping[int, int], broken: Container[int]) -> Listing:
        ranked = sorted(amounts, key=lambda n: (n not in broken, -amounts[n]))
        items = (
            self.wish_item(n, self.phrasing.loss(self.formula.weight(n), amounts[n]), n in broken)
            for n in ranked[: self.most(ITEMS_KEPT)]
        )
        return Listing(caption, tuple(items), len(amounts))

    def decision_variables(self) -> Sequence[int]:
        """All but the helper variables."""
        return sorted(self.notation.names.variables) or range(1, self.formula.variables + 1)

    def values(self, caption: str, chosen: bool = True) -> Listing:
        """Lists the model's values that are not 0, or else those that are.

        A variable's part in the objective stands beside its value, and the largest part is first.
        """
        model, parts = self.model or (), self._parts_of_the_goal() if chosen else {}
        variables = [x for x in self.decision_variables() if bool(model[x - 1]) == chosen]
        if parts:
            variables.sort(key=lambda x: -abs(parts.get(x, 0)))
        items = []
        for x in islice(variables, self.most(VALUES_KEPT if chosen else 2 * ITEMS_KEPT)):
            figure = self.value(x, model[x - 1])
            if part := parts.get(x):
                amount = decimal(abs(part), self.formula.decimals)
                figure += f", {'adds' if part > 0 else 'subtracts'} {amount}"
            items.append(Item(self.notation.name(x), figure))
        return Listing(caption, tuple(items), len(variables))

    def ranges(self, caption: str) -> Listing:
        """Lists the variables by their ranges, which are rules too. The narrowest come first."""
        formula, by_range = self.formula, dict[tuple[int, int, bool], list[int]]()
        inferred = stated_ranges(formula)
        for x in range(1, formula.variables + 1):
            by_range.setdefault((*formula.range_of(x), x in inferred), []).append(x)
        items = []
        for span in sorted(by_range, key=lambda each: (each[1] - each[0], each)):
            variables = by_range[span]
            names = ", ".join(map(self.notation.variable, variables[:NAMES_IN_A_LIST]))
            if len(variables) > NAMES_IN_A_LIST:
                names += f" and {len(variables) - NAMES_IN_A_LIST:,} more"
            items.append(Item(names, self.phrasing.values(variables[0])))
        return listing(caption, items, self.most(ITEMS_KEPT))

    def value(self, variable: int, value: int) -> str:
        is_boolean = self.formula.range_of(variable) == BOOLEAN_RANGE
        return ("no", "yes")[value] if is_boolean else str(value)

    def _parts_of_the_goal(self) -> dict[int, int]:
        parts: dict[int, int] = {}
        goal = self.book.goal
        for factor, subject in (
            term for part in (goal.parts if goal else ()) for term in part.terms
        ):
            if value := value_of(subject, self.model or ()):
                variable = variable_of(subject)
                parts[variable] = parts.get(variable, 0) + factor * value
        return parts

    def _unlabelled(self, numbers: tuple[int, ...]) -> str:
        constraint = constraint_of(self.formula, numbers)
        said = self.phrasing.statement(constraint, TERMS_IN_A_LIST)
        text = f"{place(constraint).capitalize()}: {said}"
        if self.model and (constraint.weight is HARD or not constraint.is_clause):
            text += f"  [{'; '.join(self.phrasing.standing(constraint, self.model))}]"
        return text
