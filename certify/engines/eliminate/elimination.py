# cython: boundscheck=False, cdivision=True
"""Saturates variable by variable, then extends a model backwards (Bonet et al., Section 5)."""

from array import array
from collections.abc import Callable

from certify.engines.common.writer import StepWriter
from certify.engines.eliminate.bucket import Bucket
from certify.engines.eliminate.frame import Frame
from certify.engines.eliminate.inputs import Inputs
from certify.engines.eliminate.later_buckets import LaterBuckets, Leftovers
from certify.engines.eliminate.ordering import Plan
from certify.engines.eliminate.rule import Rule
from certify.engines.eliminate.saturation import Saturation
from certify.engines.eliminate.spelling import Speller
from formats.values.weight import Weight

# Estimated bytes for each slot of the bucket, each clause that waits for a later bucket, and each
# clause that is kept for the model. They allow for the spare room of growing arrays.
SLOT_BYTES = 200
WAITING_BYTES = 120
LEFTOVER_BYTES = 16


class Elimination:
    """Bucket elimination along a plan, one variable at a time.

    `poll` is called often, and only between proof steps. It may raise to end the elimination.
    """

    def __init__(
        self,
        inputs: Inputs,
        plan: Plan,
        proof: StepWriter,
        lower: Weight,
        poll: Callable[[], None],
    ) -> None:
        self.inputs = inputs
        self.plan = plan
        self.frame = Frame(plan, self.inputs.levels)
        self.bucket = Bucket(self.frame, Speller(proof, self.frame), len(self.inputs.weights))
        self.rule = Rule(self.bucket, lower)
        self.saturation = Saturation(self.rule, poll)
        self.waiting = LaterBuckets(self.plan.length)
        self.leftovers = Leftovers(self.plan.length)
        self.first_input = array("i", [-1]) * self.plan.length
        self.next_input = array("i", [-1]) * len(self.inputs.weights)

    def boxes_in_bucket(self) -> int:
        return self.bucket.boxes.count

    def effort(self) -> int:
        return self.saturation.spent()

    def bytes_held(self) -> int:
        held = SLOT_BYTES * len(self.bucket.weights) + WAITING_BYTES * len(self.waiting.weights)
        return held + LEFTOVER_BYTES * self.leftovers.count

    def sort_inputs(self) -> int:
        """Lists each input clause under the first of its variables in the order."""
        for index in range(len(self.inputs.weights)):
            first = self.plan.length
            for place in range(self.inputs.read(index)):
                first = min(first, self.plan.position[self.inputs.variables[place]])
            if first < self.plan.length:
                self.next_input[index], self.first_input[first] = self.first_input[first], index
            self.saturation.spend(5)
        return 0

    def eliminate(self, position: int) -> int:
        self.frame.open(position)
        self.load(position)
        self.saturation.run()
        return self.partition(position)

    def load(self, position: int) -> int:
        """Fills the bucket with its input clauses and those that earlier buckets passed on."""
        self.bucket.clear()
        index = self.first_input[position]
        while index >= 0:
            self.frame.pack_input(self.inputs, index)
            self.admit(index + 1, self.inputs.weights[index])
            index = self.next_input[index]
        while entry := self.waiting.take(position):
            low, high = self.waiting.low[entry], self.waiting.high[entry]
            self.frame.repack(self.waiting.source[entry], low, high)
            self.admit(self.waiting.number[entry], self.waiting.weights[entry])
        return 0

    def admit(self, number: int, weight: Weight) -> int:
        self.bucket.add(self.frame.low, self.frame.high, number, weight)
        return self.saturation.spend(20)

    def partition(self, position: int) -> int:
        """Empties a saturated bucket.

        A clause without the variable moves to the bucket of its next variable. The left clauses
        (see `saturation`) are kept for building the model, and the right ones are not needed again.
        """
        for slot in range(self.bucket.boxes.count):
            low, high = self.bucket.boxes.low[slot], self.bucket.boxes.high[slot]
            self.saturation.spend(5)
            if not self.bucket.number[slot] or self.frame.get(low, 0):
                continue
            if self.frame.holds(low, high, 0):
                self.leftovers.add(low, high)
            elif not self.saturation.absorbed(slot):
                field = 1
                while not self.frame.holds(low, high, field):
                    field += 1
                later = self.plan.position[self.frame.variable[field]]
                self.waiting.put(later, position, self.bucket, slot)
        self.leftovers.ends[position + 1] = self.leftovers.count
        return 0

    def model(self) -> list[int]:
        """Builds an optimal model, in the reverse of the elimination order.

        Each variable gets the lowest level at which none of its left clauses is false.
        """
        levels = array("i", [0]) * (self.plan.length + 1)
        for position in range(self.plan.length - 1, -1, -1):
            self.frame.open(position)
            point, level, guards = 0, 0, self.frame.guards
            for field in range(1, self.frame.fields):
                point = self.frame.put(point, field, levels[self.frame.variable[field]])
            while self.leftovers.count > self.leftovers.ends[position]:
                self.leftovers.pop()
                low, high = self.leftovers.low, self.leftovers.high
                if ((point | guards) - low) & ((high | guards) - point) & guards == guards:
                    level = max(level, self.frame.get(high, 0) + 1)
                self.saturation.spend(1)
            levels[self.frame.variable[0]] = level
        return [self.inputs.levels.start(x, levels[x]) for x in range(1, self.plan.length + 1)]
