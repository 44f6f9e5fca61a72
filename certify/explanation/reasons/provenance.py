"""Tracks which input clauses each unit of soft weight came from, and turns that into reasons.

Steps that draw on each other's weight form a *pool*, and each pool that raises the lower bound
becomes one reason. A pool's *shares* are the weights that it took from input clauses, its *gains*
are its increases of the bound, and its *rules* are the hard input clauses that it rests on.

The invariant is this. In every assignment that satisfies the rules, the shares of the falsified
input clauses add up to at least the gains plus the weights of the pool's own falsified clauses.

A hardened clause does not count as a rule, since the input lets an assignment falsify it. It gets a
share of its former weight instead, equal to all that the pool gained after the hardening. So the
invariant also holds for an assignment that falsifies it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import attrs

from certify.explanation.reasons.account import Price, Reason
from certify.explanation.reasons.constants import CASES, NO_POOL
from certify.explanation.reasons.dependencies import DependencyGraph
from formats.values.weight import HARD, Weight

REASONS_LISTED = 30  # The most reasons that are listed. Lighter ones are only added up.


class WeightPortion(NamedTuple):
    """A portion of a soft clause's weight, with the input clause or the pool that it came from."""

    weight: int
    clause: int = 0
    pool: int = NO_POOL


WeightPortions: TypeAlias = list[WeightPortion]


class Gain(NamedTuple):
    """One increase of the lower bound. `time` numbers the increases from 1."""

    time: int
    before: int
    after: Weight


@attrs.define
class _Pool:
    shares: Counter[int] = attrs.Factory(Counter)
    roots: list[int] = attrs.Factory(list)
    gains: list[Gain] = attrs.Factory(list)
    prices: tuple[Price, ...] = ()

    def amount(self, bound: int, since: int = -1) -> int:
        """Adds up the gains after the time `since`, as far as they lie below `bound`."""
        later = (gain for gain in self.gains if gain.time > since and gain.before < bound)
        return sum((bound if g.after is HARD else min(g.after, bound)) - g.before for g in later)


class WeightProvenance:
    """Records where the weight of each soft clause came from, and which pool made each gain."""

    def __init__(self, weights: list[Weight], graph: DependencyGraph) -> None:
        self._weights = weights
        self._graph = graph
        # The portions of each clause's weight, by its number. An input clause is entered only when
        # weight is first taken from it.
        self._held: dict[
            int, WeightPortions
        ] = {}  # by clause number, but for untouched input clauses
        self._hardened: dict[
            int, tuple[int, WeightPortions]
        ] = {}  # by node: when, and what it held
        self._entries: list[tuple[int, WeightPortions, list[int]]] = []
        self._gains: list[tuple[int, Gain, tuple[Price, ...]]] = []

    def hold(self, number: int, portions: WeightPortions) -> None:
        self._held[number] = portions

    def take(self, number: int, weight: int) -> WeightPortions:
        if number not in self._held:
            whole = self._weights[number - 1]
            self._held[number] = [] if whole is HARD else [WeightPortion(whole, number)]
        return _draw(self._held[number], weight)

    def pool(self, portions: WeightPortions, roots: list[int]) -> int:
        """Records a step that takes these portions and rests on these nodes. Returns its pool."""
        graph = self._graph
        others = {*(portion.pool for portion in portions), *map(graph.pool_of, roots)}
        pool = CASES if CASES in others else self._joined([graph.new_pool(), *others])
        self._entries.append((pool, portions, roots))
        return pool

    def harden(self, portions: WeightPortions) -> int:
        """Records the hardening of a clause that held these portions, and returns its node."""
        node = self._graph.node([], self._joined(portion.pool for portion in portions))
        self._hardened[node] = len(self._gains), portions
        return node

    def gain(self, pool: int, before: int, after: Weight, prices: tuple[Price, ...] = ()) -> None:
        self._gains.append((pool, Gain(len(self._gains) + 1, before, after), prices))

    def rules_under(self, roots: list[int]) -> tuple[int, ...]:
        return self._rules(self._graph.leaves(roots))

    def reasons(self, bound: Weight) -> tuple[list[Reason], int]:
        """The heaviest reasons, and the amount of the others. It can be called only once."""
        pools = self._pools()
        if bound is HARD:
            last = [pool for pool in pools if pool.gains[-1].after is HARD]
            return [Reason(HARD, {}, self.rules_under(pool.roots)) for pool in last], 0
        ranked = sorted(pools, key=lambda pool: -pool.amount(bound))
        listed = (self._reason(pool, bound) for pool in ranked[:REASONS_LISTED])
        unlisted = sum(pool.amount(bound) for pool in ranked[REASONS_LISTED:])
        return [reason for reason in listed if reason and reason.amount], unlisted

    def _pools(self) -> list[_Pool]:
        leader, pools = self._graph.leader, defaultdict[int, _Pool](_Pool)
        for number, gain, prices in self._gains:
            if number != CASES:
                pools[leader(number)].gains.append(gain)
                pools[leader(number)].prices += prices
        for number, portions, roots in self._entries:
            if pool := pools.get(leader(number)):
                _add_shares(pool.shares, portions)
                pool.roots += roots
        return list(pools.values())

    def _reason(self, pool: _Pool, bound: int) -> Reason | None:
        """Turns a pool into a reason.

        It returns None if a hardened clause had too little weight to cover the later gains. That
        happens when the weight of other clauses helped to harden it.
        """
        leaves, amount = self._graph.leaves(pool.roots), pool.amount(bound)
        gained_since: dict[int, int] = {}
        for time, held in (self._hardened[leaf] for leaf in leaves if leaf in self._hardened):
            if time not in gained_since:
                gained_since[time] = pool.amount(bound, time)
            drawn = _draw(held, gained_since[time])
            if sum(portion.weight for portion in drawn) < gained_since[time]:
                return None
            _add_shares(pool.shares, drawn)
        shares = {number: min(share, amount) for number, share in sorted(pool.shares.items())}
        return Reason(amount, shares, self._rules(leaves), pool.prices)

    def _rules(self, leaves: list[int]) -> tuple[int, ...]:
        return tuple(sorted(leaf for leaf in leaves if leaf <= len(self._weights)))

    def _joined(self, pools: Iterable[int]) -> int:
        joined = NO_POOL
        for pool in pools:
            joined = self._graph.join(joined, pool)
        return joined


def _draw(held: WeightPortions, weight: int) -> WeightPortions:
    """Removes and returns portions that total `weight`, or all of them if they total less."""
    drawn = []
    while weight and held:
        portion = held.pop()
        if portion.weight > weight:
            held.append(portion._replace(weight=portion.weight - weight))
        drawn.append(portion._replace(weight=min(portion.weight, weight)))
        weight -= drawn[-1].weight
    return drawn


def _add_shares(shares: Counter[int], portions: WeightPortions) -> None:
    for portion in portions:
        if portion.clause:
            shares[portion.clause] += portion.weight
