"""What an engine works with: the formula, the proof, the best bounds so far, and when to stop."""

import math
from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

from certify.engines.common.evaluation import empty_clauses, falsified_clauses
from certify.engines.common.writer import StepWriter
from formats.errors import MaxcertError
from formats.values.formula import Formula
from formats.values.weight import HARD, Weight

COSTING_WORK = 3  # for each literal of the formula, when a model is costed


class EngineError(MaxcertError):
    """The engine cannot take this formula. The text says why, and what to try."""


class EngineCrash(EngineError):
    """The only engine of a run has failed, through no fault of the formula."""


class Stopped(Exception):
    """Unwinds an engine from `Run.poll`. What it wrote after its last checkpoint is dropped."""


class Checkpoint(NamedTuple):
    """The first `size` bytes of an engine's steps end outside scopes, and prove `bound`.

    They may rely on any model that the run knew of, so the best one must stand before them.
    """

    bound: Weight
    size: int = 0
    version: int = 1  # of the certificate format that they need


class Run:
    """An engine is a function of a Run. It writes steps, offers models and raises `lower`.

    It ends when `finished` or `should_stop`. Models, the header and the conclusion are not its
    to write. All weights are the formula's scaled integers.
    """

    def __init__(
        self,
        formula: Formula,
        proof: StepWriter,
        stop_requested: Callable[[], bool] = lambda: False,
        seed: int = 0,
    ) -> None:
        self.formula = formula
        self.proof = proof
        self.seed = seed  # for every random choice that the engine makes
        self.stop_requested = stop_requested
        self.work = 0  # the work clock
        # In a portfolio, `end_turn` waits for the next turn, and may bring a better model.
        self.turn_ends = math.inf
        self.end_turn: Callable[[], None] = lambda: None
        self.model: Sequence[int] | None = None
        self.cost: Weight = HARD
        self.top = formula.top  # the checker's, once the best model is given
        self.lower = self._weight_of(empty_clauses(formula))
        self.checkpoint = Checkpoint(min(self.lower, self.top))
        # A search proves nothing until it ends. These say how it stands.
        self.promised: Weight = 0  # the bound that it would prove on a stop
        self.explored = 0.0  # a guess at the share of its tree that is done
        self.rivals_bound: Weight = 0  # the best that any engine has proved or promised
        self.favour = 1.0  # multiplies its suitability, once it knows the formula better
        self.statistics: dict[str, int] = {}
        self.notes: list[str] = []

    @property
    def finished(self) -> bool:
        return self.lower >= self.top

    def spend(self, work: int) -> None:
        self.work += work

    def should_stop(self) -> bool:
        """Call it after every few milliseconds of work, wherever `top` may safely fall."""
        if self.work >= self.turn_ends and not self.finished:
            self.end_turn()
        return self.stop_requested()

    def poll(self) -> None:
        if self.should_stop() or self.finished:
            raise Stopped

    def poll_while_writing(self) -> None:
        """For code that runs only when a proof is written. No turn may end there."""
        if self.stop_requested():
            raise Stopped

    def cost_of(self, values: Sequence[int]) -> Weight:
        """HARD where the assignment is infeasible."""
        self.spend(COSTING_WORK * len(self.formula.signed))
        cost = self._weight_of(falsified_clauses(self.formula, values))
        return cost if cost < self.formula.top else HARD

    def _weight_of(self, numbers: list[int]) -> Weight:
        total: Weight = 0
        for number in numbers:
            total += self.formula.weights[number - 1]
        return total

    def offer(self, values: Sequence[int]) -> bool:
        """Keeps an assignment of variables 1, 2, ... if it is the best so far."""
        return self.adopt(array("i", values), self.cost_of(values))

    def adopt(self, model: Sequence[int], cost: Weight) -> bool:
        """As `offer`, for a model that has been costed."""
        if cost >= self.cost:
            return False
        self.model, self.cost, self.top = model, cost, min(self.top, cost)
        return True

    def raise_lower(self, lower: Weight) -> None:
        """Call it between steps and outside scopes, once they have proved this bound."""
        self.lower = min(lower, self.top)
        self.checkpoint = Checkpoint(self.lower, self.proof.size(), self.proof.version)

    def drop_unfinished_steps(self) -> None:
        self.proof.rewind(self.checkpoint.size)
