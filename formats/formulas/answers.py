"""What a solver's output claims, with each model paired with its own cost."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import attrs

from formats.formulas.output_lines import Outcome
from formats.values.weight import Cost

Costing: TypeAlias = Callable[[Sequence[int]], Cost | None]


class Offer(NamedTuple):
    """A model, a cost, or a model with its cost. Each has the number of its line."""

    model: Sequence[int] | None = None  # the value of variable i is at index i - 1
    model_line: int = 0
    cost: Cost | None = None  # the objective's value, in the file's units
    cost_line: int = 0
    # A model by name has no values for helper variables. These hold a placeholder in `model`.
    helpers: Sequence[int] = ()
    fault: str = ""  # If a value is fractional or out of range, this says so. `model` is then void.

    @property
    def line(self) -> int:
        return max(self.model_line, self.cost_line)


class Cut(NamedTuple):
    """The place from which the output was not read."""

    line: int
    cause: str


@attrs.frozen(kw_only=True)
class Answer:
    """The claims in a solver's output. None of them has been checked against the clauses."""

    offers: Sequence[Offer] = ()  # in the order of the output
    outcomes: Sequence[Outcome] = ()  # each that is claimed, once
    optimal: Sequence[Offer] = ()  # the offers that OPTIMUM FOUND speaks of
    is_sat_answer: bool = False  # it takes every clause of a `p cnf` file as hard
    cut: Cut | None = None
    chatter: Sequence[int] = ()  # the lines that are neither claims nor comments
    is_solution_file: bool = False  # it is a MIP solver's file, and no `s`, `o` and `v` lines
    is_unbounded: bool = False  # it claims that the objective has no best value
    # None if its costs are exact. If they are floats, what printing adds to their own error.
    printing_error: Fraction | None = None
    may_be_cut: bool = False  # it omits zeros and has no end mark, so lost lines would not show
    notes: Sequence[str] = ()  # on how it was read

    @property
    def final(self) -> Offer:
        """The model that is called optimal, or else the last one. Empty if there is none."""
        models = (offer for offer in (*self.offers, *self.optimal) if offer.model is not None)
        return [Offer(), *models][-1]

    @property
    def model(self) -> Sequence[int] | None:
        return self.final.model

    @property
    def cost(self) -> Cost | None:
        """What `model` is said to cost."""
        return self.final.cost


def paired(singles: Sequence[Offer], cost_of: Costing | None, maximised: bool) -> list[Offer]:
    """Pairs each model with its cost, given offers that hold only one or the other.

    Some solvers print the cost before its model and some after, and the first offer shows which. If
    the last offer is of the same kind as the first, both readings fit. The other reading is then
    taken if the costs never worsen and it alone gives every model its true cost.
    """
    if not singles:
        return []
    costs_lead = singles[0].model is None
    offers = _joined(singles, costs_lead)
    costs = [single.cost for single in singles if single.cost is not None]
    improves = all(
        later <= earlier for earlier, later in pairwise(costs[:: -1 if maximised else 1])
    )
    if cost_of and improves and costs_lead == (singles[-1].model is None):
        other = _joined(singles, not costs_lead)
        if not _are_true(offers, cost_of) and _are_true(other, cost_of):
            return other
    return offers


def _joined(singles: Sequence[Offer], costs_lead: bool) -> list[Offer]:
    offers: list[Offer] = []
    for single in singles:
        last = offers[-1] if offers else None
        if last and single.model is not None and last.model is None and costs_lead:
            offers[-1] = single._replace(cost=last.cost, cost_line=last.cost_line)
        elif last and single.model is None and last.cost is None and not costs_lead:
            offers[-1] = last._replace(cost=single.cost, cost_line=single.cost_line)
        else:
            offers.append(single)
    # Many solvers repeat the last model's cost as they end.
    while len(offers) > 1 and offers[-1].model is None and offers[-1].cost == offers[-2].cost:
        offers.pop()
    return offers


def _are_true(offers: Sequence[Offer], cost_of: Costing) -> bool:
    return all(
        offer.model is None or offer.cost is None or cost_of(offer.model) == offer.cost
        for offer in offers
    )


def called_optimal(offers: Sequence[Offer], status_line: int, may_go_on: bool) -> list[Offer]:
    """The offers that an `s OPTIMUM FOUND` on that line speaks of.

    That is the last cost with its model. A solver that enumerates prints worse models next, with
    no cost, and is not held to those. `may_go_on` says that the output is cut short.
    """
    priced = [place for place, offer in enumerate(offers) if offer.cost is not None]
    candidates = offers[priced[-1] :] if priced else offers[-1:]
    later = [offer for offer in candidates if offer.line > status_line]
    if may_go_on:  # What is cut off may be the cost or the model that is meant.
        return [offer for offer in later[:1] if priced and offer.model is not None]
    chosen = list(later[:1] or candidates[-1:])
    if chosen and chosen[0].model is None:
        # A stray cost after it does not excuse the model that the status announced.
        chosen += [offer for offer in offers if offer.model_line > status_line][-1:]
    return chosen
