"""Objectives in order of priority, which are called levels.

A formula has one cost. With levels it is a number in mixed radix, with a digit for each level. A
digit counts its level's cost in steps, and one step outweighs all that the later levels can ever
cost. So the least cost is best at the first level, then at the second, and so on.

No file states these multipliers. `ranked` alone computes them, from the weights and the ranges.
"""

from collections.abc import Sequence
from math import gcd

from formats import limits
from formats.values.formula import Formula, Objective, Rank
from formats.values.open_ends import TOO_LARGE, Ends
from formats.values.records import evolve, frozen
from formats.values.weight import HARD, Cost, Weight, in_file_units


@frozen
class Level:
    """What is known of one objective, in the user's terms.

    `cost` is its value in the model, and None with no model. `lower` and `upper` enclose its value
    in a solution that is best in the order of priority. Both are None while an earlier level is
    open, because then the model's value here bounds nothing.
    """

    maximised: bool
    cost: Cost | None
    lower: Cost | None
    upper: Cost | None

    @property
    def optimum(self) -> Cost | None:
        return self.lower if self.lower == self.upper else None


def ranked(formula: Formula, objectives: Sequence[Objective], places: Sequence[int]) -> Formula:
    """Combines the levels into one cost, or raises ValueError.

    The weights of `formula` and the offsets of `objectives` are in each level's own terms, scaled
    by the formula's power of ten. `places` has each entry's level, counted from 0.
    """
    if formula.top is not HARD:
        raise ValueError("a formula with several objectives cannot have a top cost")
    weights = [formula.weight(number) for number in range(1, formula.entries + 1)]
    divisors, worst = [0] * len(objectives), [0] * len(objectives)
    for number, (weight, place) in enumerate(zip(weights, places, strict=True), 1):
        if weight is not HARD and weight:
            divisors[place] = gcd(divisors[place], weight)
            if place:  # No level has to outweigh the first, so that one's cost may have no limit.
                worst[place] += weight * _worst_miss(formula, number)
    ranks: list[Rank] = []
    unit = 1
    for objective, divisor, cost in zip(objectives[::-1], divisors[::-1], worst[::-1], strict=True):
        ranks.append(_rank(objective, divisor, formula.decimals, unit))
        unit *= cost // (divisor or 1) + 1
        if unit >= TOO_LARGE:
            raise ValueError(f"the objectives together need over {limits.WEIGHT_DIGITS} digits")
    ranks.reverse()
    combined: list[Weight] = [
        weight if weight is HARD else weight // (divisors[place] or 1) * ranks[place].unit
        for weight, place in zip(weights, places, strict=True)
    ]
    rows = zip(formula.rows, combined[len(formula) :], strict=True)
    return evolve(
        formula,
        weights=combined[: len(formula)],
        rows=tuple([row._replace(weight=weight) for row, weight in rows]),
        objective=Objective(),
        decimals=0,
        ranks=tuple(ranks),
    )


def _rank(objective: Objective, divisor: int, decimals: int, unit: int) -> Rank:
    """It has the fewest decimals that will do, so that equal levels have equal ranks."""
    offset, step = objective.offset, divisor or 10**decimals
    while decimals and offset % 10 == 0 and step % 10 == 0:
        offset, step, decimals = offset // 10, step // 10, decimals - 1
    return Rank(objective.maximised, offset, step, decimals, unit)


def _worst_miss(formula: Formula, number: int) -> int:
    """No shortfall of the entry is greater. It is at least 1, for `own_weight` to place it."""
    if number <= len(formula):
        return 1
    terms, bound = formula.rows[number - len(formula) - 1].row
    ends = Ends(formula.ranges, formula.default_range)
    for coefficient, subject in terms:
        greatest = ends.greatest((-coefficient, subject)) if coefficient else 0
        if greatest is None:
            raise ValueError(
                f"variable {subject} needs {'a lower' if coefficient > 0 else 'an upper'} bound of"
                f" at most {limits.VALUE_MAGNITUDE} in size, because only the first objective may"
                " get worse without limit"
            )
        bound += greatest
    return max(1, bound)


def own_weight(formula: Formula, weight: int) -> tuple[int, Cost]:
    """The level of an entry of this weight, counted from 0, and its weight in that level's terms.

    The formula must have levels. An entry of weight 0 is given the last.
    """
    ranks = formula.ranks
    place = next((i for i, rank in enumerate(ranks) if weight >= rank.unit), len(ranks) - 1)
    rank = ranks[place]
    return place, in_file_units(weight // rank.unit * rank.step, rank.decimals)


def levels_at(formula: Formula, proved: Weight, reached: Weight) -> tuple[Level, ...]:
    """What follows for each level if no model costs less than `proved`, and one costs `reached`.

    Where two numbers agree in their leading digits, every number between them has those digits, and
    its next digit lies between theirs. Nothing follows about the digits after that.
    """
    levels = []
    is_settled = True  # whether all the earlier levels are
    for rank, best, held in zip(
        formula.ranks, _values(formula, proved), _values(formula, reached), strict=True
    ):
        ends = (held, best) if rank.maximised else (best, held)
        levels.append(Level(rank.maximised, held, *(ends if is_settled else (None, None))))
        is_settled = is_settled and held is not None and best == held
    return tuple(levels)


def _values(formula: Formula, cost: Weight) -> list[Cost | None]:
    if cost is HARD:
        return [None] * len(formula.ranks)
    values: list[Cost | None] = []
    for maximised, offset, step, decimals, unit in formula.ranks:
        digit, cost = divmod(cost, unit)
        values.append(in_file_units(offset + digit * (-step if maximised else step), decimals))
    return values
