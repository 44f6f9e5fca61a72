"""Compares two verdicts: the one on what was asked for, and the baseline's."""

from collections.abc import Iterator
from typing import NamedTuple

from certify.alternatives.outcome import WhatIf
from certify.explanation.meaning import gain
from certify.solving.terms import Margin, Terms
from checker.verdict import Outcome, Verdict
from formats.formulas.naming import decision_names
from formats.values.formula import Formula
from formats.values.weight import Cost, cost_text


class Question(NamedTuple):
    """What kind of `whatif` it is."""

    has_conditions: bool
    other: bool  # The solution must differ from the baseline's.
    is_given: bool  # The baseline is a model that the user gave, and not the optimum.


class Comparison:
    """Everything here follows from the two verdicts, and nothing from the solver's word."""

    def __init__(
        self, formula: Formula, question: Question, asked: Verdict, baseline: Verdict | None
    ) -> None:
        self.formula = formula  # without the additions
        self.terms = Terms(formula)
        self.question = question
        self.asked = asked
        self.baseline = baseline
        self.proved, _ = self.terms.sides(asked.lower, asked.upper)
        # The value to compare with. The cost of conditions is measured from a proved optimum, and
        # any other question is about one particular model.
        self.reference = None
        if baseline:
            is_about_model = question.other or question.is_given
            self.reference = baseline.cost if is_about_model else baseline.optimum

    def outcome(self, path: str | None) -> WhatIf:
        return WhatIf(
            verdict=self.asked,
            baseline=self.baseline,
            impossible=self.is_impossible,
            extra_cost=self.extra_cost,
            level=None if self.margin is None else self.margin.level,
            unique=self.is_unique,
            changes=self._changes(),
            formula=path,
            summary=tuple(self._sentences()),
        )

    @property
    def is_impossible(self) -> bool:
        """Whether no solution is as asked. In a WCSP, a solution must cost under `top`."""
        return self.asked.verified and self.formula.cost_at(self.proved) >= self.formula.top

    @property
    def margin(self) -> Margin | None:
        if self.asked.optimum is None or self.reference is None or self.is_impossible:
            return None
        return self.terms.margin(self.asked.optimum, self.reference)

    @property
    def extra_cost(self) -> Cost | None:
        return None if self.margin is None else self.margin.loss

    @property
    def is_unique(self) -> bool | None:
        if not self.question.other or self.question.has_conditions:
            return None
        if not self.asked or self.reference is None:
            return None
        rank = self.terms.rank
        if self.proved is None or rank(self.proved) > rank(self.reference):
            return True
        found = self.asked.cost
        return False if found is not None and rank(found) <= rank(self.reference) else None

    def _changes(self) -> dict[str, tuple[int, int]]:
        new, old = self.asked.model, self.baseline.model if self.baseline else None
        if self.is_impossible or new is None or old is None:
            return {}
        names = decision_names(self.formula).items()
        return {name: (old[x - 1], new[x - 1]) for x, name in names if old[x - 1] != new[x - 1]}

    def _sentences(self) -> Iterator[str]:
        if not self.asked:
            yield "Nothing is certified: the checker refused the certificate."
            return
        if self.is_impossible:
            yield from self._impossibility()
            return
        if self.question.other:
            yield from self._of_others()
        else:
            yield self._of_conditions()
        if not self.formula.ranks and (text := gain(self.asked, self.formula, self.terms.names)):
            yield text

    def _impossibility(self) -> Iterator[str]:
        has_none = self.baseline and self.baseline.outcome is Outcome.UNSATISFIABLE
        if not self.question.other:
            yield "No solution meets these conditions."
        elif has_none:
            yield "There is no solution at all."
        elif self.question.has_conditions:
            yield f"No solution that differs from {self._baseline} meets these conditions."
        else:
            yield f"There is no other solution: {self._baseline} is the only one."
        if self.proved is not None:
            top = cost_text(self.formula.value(self.formula.top))
            subject = "Any other would cost" if self.question.other else "They cost"
            if self.terms.has_objective:
                yield f"None is better than {cost_text(self.proved)}, and the limit is {top}."
            else:
                least = cost_text(self.proved)
                yield f"{subject} at least {least}, and the problem allows less than {top}."
        if has_none and not self.question.other:
            yield "There is none without them either."

    def _of_conditions(self) -> str:
        extra, given = self.extra_cost, self.question.is_given
        if self.asked.optimum is None:
            return f"Stopped early: with these conditions the {self._range}."
        best, value = f"the {self._best}", self.terms.text(self.asked.cost or 0)
        if extra is None:
            return f"With these conditions {best} is {value}. Without them it is open."
        if extra or given:
            margin = self._compared_with(self._baseline if given else "without")
            return f"With these conditions {best} is {value}: {margin}."
        return f"These conditions cost nothing extra: {best} is still {value}."

    def _of_others(self) -> Iterator[str]:
        extra, baseline = self.extra_cost, self._baseline
        is_optimal = self.baseline is not None and self.baseline.optimum is not None
        has_conditions, _, is_given = self.question
        if self.is_unique:
            yield f"The optimum is unique: no other solution is as good as {baseline}."
        elif extra == 0 and (is_optimal or (is_given and not has_conditions)):
            yield f"There is a tie: {baseline} is not the only one that is best."
        elif extra is not None and extra < 0:
            yield f"There is a better solution than {baseline}."
        others = "Among the other solutions"
        others += " that meet these conditions" if has_conditions else ""
        if extra is None:
            yield f"Stopped early. {others}, the {self._range}."
        else:
            value = self.terms.text(self.asked.cost or 0)
            yield f"{others}, the {self._best} is {value}: {self._compared_with(baseline)}."

    def _compared_with(self, baseline: str) -> str:
        if not (margin := self.margin) or not margin.loss:
            return f"the same as {baseline}"
        word = "less" if (margin.loss > 0) == margin.maximised else "more"
        return f"{cost_text(margin.loss).removeprefix('-')} {word}{margin.place} than {baseline}"

    @property
    def _baseline(self) -> str:
        if self.question.is_given:
            return "the given solution"
        is_optimal = self.baseline is not None and self.baseline.optimum is not None
        return "the optimal solution" if is_optimal else "the best solution found"

    @property
    def _best(self) -> str:
        if self.formula.ranks:
            return "optimum"
        if not self.terms.has_objective:
            return "lowest cost"
        return "maximum" if self.terms.maximised else "minimum"

    @property
    def _range(self) -> str:
        span = self.terms.span(self.asked.lower, self.asked.upper)
        return f"{self._best if self.terms.has_objective else 'cost'} is {span}"
