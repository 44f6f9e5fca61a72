"""How an engine has its tree searched in cubes. `certify.cubes` does the rest."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeAlias

import attrs

from certify.engines.common.run import Run
from formats.values.weight import Weight


@attrs.frozen
class CubeProof:
    """`steps` refute the cube, once `model` is given and each hole is filled with its own proof."""

    steps: bytes = attrs.field(repr=False)
    holes: list[tuple[int, Any]] = attrs.field(repr=False)  # the offset in `steps`, and the cube
    model: Sequence[int] | None
    nodes: int
    work: int  # what finding it took
    cited: frozenset[int] = frozenset()  # variables that are still to be defined
    version: int = 1  # that of the writer which wrote `steps`


class CubeSolver(Protocol):
    """Sent once to each worker. A cube is any value that JSON can hold."""

    def bound(self, cube: Any) -> int:
        """What is known of the cube's cost. The lowest is searched first."""

    def prove(self, cube: Any, is_root: bool, top: Weight, work: int) -> CubeProof:
        """Searches until about so much work is done, and leaves the rest as holes."""


class Forest(Protocol):
    cited: set[int]

    def open_cubes(self) -> list[Any]:
        """Those that a stop left unsearched."""

    def write(self, close: Callable[[Any], None]) -> None:
        """Writes the parts in order to the run's proof. `close` writes for an open cube."""


# Searches from the root cube until the tree is done or the run stops.
Divide: TypeAlias = Callable[[Run, CubeSolver, Any], AbstractContextManager[Forest]]
