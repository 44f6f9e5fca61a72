"""Turns a problem's statements into a formula, in one of two forms.

In the first a count stays a row. In the second it becomes the clauses that release 1.1 gave, for
which users may hold certificates. Both number the user's variables and the helper variables in the
order in which they arise, so a variable may have another number in each.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar, cast

import attrs

from formats.limits import VALUE_MAGNITUDE
from formats.modelling.conditions import Atom, Comparison, Condition, Variable
from formats.modelling.encoding import Encoder
from formats.modelling.gates import ClauseMaker, Clauses, Gate, Inequality
from formats.modelling.numbers import Rational, fixed
from formats.modelling.statements import Declaration, Goal, Rule, Statement, UnitCost, senses
from formats.values import linear
from formats.values.clause_store import ClauseStore
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.linear import Constraint, Disjunction, ExactTerm, LinearModel
from formats.values.literal import Literal, boolean
from formats.values.names import Label, remarks_for
from formats.values.translation import formula_of
from formats.values.weight import HARD, Hard

# A row of more terms than this is written under conditions once. Where it is needed again, a helper
# variable stands for it.
LONGEST_COPIED_ROW = 4
Entry = TypeVar("Entry", Disjunction, Constraint, linear.Goal)


class Compiler:
    """Takes the declarations and statements in order, and can give the formula at any time."""

    def __init__(self, keeps_rows: bool) -> None:
        self.taken = 0
        self._keeps_rows = keeps_rows
        self._maker = ClauseMaker(keeps_rows)
        self._encoder = Encoder(self._maker)
        self._model = LinearModel()  # Its entries have their priorities in the place of levels.
        self._statements: list[Statement] = []
        self._labels: list[Label] = []  # of the clauses, with one for each rule
        self._benefits: list[linear.Goal] = []  # the objectives, all as they are maximised
        self._written: set[Inequality] = set()
        self._switches: dict[Inequality, Literal] = {}

    @property
    def numbers(self) -> Sequence[int]:
        """The number of each of the user's variables, by its index."""
        return self._maker.numbers

    def take(self, event: Declaration | Statement) -> None:
        self.taken += 1
        if isinstance(event, Declaration):
            return self._declare(event)
        self._statements.append(event)
        if isinstance(event, Rule):
            self._add_rule(event)
        elif isinstance(event, UnitCost):
            self._add_unit_cost(event)
        else:
            self._add_goal(event)

    def formula(self) -> Formula:
        if not self._keeps_rows:
            return self._formula_of_clauses()
        maximised = senses(self._statements)
        goals = [goal if maximised[goal.level] else _negated(goal) for goal in self._benefits]
        for each in self._statements:
            # A reward's clause is the cost of missing it, so an objective needs its amount too.
            if isinstance(each, Rule) and each.is_reward and maximised[each.priority] is not None:
                amount = (each.amount or 0) * (1 if maximised[each.priority] else -1)
                goals.append(linear.Goal((), amount, level=each.priority))
        first, *later = map(bool, maximised.values())
        levels = {priority: level for level, priority in enumerate(maximised)}
        model = attrs.evolve(
            self._model,
            variables=self._maker.variables,
            clauses=_with_levels(self._model.clauses, levels),
            constraints=_with_levels(self._model.constraints, levels),
            goals=_with_levels(goals, levels),
            maximised=first,
            later_maximised=later,
        )
        formula = formula_of(model)
        own = max(model.names, default=0)
        return attrs.evolve(
            formula, origin=formula.origin and formula.origin._replace(variables=own)
        )

    def _formula_of_clauses(self) -> Formula:
        store = ClauseStore()
        for clause in self._model.clauses:
            for variable, at_least, bound in clause.literals:
                store.add_literal(variable if at_least else -variable, bound)
            weight = clause.weight
            store.end_clause(*((HARD, 0) if weight is HARD else fixed(weight, "a cost")))
        ranges = cast(dict[int, tuple[int, int]], dict(self._model.bounds))
        remarks = remarks_for(self._model.names, self._labels, len(self._model.clauses))
        fields = store.finish(variables=self._maker.variables, ranges=ranges)
        return Formula(**fields, remarks=remarks)

    def _declare(self, declaration: Declaration) -> None:
        number = self._maker.new_variable()
        self._maker.numbers.append(number)
        if declaration.name is not None:
            self._model.names[number] = declaration.name
        if declaration.bounds != BOOLEAN_RANGE:
            self._model.bounds[number] = declaration.bounds

    def _add_rule(self, rule: Rule) -> None:
        clauses = self._encoded(rule.condition)
        first = len(self._model.clauses) + 1
        if rule.amount is not None and len(clauses) != 1:  # One soft clause stands for them all.
            clauses = [[self._switch(clauses, rule.label)]]
        if rule.amount is None:
            self._add(clauses, rule.label)
        else:
            self._add(clauses, rule.label, rule.amount, rule.is_reward, rule.priority)
        if numbers := range(first, len(self._model.clauses) + 1):
            self._labels.append(Label(rule.label, numbers, rule.is_reward))

    def _add_unit_cost(self, cost: UnitCost) -> None:
        for comparison, unless in cost.misses:
            definitions: Clauses = []
            parts = [self._maker.indicator(self._encoded(x), definitions) for x in comparison.parts]
            self._add(definitions, cost.label)
            excuses = [] if unless is None else [self._switch(self._encoded(unless), cost.label)]
            inequality = self._maker.inequality(comparison, parts)
            # The row may be a multiple of what was written, if that has fractions such as thirds.
            weight = Fraction(cost.amount * inequality.scale, comparison.scale)
            self._add_row(
                inequality,
                excuses,
                Constraint((), None, None, cost.label, weight=weight, level=cost.priority),
            )

    def _add_goal(self, goal: Goal) -> None:
        sign = 1 if goal.maximised else -1
        terms: list[ExactTerm] = []
        constant = sign * goal.expression.constant
        for coefficient, subject in goal.expression.terms:
            benefit = sign * coefficient
            if isinstance(subject, Variable):
                terms.append((benefit, self._maker.numbers[subject.index]))
            elif isinstance(subject, Atom):
                terms.append((benefit, self._maker.literal(subject)))
            else:
                condition = cast(Condition, subject)
                wish, amount = (condition, benefit) if benefit > 0 else (~condition, -benefit)
                self._add_rule(Rule(goal.label, wish, amount, False, goal.priority))
                constant += max(benefit, 0)
        self._benefits.append(linear.Goal(terms, constant, goal.label, level=goal.priority))

    def _encoded(self, condition: Condition) -> Clauses:
        if isinstance(condition, Comparison) and not condition.parts:  # Most rows are only this.
            return self._maker.of_gate(Gate(condition, True), [])
        shared: Clauses = []
        clauses = self._encoder.clauses(condition, shared)
        # These forbid nothing, and may serve other rules too, so they do not get this one's label.
        self._add(shared, "")
        return clauses

    def _switch(self, clauses: Clauses, label: str) -> Literal:
        definitions: Clauses = []
        literal = self._maker.switch(clauses, definitions)
        self._add(definitions, label)
        return literal

    def _add(
        self,
        clauses: Clauses,
        label: str,
        weight: Rational | Hard = HARD,
        is_reward: bool = False,
        priority: int = 0,
    ) -> None:
        for clause in clauses:
            literals = [each for each in clause if isinstance(each, Literal)]
            kept = None  # A clause becomes one row at most. Its other inequalities get a variable.
            for each in clause if len(literals) < len(clause) else ():
                if isinstance(each, Literal):
                    continue
                is_copy = each in self._written and len(each.row.terms) > LONGEST_COPIED_ROW
                is_bare = len(clause) == 1 and weight is HARD
                if is_copy and not is_bare:
                    literals.append(self._shared_switch(each))
                elif kept is None:
                    kept = each
                else:
                    literals.append(self._switch([[each]], label))
            if (
                kept is None
                and weight is HARD
                and len(literals) == 1
                and self._is_open(literals[0])
            ):
                # Only a row can give the bound that the objective or a condition may need.
                variable, at_least, bound = literals[0]
                low, high = (bound, None) if at_least else (None, bound)
                self._model.constraints.append(Constraint([(1, variable)], low, high, label))
            elif kept is None:
                self._model.clauses.append(
                    Disjunction(literals, weight, label, is_reward, priority)
                )
            else:
                self._written.add(kept)
                form = Constraint((), None, None, label, 0, (), weight, True, is_reward, priority)
                self._add_row(kept, literals, form)

    def _is_open(self, literal: Literal) -> bool:
        """Whether the literal bounds an end of its variable's range that is open."""
        end = self._model.bounds.get(literal.variable, BOOLEAN_RANGE)[not literal.at_least]
        return end is None or not -VALUE_MAGNITUDE <= end <= VALUE_MAGNITUDE

    def _shared_switch(self, inequality: Inequality) -> Literal:
        if inequality not in self._switches:
            literal = self._switches[inequality] = boolean(self._maker.new_variable())
            self._add_row(inequality, [literal.negated()], Constraint((), None, None))
        return self._switches[inequality]

    def _add_row(self, inequality: Inequality, excuses: list[Literal], form: Constraint) -> None:
        """The row holds unless an excuse does. `form` has its label and its weight."""
        (terms, bound), scale = inequality.row, inequality.scale
        inverse = scale if abs(scale) == 1 else Fraction(1, scale)
        added = form._replace(
            terms=[(coefficient * inverse, subject) for coefficient, subject in terms],
            conditions=[excuse.negated() for excuse in excuses],
        )
        low, high = (bound * inverse, None) if scale > 0 else (None, bound * inverse)
        constraints = self._model.constraints
        # The two sides of an equation or a range are one constraint, unless each is a wish.
        may_join = high is not None and (form.weight is HARD or not form.once)
        if may_join and constraints and constraints[-1]._replace(low=None) == added:
            low = constraints.pop().low
        constraints.append(added._replace(low=low, high=high))


def _negated(goal: linear.Goal) -> linear.Goal:
    return goal._replace(terms=[(-a, x) for a, x in goal.terms], constant=-goal.constant)


def _with_levels(entries: list[Entry], levels: dict[int, int]) -> list[Entry]:
    """Puts the level of each entry in the place of its priority. A hard entry has priority 0."""
    return [each._replace(level=levels[each.level]) if each.level else each for each in entries]
