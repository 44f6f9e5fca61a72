"""The clauses' weights in machine integers. They only guide: the run costs each model exactly."""

from array import array

from certify.engines.common.order import OrderEncoding
from formats.values.weight import HARD

# Soft weights are scaled down until their total takes about this many bits at most.
TOTAL_BITS = 60
IS_HARD = -1


def machine_weights(order: OrderEncoding) -> "array[int]":
    """The weight of each clause of the encoding, or IS_HARD. Scaled weights are rounded up."""
    given = order.formula.weights
    weights = [given[number - 1] for number in memoryview(order.numbers)[: order.count]]
    total = sum([weight for weight in weights if weight is not HARD])
    shift = max(0, total.bit_length() - TOTAL_BITS)
    rounded = [IS_HARD if weight is HARD else ((weight - 1) >> shift) + 1 for weight in weights]
    return array("q", rounded or [0])
