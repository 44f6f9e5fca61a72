"""Searches cubes of a branch-and-cut tree, in the engine's own process or in a worker."""

import os
from _thread import _local  # This is `threading.local`, and that module is slow to load.
from abc import ABC, abstractmethod

from certify.engines.common.cubes import CubeProof
from formats.quick_typing import Any, Generic, Protocol, TypeVar
from formats.values.weight import Weight

State = TypeVar("State")


class Searchable(Protocol):
    @property
    def node(self) -> Any: ...

    def search(self, cube: Any, work: int, logged: bool, /) -> CubeProof: ...


class TreeSolver(ABC, Generic[State]):
    """What the cube solvers for clauses and for rows share.

    In the engine's own process it uses the tree `home`, which has the root's linear program. Only
    `state` travels to a worker, where each thread builds a tree of its own from it.
    """

    def __init__(self, state: State, logged: bool, home: Searchable | None = None) -> None:
        self.state = state
        self.logged = logged
        self.home = home
        self._home_process = os.getpid()
        self._local = _local()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.state, self.logged)

    @abstractmethod
    def build_tree(self) -> Searchable:
        """A new tree whose root is as `state` describes it."""

    def bound(self, cube: Any) -> int:
        bound: int = cube.dual.bound
        return bound

    def prove(self, cube: Any, is_root: bool, top: Weight, work: int) -> CubeProof:
        if self.home is not None and os.getpid() == self._home_process:
            return self.home.search(cube, work, self.logged)
        if not hasattr(self._local, "tree"):
            self._local.tree = self.build_tree()
        tree: Searchable = self._local.tree
        run = tree.node.run
        run.model, run.cost, run.top = None, top, top
        return tree.search(cube, work, self.logged)._replace(model=run.model)
