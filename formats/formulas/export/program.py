"""Restates a formula as an integer program, with only hard constraints and a linear objective.

The formula's variables keep their numbers, and any new ones follow them. Each model of the formula
extends to a solution of the same value, and each solution gives a model that is at least as good.
"""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from formats.limits import UNBOUNDED, VALUE_MAGNITUDE
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.literal import Literal
from formats.values.names import Names
from formats.values.row import Term
from formats.values.weight import HARD

Linear: TypeAlias = dict[int, int]  # a coefficient for each variable


class Inequality(NamedTuple):
    """`sum >= bound`, or `sum = bound`. It is `scale` times what the user wrote."""

    linear: Linear
    bound: int
    scale: int = 1
    label: str = ""
    is_equation: bool = False


class Program:
    """The objective is `constant` plus the sum `objective`, both scaled as the weights are."""

    def __init__(self, formula: Formula, only_booleans: bool = False) -> None:
        self.formula = formula
        self.names = Names(formula)
        self.only_booleans = only_booleans
        self.ranges = {x: formula.range_of(x) for x in range(1, formula.variables + 1)}
        self.constraints: list[Inequality] = []
        self.objective_label = ""
        self._atoms: dict[tuple[int, int], int] = {}
        self._costs: Linear = {}
        self._fixed_cost = 0
        for number in range(1, formula.entries + 1):
            if formula.weight(number) != 0:
                self._add_entry(number)
        if formula.top is not HARD:
            below_top = {x: -cost for x, cost in self._costs.items() if cost}
            bound, unit = self._fixed_cost + 1 - formula.top, 10**formula.decimals
            self.constraints.append(Inequality(below_top, bound, -unit, "top"))
        sign = -1 if formula.objective.maximised else 1
        self.objective = {x: sign * cost for x, cost in self._costs.items() if cost}
        self.constant = formula.objective.offset + sign * self._fixed_cost
        if not self.ranges:  # In each format, an empty sum is written as 0 times a variable.
            self._new_variable(BOOLEAN_RANGE)

    def _add_entry(self, number: int) -> None:
        formula, weight = self.formula, self.formula.weight(number)
        label = found.text if (found := self.names.label_of(number)) else ""
        if number <= len(formula):
            terms: Iterable[Term] = [(1, literal) for literal in formula.literals(number)]
            bound, scale = 1, 1
        else:
            (terms, bound), _, scale = formula.rows[number - len(formula) - 1]
        linear, bound = self._linear(terms, bound)
        if weight is HARD:
            return self._add_constraint(Inequality(linear, bound, scale, label))
        greatest = self._greatest(linear, 1)
        if greatest is not None and greatest <= bound:  # Then the shortfall is itself linear.
            self._fixed_cost += weight * bound
            self._add_costs(linear, -weight)
            self.objective_label = self.objective_label or label
            return
        worst = self._greatest(linear, -1)
        slack = self._slack(
            1 if number <= len(formula) else None if worst is None else bound + worst
        )
        self._add_costs(slack, weight)
        self.constraints.append(Inequality(linear | slack, bound, scale, label))

    def _add_constraint(self, new: Inequality) -> None:
        """Joins the two rows of an equation again."""
        if self.constraints and (last := self.constraints[-1]).label == new.label:
            is_opposite = (last.bound, last.scale) == (-new.bound, -new.scale)
            if is_opposite and last.linear == {x: -a for x, a in new.linear.items()}:
                self.constraints[-1] = last._replace(is_equation=True)
                return
        self.constraints.append(new)

    def _add_costs(self, linear: Linear, factor: int) -> None:
        for variable, coefficient in linear.items():
            self._costs[variable] = self._costs.get(variable, 0) + factor * coefficient

    def _greatest(self, linear: Linear, sign: int) -> int | None:
        """The greatest value of `sign` times the sum, if it has one."""
        ends = [(sign * a, self.ranges[x][sign * a > 0]) for x, a in linear.items()]
        return None if any(abs(e) == UNBOUNDED for _, e in ends) else sum(a * e for a, e in ends)

    def _slack(self, worst: int | None) -> Linear:
        """New variables whose sum can make up for any shortfall up to `worst`."""
        if worst is not None and (self.only_booleans or worst <= 1):
            bits = range(max(worst, 0).bit_length())
            return {self._new_variable(BOOLEAN_RANGE): 1 << bit for bit in bits}
        high = UNBOUNDED if worst is None or worst > VALUE_MAGNITUDE else worst
        return {self._new_variable((0, high)): 1}

    def _new_variable(self, values: tuple[int, int]) -> int:
        self.ranges[len(self.ranges) + 1] = values
        return len(self.ranges)

    def _linear(self, terms: Iterable[Term], bound: int) -> tuple[Linear, int]:
        linear: Linear = {}
        for coefficient, subject in terms:
            if isinstance(subject, Literal):
                if not subject.at_least:
                    bound, coefficient, subject = (
                        bound - coefficient,
                        -coefficient,
                        subject.negated(),
                    )
                low, high = self.ranges[subject.variable]
                if not low < subject.bound <= high:
                    bound -= coefficient * (subject.bound <= low)
                    continue
                subject = self._atom(subject.variable, subject.bound)
            linear[subject] = linear.get(subject, 0) + coefficient
        return {x: a for x, a in linear.items() if a}, bound

    def _atom(self, variable: int, least: int) -> int:
        """A Boolean variable that is 1 exactly where `variable >= least`."""
        low, high = self.ranges[variable]
        if (low, high) == BOOLEAN_RANGE:
            return variable
        if (variable, least) not in self._atoms:
            if UNBOUNDED in (-low, high):
                name = self.names.variables.get(variable, f"variable {variable}")
                cause = f"a condition on {name} needs both ends of its range, to become linear"
                raise ValueError(f"{cause}: bound it, or write rcnf")
            atom = self._atoms[variable, least] = self._new_variable(BOOLEAN_RANGE)
            self.constraints.append(Inequality({variable: 1, atom: low - least}, low))
            self.constraints.append(
                Inequality({variable: -1, atom: high - least + 1}, 1 - least, -1)
            )
        return self._atoms[variable, least]
