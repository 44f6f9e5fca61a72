"""Runs both checkers on a certificate, and holds what they say against enumeration."""

from functools import cached_property

import attrs

import checker
from checker import Outcome
from tests.forgery.row_formulas import tried_points
from tests.support import oracle
from tests.support.rows import cost_by_hand


class Truth:
    """What is so about a formula's costs.

    An open range is tried on a sample, which no lower bound may exceed.
    """

    def __init__(self, formula):
        self.formula = formula

    @cached_property
    def costs(self):
        """Of the feasible assignments."""
        costs = {values: self._cost(values) for values in tried_points(self.formula)}
        return {values: cost for values, cost in costs.items() if cost is not None}

    @cached_property
    def _clauses(self):
        return list(self.formula)

    def _cost(self, values):
        if self.formula.rows:
            return self.formula.cost(cost_by_hand(self.formula, values))
        return oracle.cost_of(self.formula, values, self._clauses)

    def _model_cost(self, model):
        spans = list(map(self.formula.range_of, range(1, self.formula.variables + 1)))
        if len(model) != len(spans):
            return None
        in_range = all(low <= x <= high for x, (low, high) in zip(model, spans, strict=True))
        return self._cost(model) if in_range else None

    @cached_property
    def optimum(self):
        return min(self.costs.values(), default=None)

    def allows(self, verdict):
        if verdict.outcome is Outcome.REFUSED:
            return True
        if verdict.outcome is Outcome.UNSATISFIABLE:
            return self.optimum is None
        ends = [self.formula.cost(self.formula.cost_at(x)) for x in (verdict.lower, verdict.upper)]
        lower, upper = reversed(ends) if self.formula.objective.maximised else ends
        if verdict.model is None:
            if upper is not None or verdict.outcome is Outcome.OPTIMUM:
                return False
        elif upper is None or self._model_cost(verdict.model) != upper:
            return False
        if verdict.outcome is Outcome.OPTIMUM and lower != upper:
            return False
        return self.optimum is None or lower <= self.optimum


def judge(truth, certificate, path, **others):
    """The reference's verdict. The compiled replay runs plainly, and again with `others`."""
    path.write_bytes(certificate)
    reference = checker.check(truth.formula, path, replay="reference")
    assert truth.allows(reference), f"a false verdict: {reference}"
    for options in [{}, others] if others else [{}]:
        verdict = checker.check(truth.formula, path, **{"replay": "fast"} | options)
        same = attrs.evolve(verdict, checker=reference.checker) == reference
        assert same, f"with {options} the checkers disagree:\n{reference}\n{verdict}"
    return reference
