"""Runs both checkers on a certificate, and holds what they say against enumeration."""

from functools import cached_property

import attrs

import checker
from checker import Outcome
from tests.support import oracle


class Truth:
    """What is so about a formula."""

    def __init__(self, formula):
        self.formula = formula

    @cached_property
    def costs(self):
        """Of the feasible assignments."""
        clauses = list(self.formula)
        costs = {
            values: oracle.cost_of(self.formula, values, clauses)
            for values in oracle.assignments(self.formula)
        }
        return {values: cost for values, cost in costs.items() if cost is not None}

    @cached_property
    def optimum(self):
        return min(self.costs.values(), default=None)

    def allows(self, verdict):
        if verdict.outcome is Outcome.REFUSED:
            return True
        if verdict.outcome is Outcome.UNSATISFIABLE:
            return self.optimum is None
        if verdict.model is None:
            if verdict.upper is not None or verdict.outcome is Outcome.OPTIMUM:
                return False
        elif verdict.upper is None or self.costs.get(verdict.model) != verdict.upper:
            return False
        if verdict.outcome is Outcome.OPTIMUM:
            return verdict.lower == verdict.upper == self.optimum
        return self.optimum is None or verdict.lower <= self.optimum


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
