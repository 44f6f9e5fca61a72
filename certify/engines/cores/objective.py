"""The soft literals and their weights: the reformulation that OLL makes with each core."""

from certify.engines.common.run import EngineError, Run
from certify.engines.cores.clauses import HARDENED, Clauses
from certify.engines.cores.encoding import at_least_as_heavy, enter_softs
from certify.engines.cores.shortfalls import Shortfalls
from certify.engines.cores.steps import Steps
from certify.engines.cores.totalizer import TotalizerNode
from formats import limits
from formats.values.weight import HARD

# The most literals of a sum that is encoded in both directions, which takes twice the clauses.
BOTH_WAYS_LITERALS = 100


class Objective:
    """The reformulated objective of one component: its soft literals, with their weights.

    A model of the hard clauses that satisfies every literal in `weights` costs `lower` in this
    component.

    A sum has a soft unit for each bound on it, but only the first few are in `weights`. The next
    one enters when a core takes weight from the last. Until then, the last one implies it.
    """

    def __init__(
        self,
        run: Run,
        clauses: Clauses,
        softs: list[tuple[int, int, int]],
        steps: Steps,
        shortfalls: Shortfalls | None = None,
        both_ways: bool = True,
    ) -> None:
        self.shortfalls = shortfalls
        self.run = run
        self.clauses = clauses
        self.steps = steps
        self.writing = run.proof.enabled
        self.weights: dict[int, int] = {}
        self.lower = 0
        self.both_ways = both_ways  # Whether small sums are encoded in both directions.
        self.numbers: dict[int, int] = {}  # The certificate's number for each literal's soft unit.
        # For the latest bound of each sum that has more: the sum, that bound, and the sum's weight.
        self.last_bounds: dict[int, tuple[TotalizerNode, int, int]] = {}
        for source, target in enter_softs(softs, self.weights, self.numbers):
            steps.merge(source, target)

    def relax_core(self, core: list[int]) -> list[int]:
        """Relaxes a core and raises the lower bound. The core's hints must already be in `steps`.

        Returns the new soft literals. If the core has several literals, the first new one says that
        at most one of them is false.
        """
        if len(core) > limits.RANGE_SIZE:
            raise EngineError(
                f"a core has more than the {limits.RANGE_SIZE} clauses a sum can count"
            )
        clause = [-literal for literal in core]
        proved = self.learn(clause)
        if not core:
            self.run.raise_lower(HARD)
            return []
        if len(set(map(abs, core))) == len(core):  # or else it is a tautology
            self.clauses.add(clause, proved)
        weight = min(map(self.weights.__getitem__, core))
        total = self.add_up(core, weight)
        added = []
        if len(core) > 1:
            self.extend(total, 2)
            if self.writing:
                for index in total.links_from_zero():
                    self.steps.hint(self.steps.cite(index))
                self.steps.hint(proved)
                proved = self.learn([total.outputs[0]])
            added.append(self.bound(total, 1, weight))
        if self.writing:
            self.steps.resolve(-total.outputs[0], weight, total.units.start, proved)
        for literal in core:
            added += self.take(literal, weight)
        self.lower += weight
        self.run.raise_lower(self.run.lower + weight)
        return added

    def harden(self, gap: int) -> int:
        """Makes hard each literal that weighs at least `gap`, and returns how many there were."""
        heavy = at_least_as_heavy(self.weights, gap)
        for literal in heavy:
            del self.weights[literal]
            self.steps.hardened[literal] = self.numbers.pop(literal)
            self.clauses.add([literal], HARDENED)
        return len(heavy)

    def learn(self, clause: list[int]) -> int:
        return self.steps.learn_clause(clause) if self.writing else 0

    def add_up(self, literals: list[int], weight: int) -> TotalizerNode:
        """Builds a balanced totalizer over the literals, with a `sum` step for each inner node."""
        if len(literals) == 1:
            number = self.steps.soft_number(literals[0], self.numbers[literals[0]])
            return TotalizerNode.of_literal(literals[0], number)
        half = len(literals) // 2
        left, right = self.add_up(literals[:half], weight), self.add_up(literals[half:], weight)
        variable = self.steps.new_variable()
        first = (
            self.steps.add_up(variable, weight, (left.units, right.units)) if self.writing else 0
        )
        return TotalizerNode(range(first, first + len(literals)), variable, (left, right))

    def extend(self, total: TotalizerNode, outputs: int) -> None:
        both_ways = self.both_ways and len(total.units) <= BOTH_WAYS_LITERALS
        total.extend(self.clauses, outputs, both_ways)

    def take(self, literal: int, weight: int) -> list[int]:
        """Takes weight from a literal, and returns the next bound on its variable if one enters."""
        self.weights[literal] -= weight
        if not self.weights[literal]:
            del self.weights[literal], self.numbers[literal]
        if self.shortfalls and (soft := self.shortfalls.unit_after(literal)):
            literal, self.weights[soft[0]], self.numbers[soft[0]] = soft
            return [literal]
        if literal not in self.last_bounds:
            return []
        total, bound, full_weight = self.last_bounds.pop(literal)
        return [self.bound(total, bound + 1, full_weight)]

    def bound(self, total: TotalizerNode, bound: int, weight: int) -> int:
        """Adds and returns the soft literal which says that the sum is at most `bound`."""
        self.extend(total, bound + 1)
        literal = -total.outputs[bound]
        self.weights[literal], self.numbers[literal] = weight, total.units[bound]
        if bound + 1 < len(total.units):
            self.last_bounds[literal] = total, bound, weight
        return literal
