"""Lists what changes between the baseline's solution and the one that was asked for."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

from certify.alternatives.outcome import WhatIf
from certify.engines.common.evaluation import falsified_clauses, missed_rows
from certify.explanation.listings import Item, Listing, listing
from certify.explanation.wording import Wording
from formats.formulas.naming import decision_names, is_plain_maxsat
from formats.values.formula import BOOLEAN_RANGE, Formula
from formats.values.levels import own_weight
from formats.values.names import Names
from formats.values.weight import HARD, cost_text, in_file_units

Part: TypeAlias = tuple[str, int]  # A label, and the level of priority at which it counts.


def listings(formula: Formula, outcome: WhatIf) -> dict[str, Listing]:
    """`formula` is the original. The keys are those of the command's JSON."""
    new, old = outcome.verdict, outcome.baseline
    if outcome.impossible or new.model is None or old is None or old.model is None:
        return {}
    if is_plain_maxsat(formula):
        wording, before, after = Wording(formula), set(old.falsified), set(new.falsified)
        worse = wording.wishes("Now given up", sorted(after - before))
        better = wording.wishes("Now met", sorted(before - after))
    else:
        rises = _costs_by_label(formula, new.model)
        rises.subtract(_costs_by_label(formula, old.model))
        falls = Counter({label: -rise for label, rise in rises.items()})
        worse, better = _gains("Now worse", formula, rises), _gains("Now better", formula, falls)
    names = {} if formula.is_boolean else decision_names(formula)
    ranges = {name: formula.range_of(x) for x, name in names.items()}
    values = [
        Item(name, " to ".join(_value(each, ranges.get(name, BOOLEAN_RANGE)) for each in pair))
        for name, pair in outcome.changes.items()
    ]
    return {"given_up": worse, "met": better, "values": listing("Choices that change", values)}


def _costs_by_label(formula: Formula, model: Sequence[int]) -> Counter[Part]:
    """What the model pays under each label. An objective is many soft entries with one label."""
    names, costs = Names(formula), Counter[Part]()
    misses = [(number, 1) for number in falsified_clauses(formula, model)]
    for number, shortfall in misses + missed_rows(formula, model):
        if (label := names.label_of(number)) and (weight := formula.weight(number)) is not HARD:
            level = own_weight(formula, weight)[0] if formula.ranks else 0
            costs[label.text, level] += weight * shortfall
    return costs


def _gains(caption: str, formula: Formula, amounts: Counter[Part]) -> Listing:
    ranked = (+amounts).most_common()
    return listing(
        caption, [Item(text, _amount(formula, level, by)) for (text, level), by in ranked]
    )


def _amount(formula: Formula, level: int, cost: int) -> str:
    if not formula.ranks:
        return cost_text(formula.cost(cost))
    rank = formula.ranks[level]
    own = in_file_units(cost // rank.unit * rank.step, rank.decimals)
    return f"{cost_text(own)} at level {level + 1}"


def _value(value: int, span: tuple[int, int]) -> str:
    return ("no", "yes")[value] if span == BOOLEAN_RANGE else str(value)
