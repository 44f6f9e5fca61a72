"""Collects clauses into the flat arrays of a Formula."""

from array import array
from collections.abc import Callable

from formats import limits
from formats.quick_typing import Any
from formats.values.weight import HARD, Weight

BATCH = 4096  # How many literals, or clause ends, are buffered before they move to the arrays.


class ClauseStore:
    """A growing list of clauses, from which `finish` makes the fields of a Formula.

    Numbers are first written to fixed-size buffers, which compiled code can fill without calling
    Python. Methods return a dummy 0 so that, when compiled, they can signal an exception by -1.
    """

    def __init__(self, pulse: Callable[[], None] | None = None) -> None:
        # This is called between batches, so that the caller can show progress or stop the reading.
        self.pulse = pulse
        self.largest_variable = 0
        self.clauses = 0
        self.literals = 0
        self.decimals = 0
        self.starts = array("q", [0])
        self.signed_variables = array("i")
        self.bounds = array("i")
        self.weights: list[Weight] = []
        # The decimal places of each weight. The array ends at the last weight that has any.
        self.places = array("h")
        self.end_batch = array("q", [0]) * BATCH
        self.signed_batch = array("i", [0]) * BATCH
        self.bound_batch = array("i", [0]) * BATCH
        self.waiting_ends = 0
        self.waiting_literals = 0

    def add_literal(self, signed_variable: int, bound: int) -> int:
        if self.waiting_literals == len(self.signed_batch):
            self.flush()
        self.signed_batch[self.waiting_literals] = signed_variable
        self.bound_batch[self.waiting_literals] = bound
        self.waiting_literals += 1
        self.literals += 1
        self.largest_variable = max(self.largest_variable, signed_variable, -signed_variable)
        return 0

    def end_clause(self, weight: Weight, places: int) -> int:
        """The literals added since the last call make a clause of weight / 10**places."""
        if self.waiting_ends == len(self.end_batch):
            self.flush()
        self.end_batch[self.waiting_ends] = self.literals
        self.waiting_ends += 1
        self.weights.append(weight)
        if places:
            if len(self.places) < self.clauses:
                self.places.extend(array("h", [0]) * (self.clauses - len(self.places)))
            self.places.append(places)
            self.decimals = max(self.decimals, places)
        self.clauses += 1
        return 0

    def flush(self) -> int:
        if self.clauses > limits.CLAUSES:
            raise ValueError(f"there are more clauses than the limit of {limits.CLAUSES}")
        if self.literals > limits.LITERALS:
            raise ValueError(f"there are more literals than the limit of {limits.LITERALS}")
        self.starts.frombytes(memoryview(self.end_batch)[: self.waiting_ends].tobytes())
        self.signed_variables.frombytes(
            memoryview(self.signed_batch)[: self.waiting_literals].tobytes()
        )
        self.bounds.frombytes(memoryview(self.bound_batch)[: self.waiting_literals].tobytes())
        self.waiting_ends = self.waiting_literals = 0
        if self.pulse:
            self.pulse()
        return 0

    def finish(self, top: tuple[int, int] | None = None, **fields: Any) -> dict[str, Any]:
        """Returns a Formula's fields, with the weights and `top` scaled by one power of ten.

        `top` is given as (digits, places), which stands for digits / 10**places.
        """
        self.flush()
        if top is not None:
            self.decimals = max(self.decimals, top[1])
            fields["top"] = top[0] * _power_of_ten(self.decimals - top[1])
        if self.decimals:
            self.scale_weights()
        return dict(
            starts=self.starts,
            signed=self.signed_variables,
            bounds=self.bounds,
            weights=self.weights,
            decimals=self.decimals,
            **fields,
        )

    def scale_weights(self) -> int:
        factors = [_power_of_ten(self.decimals - places) for places in range(self.decimals + 1)]
        known = len(self.places)
        for index, weight in enumerate(self.weights):
            if weight is not HARD:
                self.weights[index] = weight * factors[self.places[index] if index < known else 0]
            if self.pulse and index % 4096 == 0:
                self.pulse()
        return 0


def _power_of_ten(exponent: int) -> int:
    """Computes 10**exponent through text, because a compiled power of C integers could overflow."""
    return int("1" + "0" * exponent)
