"""Groups a formula's constraints into rules: all that share a label, or one that has none."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import chain, compress, count
from operator import is_not

import attrs

from certify.explanation.problem.constraints import Constraint, constraint_of, paired
from certify.explanation.problem.objective import Goal, goal_of
from formats.values.formula import Formula
from formats.values.names import Names
from formats.values.row import variable_of
from formats.values.weight import HARD


@attrs.frozen(eq=False)
class Rule:
    """One label and everything under it. It is a *wish* if one of its constraints is soft.

    `groups` has the entries of each constraint. Those without a helper variable come first, and
    then the shortest, so that a plain constraint cannot hide among the clauses of an encoding.
    """

    number: int  # of its first entry
    label: str  # empty if it has none
    groups: Sequence[tuple[int, ...]]
    soft: int  # How many of its constraints are soft.
    helpers: int  # How many helper variables occur in it.
    shares_goal: bool  # Whether a part of the objective has the same label.


class Rulebook:
    """The rules of a formula. Each is made when it is first needed, since there may be millions."""

    def __init__(self, formula: Formula, names: Names, is_level: bool = False) -> None:
        self._is_level = is_level
        self.formula = formula
        self.names = names
        self._made: dict[str, Rule] = {}

    @cached_property
    def goal(self) -> Goal | None:
        return goal_of(self.formula, self.names, self._is_level)

    @cached_property
    def has_wishes(self) -> bool:
        formula = self.formula
        soft = compress(count(1), map(partial(is_not, HARD), formula.weights))
        numbers = chain(soft, range(len(formula) + 1, formula.entries + 1))
        return any(formula.weight(n) not in (0, HARD) and not self.is_in_goal(n) for n in numbers)

    def is_in_goal(self, number: int) -> bool:
        return self.goal is not None and number in self.goal.numbers

    def is_helper(self, variable: int) -> bool:
        """A helper variable is one with no name, in a formula that names others."""
        return bool(self.names.variables) and variable not in self.names.variables

    def helpers_in(self, number: int) -> set[int]:
        formula, named = self.formula, self.names.variables
        if not named:
            return set()
        if number <= len(formula):
            signed = formula.signed[formula.starts[number - 1] : formula.starts[number]]
            return {abs(x) for x in signed if abs(x) not in named}
        terms = formula.rows[number - len(formula) - 1].row.terms
        return {x for _, subject in terms if (x := variable_of(subject)) not in named}

    def key_of(self, number: int) -> str | int:
        """Tells rules apart without making them: by their label, or by their first entry."""
        label = self.names.label_of(number)
        return label.text if label else self._unlabelled_pairs.get(number, (number,))[0]

    def rule_of(self, number: int) -> Rule:
        """The rule that holds this entry, which must be no part of the goal."""
        key = self.key_of(number)
        if isinstance(key, int):
            return self._rule("", [self._unlabelled_pairs.get(number, (number,))])
        if key not in self._made:
            numbers = (n for n in chain(*self._runs[key]) if not self.is_in_goal(n))
            self._made[key] = self._rule(key, list(paired(self.formula, numbers)))
        return self._made[key]

    def constraint_at(self, number: int) -> Constraint:
        """The constraint that holds this entry."""
        if number <= len(self.formula) or self.formula.weight(number) is not HARD:
            return constraint_of(self.formula, (number,))
        group = next(each for each in self.rule_of(number).groups if number in each)
        return constraint_of(self.formula, group)

    def __iter__(self) -> Iterator[Rule]:
        """Every rule, in the order of the formula."""
        seen: set[str] = set()
        for number in range(1, self.formula.entries + 1):
            if self.is_in_goal(number) or (key := self.key_of(number)) in seen:
                continue
            if isinstance(key, str):
                seen.add(key)
            if isinstance(key, str) or key == number:
                yield self.rule_of(number)

    def __len__(self) -> int:
        labelled = sum(len(label.clauses) for label in self.names.labels)
        in_goal = sum(not self.names.label_of(n) for n in self.goal.numbers) if self.goal else 0
        unlabelled = self.formula.entries - labelled - in_goal - len(self._unlabelled_pairs) // 2
        return len(self._first_entries) + unlabelled

    def covering_several(self) -> list[Rule]:
        """The rules whose label covers several constraints, or the objective too."""
        runs = self._runs
        long = (n for text, n in self._first_entries.items() if sum(map(len, runs[text])) > 1)
        return [
            rule for rule in map(self.rule_of, long) if len(rule.groups) > 1 or rule.shares_goal
        ]

    def _rule(self, label: str, groups: list[tuple[int, ...]]) -> Rule:
        formula, number = self.formula, groups[0][0]
        helpers: set[int] = set()
        ranks = {}
        for group in groups:
            first, own = group[0], self.helpers_in(group[0])
            helpers |= own
            if first <= len(formula):
                length = formula.starts[first] - formula.starts[first - 1]
            else:
                length = len(formula.rows[first - len(formula) - 1].row.terms)
            ranks[group] = bool(own), length
        soft = sum(formula.weight(group[0]) is not HARD for group in groups)
        ranked = sorted(groups, key=ranks.__getitem__)
        return Rule(number, label, ranked, soft, len(helpers), label in self._goal_labels)

    @cached_property
    def _goal_labels(self) -> set[str]:
        return {part.label for part in self.goal.parts if part.label} if self.goal else set()

    @cached_property
    def _runs(self) -> dict[str, list[range]]:
        """The entries under each label. A text may be used again, anywhere in the file."""
        runs: dict[str, list[range]] = {}
        for label in self.names.labels:
            runs.setdefault(label.text, []).append(label.clauses)
        return runs

    @cached_property
    def _first_entries(self) -> dict[str, int]:
        """For each label that covers more than the goal, its first entry outside the goal."""
        firsts = {
            text: next((n for n in chain(*runs) if not self.is_in_goal(n)), 0)
            for text, runs in self._runs.items()
        }
        return {text: number for text, number in firsts.items() if number}

    @cached_property
    def _unlabelled_pairs(self) -> dict[int, tuple[int, ...]]:
        rows = range(len(self.formula) + 1, self.formula.entries + 1)
        groups = paired(self.formula, (n for n in rows if not self.names.label_of(n)))
        return {number: group for group in groups if len(group) == 2 for number in group}
