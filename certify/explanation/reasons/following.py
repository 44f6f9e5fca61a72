"""Follows the steps that hold for every assignment, and records where their weight goes."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain
from typing import cast

from certify.engines.common.evaluation import empty_clauses
from certify.explanation.kernel_state import apply_accepted
from certify.explanation.reasons.account import Price
from certify.explanation.reasons.constants import CASES, GIVEN, NO_POOL, SOFT
from certify.explanation.reasons.dependencies import DependencyGraph
from certify.explanation.reasons.provenance import WeightPortion, WeightPortions, WeightProvenance
from certify.explanation.reasons.skimming import Skimmer
from certify.explanation.step_names import cited, clause_multipliers
from checker.kernel.state import State
from checker.replay import added
from formats.proofs import steps
from formats.values.row import variable_of
from formats.values.weight import HARD, Weight

# The most prices kept of a linear bound, and the most counts whose uses are traced.
PRICES_KEPT = 300
# A reason gives each soft clause one share of its weight. A soft row may cost its weight many times
# over, so whatever draws on one goes to the pool that yields no reason.
UNTRACED = WeightPortion(0, pool=CASES)


class Follower:
    """Applies steps to a kernel state, and records each one's weight and dependencies."""

    def __init__(
        self, state: State, skimmer: Skimmer, graph: DependencyGraph, provenance: WeightProvenance
    ) -> None:
        self._state = state
        self._skimmer = skimmer
        self._graph = graph
        self._provenance = provenance
        self._fixed: dict[int, int] = {}  # the node that each narrowed domain rests on
        self.first_prices: tuple[Price, ...] = ()
        self.cases = 0  # values that a linear bound ruled out by their cost
        self.derivations = 0  # resolutions that left soft clauses
        self._record_empty_inputs()

    def follow(self, step: steps.Step) -> None:
        """Applies one step. Raises Refused if it needs something that the skimmer left out."""
        state = self._state
        if isinstance(step, steps.Fix) and len(step.hints) > 1:
            for hint in step.hints:  # one by one, to see what each fixed value rests on
                if state.lower is not HARD:
                    self.follow(steps.Fix((hint,)))
            return
        lower, trail = cast(int, state.lower), len(state.domains.trail)
        apply_accepted(state, step)
        narrowed = [variable for variable, _ in state.domains.trail[trail:]]
        match step:
            case steps.Resolve() | steps.Chain() | steps.Split() | steps.Core() | steps.Sum():
                self._move_weight(step, lower)
            case steps.Relax(_, premise, number):
                self._add_soft(number, self._take_all(premise))
                self._skimmer.define(number + 1, GIVEN)
            case steps.Unfold():
                self._unfold(step)
            case steps.Merge():
                self._merge(step)
            case steps.Harden():
                self._harden(step)
            case steps.Fix():
                self._fix(narrowed, self._node(self._roots()), lower)
            case steps.Weigh():
                self._weigh(step, narrowed, lower)

    def refute(self, node: int) -> None:
        """Records that the node's clause is hard and empty, which makes the bound infinite."""
        self._provenance.gain(self._provenance.pool([], [node]), cast(int, self._state.lower), HARD)
        self._state.lower = HARD

    def uses(self) -> Counter[int]:
        """Counts how often steps cite each input clause.

        The uses of a count variable are divided among the hard clauses that bound it.
        """
        uses = Counter(self._skimmer.use_counts())
        for variable, times in Counter(self._skimmer.weighed_counts).most_common(PRICES_KEPT):
            rules = self._provenance.rules_under(self._fixed_among([variable]))
            uses.update({rule: times // len(rules) for rule in rules})
        return +uses

    def _record_empty_inputs(self) -> None:
        provenance, lower = self._provenance, 0
        for number in empty_clauses(self._state.formula):
            if (weight := self._state.formula.weight(number)) is HARD:
                provenance.gain(provenance.pool([], [number]), lower, HARD)
                return
            if weight:
                provenance.gain(
                    provenance.pool(provenance.take(number, weight), []), lower, lower + weight
                )
                lower += weight

    def _move_weight(self, step: steps.Step, lower: int) -> None:
        state, roots = self._state, self._roots()
        conclusions, portions = added(state), []
        for number, (_, before, _) in state.cited.items():
            if before is not HARD:
                is_left = number in state.clauses and number not in conclusions
                left = cast(int, state.clauses[number].weight) if is_left else 0
                portions += self._provenance.take(number, before - left)
        if any(entry.weight is not HARD for entry in state.cited_rows.values()):
            portions.append(UNTRACED)
        pool = self._provenance.pool(portions, roots)
        for number in conclusions:
            if (weight := state.clauses[number].weight) is HARD:
                self._skimmer.define(number, self._node(roots))
            else:
                self._add_soft(number, [WeightPortion(weight, pool=pool)])
        self.derivations += bool(conclusions) and not isinstance(step, steps.Sum)
        if state.lower > lower:
            self._provenance.gain(pool, lower, state.lower)

    def _unfold(self, step: steps.Unfold) -> None:
        weight = cast(int, self._state.cited_rows[step.premise].weight)
        self._skimmer.define(step.number, GIVEN)
        for number in range(step.number + 1, step.number + 2 + step.count):
            self._add_soft(number, [UNTRACED._replace(weight=weight)])

    def _merge(self, step: steps.Merge) -> None:
        merged, roots = self._state.cited, self._roots()
        if self._state.clauses[step.target].weight is HARD:
            if merged[step.target].weight is not HARD:
                self._skimmer.set_node(step.target, self._node(roots))
            return
        portions = [portion for number in merged for portion in self._take_all(number)]
        if roots:  # the clauses are equal only under what is fixed
            portions = [
                WeightPortion(
                    sum(portion.weight for portion in portions),
                    pool=self._provenance.pool(portions, roots),
                )
            ]
        self._provenance.hold(step.target, portions)

    def _harden(self, step: steps.Harden) -> None:
        if step.target in self._state.cited_rows:
            if self._state.cited_rows[step.target].weight is not HARD:
                self._skimmer.set_node(step.target, self._skimmer.by_cases)
            return
        weights = {number: entry.weight for number, entry in self._state.cited.items()}
        if weights[step.target] is HARD:
            return
        if HARD in weights.values():
            node = self._node(self._roots())
        else:
            node = self._provenance.harden(self._take_all(step.target))
        self._skimmer.set_node(step.target, node)

    def _fix(self, narrowed: list[int], node: int, lower: int) -> None:
        for variable in narrowed:
            self._fixed[variable] = self._node([node, *self._fixed_among([variable])])
        if self._state.lower is HARD:
            self._provenance.gain(self._provenance.pool([], [node]), lower, HARD)

    def _weigh(self, step: steps.Weigh, narrowed: list[int], lower: int) -> None:
        state, counts = self._state, [variable for variable, _ in step.counts]
        members = (x for count in counts for box in state.definitions[count] for x in box)
        roots = self._roots() + self._fixed_among(chain(counts, members, narrowed))
        multipliers = clause_multipliers(step, state)
        soft = [number for number in multipliers if state.cited[number].weight is not HARD]
        if step.literals:
            self.cases += len(step.literals) if soft else 0
            self.first_prices = self.first_prices or self._prices(step, multipliers)
            self._fix(narrowed, self._skimmer.by_cases if soft else self._node(roots), lower)
            return
        shares = ((number, -(-multipliers[number] // step.denominator)) for number in soft)
        portions = [portion for share in shares for portion in self._provenance.take(*share)]
        prices = self._prices(step, multipliers)
        self._provenance.gain(self._provenance.pool(portions, roots), lower, HARD, prices)

    def _prices(self, step: steps.Weigh, multipliers: Counter[int]) -> tuple[Price, ...]:
        by_node = Counter[int]()
        for number, multiplier in multipliers.items():
            if self._state.cited[number].weight is HARD:
                by_node[self._skimmer.node_of(number)] += multiplier
        for variable, multiplier in step.counts:
            by_node[self._fixed.get(variable, GIVEN)] += abs(multiplier)
        prices = (
            Price(Fraction(multiplier, step.denominator), self._provenance.rules_under([node]))
            for node, multiplier in by_node.most_common(PRICES_KEPT)
        )
        return tuple(price for price in prices if price.amount and price.rules)

    def _roots(self) -> list[int]:
        """The nodes that the latest step rests on."""
        clauses, rows = self._state.cited, self._state.cited_rows
        numbers = [n for n in (*clauses, *rows) if cited(self._state, n).weight is HARD]
        hard = list(map(self._skimmer.node_of, numbers))
        in_clauses = (x for entry in clauses.values() for x in entry.box)
        in_rows = (variable_of(x) for entry in rows.values() for _, x in entry.row.terms)
        return hard + self._fixed_among(chain(in_clauses, in_rows))

    def _fixed_among(self, variables: Iterable[int]) -> list[int]:
        return [self._fixed[x] for x in set(variables) if x in self._fixed] if self._fixed else []

    def _node(self, parents: list[int]) -> int:
        return parents[0] if len(parents) == 1 else self._graph.node(parents, NO_POOL)

    def _take_all(self, number: int) -> WeightPortions:
        weight: Weight = self._state.cited[number].weight
        return self._provenance.take(number, cast(int, weight))

    def _add_soft(self, number: int, portions: WeightPortions) -> None:
        self._skimmer.define(number, SOFT)
        self._provenance.hold(number, portions)
