"""The interface through which an engine has its search tree divided into cubes.

A cube stands for one subtree, as in cube-and-conquer. The engine says how to search a cube, and
`certify.cubes` schedules the cubes and joins their proofs.
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager

from certify.engines.common.run import Run
from formats.quick_typing import Any, NamedTuple, Protocol, TypeAlias
from formats.values.weight import Weight


class CubeProof(NamedTuple):
    """The result of searching one cube.

    A hole is a smaller cube that was left for later. `steps` refute the cube once `model` has been
    given to the checker and each hole has been filled with its own proof.
    """

    steps: bytes
    # For each hole, its offset in `steps` and its cube.
    holes: list[tuple[int, Any]]
    model: Sequence[int] | None
    nodes: int
    work: int  # What the search took, on the work clock.
    cited: frozenset[int] = frozenset()  # Variables that `steps` use but do not define.
    version: int = 1  # The version of the certificate format that `steps` need.


class CubeSolver(Protocol):
    """An engine's way of searching cubes. It is sent once to each worker.

    A cube is any value that JSON can hold.
    """

    def bound(self, cube: Any) -> int:
        """A lower bound on the cube's cost. The cube with the lowest is searched first."""

    def prove(self, cube: Any, is_root: bool, top: Weight, work: int) -> CubeProof:
        """Searches for about `work` units of the work clock, and leaves the rest as holes."""


class Forest(Protocol):
    """The proofs of all the cubes that were searched, ready to be joined into one."""

    cited: set[int]

    def open_cubes(self) -> list[Any]:
        """The cubes that were still unsearched when the run stopped."""

    def write(self, close: Callable[[Any], None]) -> None:
        """Writes the cubes' proofs, in order, to the run's proof.

        It calls `close` to write the steps for each cube that was not searched.
        """


# Searches from the root cube until the tree is done or the run stops.
Divide: TypeAlias = Callable[[Run, CubeSolver, Any], AbstractContextManager[Forest]]
