"""What a proof needs to know about its *subject*, the file that VeriPB reads beside it."""

from collections.abc import Iterator, Sequence
from typing import IO, Protocol

import attrs

from certify.conversion.veripb.constraint_map import Fact
from certify.conversion.veripb.linear import Linear
from certify.conversion.veripb.lines import Lines
from certify.conversion.veripb.vocabulary import Vocabulary
from checker.kernel.state import State
from formats.values.formula import Formula


@attrs.define
class Loaded:
    """Our formula in the constraints and the objective that VeriPB makes of the file."""

    lines: Lines
    vocabulary: Vocabulary
    constraints: int = 0  # How many there are.
    facts: dict[int, Fact] = attrs.Factory(dict)  # for each entry of the multiset
    refutation: str = ""  # The constraint of a hard input clause that is empty, if there is one.
    cost: Linear = attrs.Factory(Linear)  # Our cost, as the flags and shortfalls add up to it.
    offset: int | None = 0  # VeriPB's objective is the cost plus this. None if the file has none.


class Subject(Protocol):
    formula: Formula
    format: str  # As VeriPB's options and file suffixes name it.

    @property
    def state(self) -> State:
        """The export's only kernel state."""

    def load(self) -> Loaded: ...

    def solution(self, model: Sequence[int]) -> list[str]:
        """The true literals of all the file's variables. It must be called after `load`."""

    def write(self, sink: IO[bytes]) -> None: ...

    def differences(self) -> Iterator[str]:
        """Yields the differences from the formula that matter when comparing the two verdicts."""
