"""The clauses' weights in machine integers. They only guide: the run costs each model exactly."""

from array import array

from certify.engines.common.evaluation import soft_weights
from certify.engines.common.order import OrderEncoding
from formats.values.weight import HARD

# Soft weights are scaled down until their total takes about this many bits at most.
TOTAL_BITS = 60
IS_HARD = -1


def machine_weights(order: OrderEncoding) -> "array[int]":
    """The weight of each clause of the encoding, or IS_HARD. Scaled weights are rounded up."""
    given = [0, *order.formula.weights]
    weights = list(map(given.__getitem__, memoryview(order.numbers)[: order.count]))
    shift = max(0, sum(soft_weights(order.formula)).bit_length() - TOTAL_BITS)
    rounded = {each: IS_HARD if each is HARD else ((each - 1) >> shift) + 1 for each in {*weights}}
    return array("q", list(map(rounded.__getitem__, weights)) or [0])
