"""Puts a row in the form that the SAT solver propagates, over the atoms that exist so far."""

from operator import itemgetter

from certify.engines.common.rows.normal import NormalRow
from certify.engines.common.sat.rows import LadderRow
from certify.engines.cores.thresholds import Thresholds

LOSS_BITS = 61  # A row is divided until all its losses together need about this many bits at most.


def ladder_row(name: int, row: NormalRow, thresholds: Thresholds) -> tuple[LadderRow, bool]:
    """Gives a row that follows from this one, and tells whether the two are equivalent.

    The row's bits must be on the solver's literals. Between two thresholds, a ramp counts with its
    greatest value. So whatever the result propagates, the checker finds from the row itself.
    """
    degree, exact, climbs = row.bound, True, []
    for ramp in row.ramps:
        bounds, literals = thresholds.seen_from(ramp.variable, ramp.sign)
        values = [ramp.at(bound - 1) for bound in bounds] + [ramp.at(ramp.high)]
        degree -= values[0]
        climbs.append((literals, values, ramp.is_topless))
        exact &= not ramp.slope or len(bounds) == ramp.high - ramp.low
        exact &= not (ramp.is_topless or ramp.is_bottomless)
    if degree <= 0:
        return LadderRow(name, 0, []), exact
    # A term's gain is its value less its least one. No gain beyond the degree makes a difference.
    bits = [(literal, gain if gain < degree else degree) for literal, gain in row.bits.items()]
    ramps = []
    for literals, values, is_topless in climbs:
        gains = [min(value - values[0], degree) for value in values]
        if is_topless:
            gains[-1] = degree
        ramps.append((literals, gains))
    total = sum(map(itemgetter(1), bits)) + sum([gains[-1] for _, gains in ramps])
    if total < degree:
        return LadderRow(name, -1, []), True
    if shift := max(0, total.bit_length() - LOSS_BITS):
        # Rounding everything up is a Chvátal-Gomory cut, so it loses no model.
        bits = [(literal, -(-gain >> shift)) for literal, gain in bits]
        ramps = [(literals, [-(-gain >> shift) for gain in gains]) for literals, gains in ramps]
        degree, exact = -(-degree >> shift), False
    if not (ramps or shift):  # This is what the lines below come to, and is much quicker.
        bits.sort(key=itemgetter(1), reverse=True)
        return LadderRow(name, total - degree, [[bit] for bit in bits]), exact
    ladders = [[bit] for bit in bits]
    ladders += [_steps(literals, gains) for literals, gains in ramps if gains[-1]]
    ladders.sort(key=lambda steps: -steps[-1][1])
    return LadderRow(name, sum([steps[-1][1] for steps in ladders]) - degree, ladders), exact


def _steps(literals: list[int], gains: list[int]) -> list[tuple[int, int]]:
    """`gains[k]` is the most that the ramp gains where `literals[k]` is false."""
    return [
        (literals[place], gains[-1] - gains[place])
        for place in reversed(range(len(literals)))
        if gains[place] < gains[place + 1]
    ]
