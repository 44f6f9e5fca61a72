"""What an engine works with: the formula, the proof, the best bounds so far, and when to stop."""

import math
from array import array
from collections.abc import Callable, Sequence

from certify.engines.common.evaluation import empty_clauses, scaled_cost
from certify.engines.common.writer import StepWriter
from formats.errors import MaxcertError
from formats.values.formula import Formula
from formats.values.records import frozen
from formats.values.weight import HARD, Weight

# The cost of evaluating a model, on the work clock, for each literal of the formula.
COSTING_WORK = 3


class EngineError(MaxcertError):
    """The engine cannot take this formula. The text says why, and what to try."""


class EngineCrash(EngineError):
    """The only engine of a run has failed, through no fault of the formula."""


class Stopped(Exception):
    """Unwinds an engine from `Run.poll`. What it wrote after its last checkpoint is dropped."""


@frozen
class Checkpoint:
    """A point at which an engine's steps can be cut off and still be a valid proof.

    The first `size` bytes of the steps end outside every scope, and prove the lower bound `bound`.
    They may rely on any model that the run knew of, so the certificate must give the best model
    before them.
    """

    bound: Weight
    size: int = 0
    version: int = 1  # The version of the certificate format that those steps need.


class Run:
    """The state of one engine's work on one formula.

    An engine is a function of a Run. It writes steps, offers models and raises the lower bound
    `lower`, until the run is `finished` or `should_stop`. It does not write the certificate's
    header, models or conclusion. All weights are the formula's scaled integers.
    """

    def __init__(
        self,
        formula: Formula,
        proof: StepWriter,
        stop_requested: Callable[[], bool] = lambda: False,
        seed: int = 0,
    ) -> None:
        self.formula = formula
        self.given = formula  # What the certificate is about, if `formula` only restates it.
        self.proof = proof
        self.seed = seed  # for every random choice that the engine makes
        self.stop_requested = stop_requested
        self.work = 0  # The work clock, whose unit work.py explains.
        # In a portfolio, the engine's turn ends when `work` reaches `turn_ends`. `end_turn` then
        # waits for the next turn, and may bring a better model from another engine.
        self.turn_ends = math.inf
        self.end_turn: Callable[[], None] = lambda: None
        self.model: Sequence[int] | None = None
        self.cost: Weight = HARD
        # The upper bound that the checker will have once it is given the best model.
        self.top = formula.top
        self.lower = self._weight_of(empty_clauses(formula))
        self.checkpoint = Checkpoint(min(self.lower, self.top))
        # Branch and bound proves nothing until it ends, so it reports its progress in the next two
        # fields. This is the lower bound that it would prove if it were stopped now.
        self.promised: Weight = 0
        self.explored = 0.0  # An estimate of the fraction of its tree that has been searched.
        # The best lower bound that any engine has proved or promised.
        self.rivals_bound: Weight = 0
        # A factor on the engine's suitability, which it may set once it knows the formula better.
        self.favour = 1.0
        self.statistics: dict[str, int] = {}
        self.notes: list[str] = []

    def copy(self) -> "Run":
        """A shallow copy."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    @property
    def finished(self) -> bool:
        return self.lower >= self.top

    def spend(self, work: int) -> None:
        self.work += work

    def should_stop(self) -> bool:
        """Ends the engine's turn if that is due, and tells whether a stop has been requested.

        Call it after every few milliseconds of work, but only where `top` may safely fall, since
        the next turn may bring a better model.
        """
        if self.work >= self.turn_ends and not self.finished:
            self.end_turn()
        return self.stop_requested()

    def poll(self) -> None:
        """As `should_stop`, but raises Stopped on a stop or when the run is finished."""
        if self.should_stop() or self.finished:
            raise Stopped

    def poll_while_writing(self) -> None:
        """Checks for a stop, in code that runs only when a proof is being written.

        It never ends a turn, because the turns must be the same with and without a certificate.
        """
        if self.stop_requested():
            raise Stopped

    def cost_of(self, values: Sequence[int]) -> Weight:
        """The cost of an assignment, or HARD if it is infeasible."""
        self.spend(COSTING_WORK * self.formula.size)
        return scaled_cost(self.formula, values)

    def _weight_of(self, numbers: list[int]) -> Weight:
        total: Weight = 0
        for number in numbers:
            total += self.formula.weights[number - 1]
        return total

    def offer(self, values: Sequence[int]) -> bool:
        """Keeps an assignment of variables 1, 2, ... if it is the best so far."""
        return self.adopt(array("i", values), self.cost_of(values))

    def adopt(self, model: Sequence[int], cost: Weight) -> bool:
        """As `offer`, for a model whose cost is already known."""
        if cost >= self.cost:
            return False
        self.model, self.cost, self.top = model, cost, min(self.top, cost)
        return True

    def raise_lower(self, lower: Weight) -> None:
        """Records a lower bound that the steps so far have proved, and marks a checkpoint.

        Call it only between steps and outside every scope.
        """
        self.lower = min(lower, self.top)
        self.checkpoint = Checkpoint(self.lower, self.proof.size(), self.proof.version)

    def drop_unfinished_steps(self) -> None:
        self.proof.rewind(self.checkpoint.size)
