"""Compares two verdicts: one with the user's conditions, and one without."""

from collections.abc import Iterator

import attrs

from certify.explanation.meaning import gain, scaled
from certify.explanation.wording import Item, Listing, Wording, listing
from checker.verdict import Outcome, Verdict
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.weight import Cost, cost_text


@attrs.frozen
class Comparison:
    """The verdict with the conditions, `asked`, and the one without, `free`, if there is one."""

    formula: Formula  # without the conditions
    asked: Verdict
    free: Verdict | None

    @property
    def is_impossible(self) -> bool:
        """Whether no solution meets the conditions. In a WCSP, a solution must cost under `top`."""
        lower = self.asked.lower
        reaches_top = lower is not None and scaled(lower, self.formula) >= self.formula.top
        return self.asked.outcome is Outcome.UNSATISFIABLE or reaches_top

    @property
    def extra_cost(self) -> Cost | None:
        """How much the conditions add to the optimum. None unless both optima are certified."""
        asked, free = self.asked.optimum, self.free.optimum if self.free else None
        if asked is None or free is None or self.is_impossible:
            return None
        return self.formula.cost(scaled(asked, self.formula) - scaled(free, self.formula))

    def sentences(self, wording: Wording) -> Iterator[str]:
        lower, upper = cost_text(self.asked.lower), cost_text(self.asked.upper)
        if not self.asked:
            yield "Nothing is certified: the checker refused the certificate."
        elif self.is_impossible:
            yield "No solution meets these conditions."
            if self.asked.lower is not None:
                top = cost_text(self.formula.cost(self.formula.top))
                yield f"They cost at least {lower}, and the problem allows less than {top}."
            if self.free and self.free.outcome is Outcome.UNSATISFIABLE:
                yield "There is none without them either."
        elif self.asked.optimum is None:
            yield f"Stopped early: with these conditions the cost is from {lower} to {upper}."
        elif self.extra_cost is None:
            yield f"With these conditions the lowest cost is {upper}. Without them it is open."
        elif self.extra_cost:
            more = cost_text(self.extra_cost)
            yield f"With these conditions the lowest cost is {upper}: {more} more than without."
        else:
            yield f"These conditions cost nothing extra: the lowest cost is still {upper}."
        if not self.is_impossible and (
            text := gain(self.asked, self.formula, wording.notation.names)
        ):
            yield text

    def changes(self, wording: Wording) -> dict[str, Listing]:
        """Lists what differs between the best model without the conditions and that with them."""
        asked, free = self.asked, self.free
        if self.is_impossible or asked.model is None or free is None or free.model is None:
            return {}
        names = wording.notation.names.variables
        variables = sorted(names) or range(1, self.formula.variables + 1)
        changed = [
            Item(names.get(x, f"x{x}"), f"{self._value(x, old)} to {self._value(x, new)}")
            for x in variables
            if (old := free.model[x - 1]) != (new := asked.model[x - 1])
        ]
        before, after = set(free.falsified), set(asked.falsified)
        return {
            "given_up": wording.wishes("Now given up", sorted(after - before)),
            "met": wording.wishes("Now met", sorted(before - after)),
            "values": listing("Choices that change", changed),
        }

    def _value(self, variable: int, value: int) -> str:
        is_boolean = self.formula.range_of(variable) == BOOLEAN_RANGE
        return ("no", "yes")[value] if is_boolean else str(value)
