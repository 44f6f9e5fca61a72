"""Writes constraints, rules and the objective in plain words and in the variables' names."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import cast

from certify.explanation.notation import Notation, counted, decimal, exact, quoted
from certify.explanation.problem.constraints import Constraint, stated_ranges, value_of
from certify.explanation.problem.objective import Goal, Part, in_own_terms, is_boolean
from certify.explanation.problem.rulebook import Rule
from formats.limits import UNBOUNDED
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.literal import Literal
from formats.values.row import Term
from formats.values.weight import HARD, Weight

TIMES = "\N{MULTIPLICATION SIGN}"


class Phrasing:
    """Where a method takes `most`, it writes that many terms and counts the others."""

    def __init__(self, formula: Formula, notation: Notation) -> None:
        self._formula = formula
        self._notation = notation

    def literal(self, literal: Literal) -> str:
        name = self._notation.variable(literal.variable)
        if is_boolean(self._formula, literal):
            return name if literal.at_least else f"not {name}"
        return f"{name} {'≥' if literal.at_least else '≤'} {literal.bound}"

    def statement(self, constraint: Constraint, most: int | None = None) -> str:
        """What the constraint says, such as `if open, then 2 a + 0.5 b ≤ 7`."""
        if constraint.is_clause:
            literals = [cast(Literal, subject) for _, subject in constraint.terms]
            return self._joined(literals, " or ", most) or "false (an empty clause)"
        total = self.sum(constraint.terms, constraint.decimals, most)
        low, high = (
            None if limit is None else decimal(limit, constraint.decimals)
            for limit in (constraint.low, constraint.high)
        )
        if low is None or high is None:
            said = f"{total} ≤ {high}" if low is None else f"{total} ≥ {low}"
        else:
            said = f"{total} = {low}" if low == high else f"{low} ≤ {total} ≤ {high}"
        conditions = self._joined(constraint.conditions, " and ", most)
        return f"if {conditions}, then {said}" if conditions else said

    def sum(self, terms: Sequence[Term], decimals: int, most: int | None = None) -> str:
        one, parts = 10**decimals, []
        for factor, subject in islice(terms, most):
            size = "" if abs(factor) == one else f"{decimal(abs(factor), decimals)} "
            parts.append((factor, f"{size}{self._subject(subject)}"))
        return _signed(parts, len(terms))

    def part(self, part: Part, most: int | None = None) -> str:
        decimals = self._formula.decimals
        if not part.terms:
            return decimal(part.constant, decimals)
        constant = f" {'-' if part.constant < 0 else '+'} {decimal(abs(part.constant), decimals)}"
        return self.sum(part.terms, decimals, most) + (constant if part.constant else "")

    def part_line(
        self, goal: Goal, part: Part, model: Sequence[int] | None, most: int | None
    ) -> str:
        """A part of the objective on one line, with its label if there are others."""
        label = f"{quoted(part.label)}: " if part.label and len(goal.parts) > 1 else ""
        value = f"  [value {self._notation.bound(part.value(model))}]" if model else ""
        return f"{label}{self.part(part, most)}{value}"

    def working(
        self, constraint: Constraint, model: Sequence[int], most: int | None
    ) -> tuple[list[tuple[str, str]], int]:
        """The first terms that are not 0 in the solution, with their amounts, and their number."""
        counting = [
            (a, x, value) for a, x in constraint.terms if a and (value := value_of(x, model))
        ]
        shown = []
        for factor, subject, value in islice(counting, most):
            times = (
                "" if value == 1 else f": {decimal(factor, constraint.decimals)} {TIMES} {value}"
            )
            name = self._subject(subject)
            shown.append((f"{name}{times}", decimal(factor * value, constraint.decimals)))
        return shown, len(counting)

    def standing(self, constraint: Constraint, model: Sequence[int]) -> tuple[str, ...]:
        """The constraint's value in the solution, and its slack or by how much it is missed."""
        value, slack = constraint.standing(model)
        shown = f"value {decimal(value, constraint.decimals)}"
        if constraint.is_clause and len(constraint.terms) == 1:
            shown = "true"
        elif constraint.is_clause:
            shown = f"{value} of {len(constraint.terms)} true"
        if slack is None:
            return shown, "does not apply"
        if slack >= 0:
            return shown, f"slack {decimal(slack, constraint.decimals)}"
        missed = f"missed by {decimal(-slack, constraint.decimals)}"
        if not constraint.is_clause:
            return shown, missed
        return (shown, "not met") if len(constraint.terms) > 1 else ("not met",)

    def cost(self, constraint: Constraint) -> str:
        """What missing a soft constraint costs. It is empty for a hard one."""
        if constraint.weight is HARD:
            return ""
        if not constraint.weight:
            return "a miss costs nothing here"
        amount = self.loss(constraint.weight, constraint.weight * 10**constraint.decimals)
        return f"{'a miss' if constraint.is_clause else 'each unit missed'} costs {amount}"

    def loss(self, weight: Weight, amount: int) -> str:
        """A multiple of an entry's weight, in the terms of that entry's level."""
        level, own = in_own_terms(self._formula, weight, amount)
        return exact(own) + (f" at level {level}" if level else "")

    def line(
        self, constraint: Constraint, model: Sequence[int] | None, most: int | None, price: str = ""
    ) -> str:
        """All that there is to say about a constraint, on one line."""
        notes = [self.cost(constraint), *(self.standing(constraint, model) if model else ()), price]
        said = "; ".join(filter(None, notes))
        return self.statement(constraint, most) + (f"  [{said}]" if said else "")

    def values(self, variable: int) -> str:
        """The values that a variable may take."""
        is_inferred = variable in stated_ranges(self._formula)
        return self._range(variable) + ", as the rules imply" * is_inferred

    def _range(self, variable: int) -> str:
        low, high = span = self._formula.range_of(variable)
        if span == BOOLEAN_RANGE:
            return "yes (1) or no (0)"
        if low == high:
            return f"fixed at {low}"
        if low == -UNBOUNDED:
            return "any whole number" + ("" if high == UNBOUNDED else f" up to {high}")
        return f"a whole number from {low} {'up' if high == UNBOUNDED else f'to {high}'}"

    def _subject(self, subject: int | Literal) -> str:
        if not isinstance(subject, Literal):
            return self._notation.variable(subject)
        is_plain = subject.at_least and is_boolean(self._formula, subject)
        return self.literal(subject) if is_plain else f"[{self.literal(subject)}]"

    def _joined(self, literals: Sequence[Literal], separator: str, most: int | None) -> str:
        words = [self.literal(literal) for literal in islice(literals, most)]
        left = len(literals) - len(words)
        return separator.join(words + [f"… {left:,} more"] * (left > 0))


def goal_title(goal: Goal, has_wishes: bool) -> str:
    verb = "Maximise" if goal.maximised else "Minimise"
    if has_wishes and not goal.maximised and goal.parts == (Part("", ()),):
        return "Minimise the cost of the wishes given up"
    label = goal.parts[0].label if len(goal.parts) == 1 else ""
    title = f"{verb} {quoted(label) if label else 'this sum'}"
    wishes = f", {'less' if goal.maximised else 'plus'} the cost of the wishes given up"
    return title + wishes * has_wishes


def place(constraint: Constraint) -> str:
    """Where a constraint stands in the formula, such as `clause 7` or `rows 8 and 9`."""
    numbers = " and ".join(map(str, sorted(constraint.numbers)))
    kind = "clause" if constraint.is_clause else "row" if len(constraint.numbers) == 1 else "rows"
    return f"{kind} {numbers}"


def coverage(rule: Rule) -> str:
    """Warns that a label stands for more than one plain constraint. Otherwise it is empty."""
    count = len(rule.groups)
    if rule.shares_goal:
        return f"this label covers the objective, and also {counted(count, 'constraint')}"
    if count == 1:
        return f"uses {counted(rule.helpers, 'helper variable')}" if rule.helpers else ""
    hard = f", of which {count - rule.soft:,} must hold" if 0 < rule.soft < count else ""
    helpers = f", with {counted(rule.helpers, 'helper variable')}" if rule.helpers else ""
    return f"this label covers {count:,} constraints{hard}{helpers}"


def _signed(parts: Iterable[tuple[int, str]], total: int) -> str:
    """Joins the first terms of a sum of `total` terms. Each comes with its sign."""
    words = [f"{'-' if factor < 0 else '+'} {text}" for factor, text in parts]
    if len(words) < total:
        words.append(f"+ … {counted(total - len(words), 'more term')}")
    text = " ".join(words)
    return "0" if not text else text[2:] if text[0] == "+" else f"-{text[2:]}"
