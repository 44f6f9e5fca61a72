"""Plans an elimination, refuses what is too wide, and runs the rest within its limits."""

import math
import os
from collections.abc import Callable, Sequence
from contextlib import suppress

from certify.engines.common.run import EngineError, Run
from certify.engines.eliminate.frame import MOST_CELLS
from certify.engines.eliminate.inputs import Inputs
from certify.engines.eliminate.ordering import Plan, Planner
from formats.quick_typing import NamedTuple
from formats.values.formula import Formula

MOST_BYTES = 4 << 30  # the most memory that the clauses may take, on any machine
# The engine gives up when one bucket has seen more distinct clauses than MOST_BOXES plus
# BOXES_PER_CLAUSE for each input clause. Such a bucket is far from done, and slows with every step.
MOST_BOXES = 1_000_000
BOXES_PER_CLAUSE = 4
# A min-fill order with at most this many cells for each input clause is kept without trying a
# sweep.
CHEAP_CELLS_PER_CLAUSE = 100
# Once a formula is known to be too wide, planning goes on until it has made this many look-ups in
# the graph in all, so that the error message can state the width.
PATIENCE = 3_000_000
# Costs in work units.
PLANNING_WORK = 50  # for each look-up in the graph while an order is chosen
# A large graph does not fit in the cache. A look-up costs that much again for every so many
# literals, up to MOST_SLOWDOWN times.
CACHED_LITERALS = 1_000_000
MOST_SLOWDOWN = 2
EFFORT_WORK = 9  # for each unit of effort that `Saturation` counts
RESOLUTION_WORK = 700  # for each resolution step
VARIABLE_WORK = 4000  # for each variable that is eliminated


class Estimate(NamedTuple):
    """An elimination order, with its induced width and a prediction of its cost.

    `size` is the number of clauses plus the number of assignments to each variable's scope.
    """

    order: tuple[int, ...]
    width: int
    size: int


def estimate(
    formula: Formula, budget: float, should_stop: Callable[[int], bool] = lambda work: False
) -> Estimate | None:
    """Chooses an order for `prove`. Gives None if its `size` passes the budget, or on a stop.

    `should_stop` is called at intervals, with the work units spent since the last call.
    """
    cells = budget - len(formula)
    if cells < max(2, formula.variables):
        return None
    planner = _best_planner(formula, Inputs(formula), (), should_stop, cells, patience=0)
    if planner.stopped or planner.too_wide:
        return None
    plan = planner.plan
    return Estimate(plan.order(), plan.width, len(formula) + int(plan.cells))


def prove(run: Run, order: Sequence[int] | None = None) -> None:
    """Eliminates the variables in `order` first, and the others in an order of its choice."""
    first = _checked_order(() if order is None else order, run.formula)
    inputs = Inputs(run.formula)
    run.statistics.update(resolutions=0, merges=0)
    plan = None if run.finished else _plan(run, inputs, first)
    if plan is not None:
        run.statistics["width"] = plan.width
        _Supervisor(run, inputs, plan).eliminate_all()


def spending(run: Run) -> Callable[[int], bool]:
    """A `should_stop` for planning, which moves the run's work clock."""

    def should_stop(work: int) -> bool:
        run.spend(work)
        return run.should_stop()

    return should_stop


def _checked_order(order: Sequence[int], formula: Formula) -> Sequence[int]:
    seen = set()
    for variable in order:
        if type(variable) is not int or not 1 <= variable <= formula.variables:
            raise EngineError(
                f"the order names {variable!r}, but the variables are 1 to {formula.variables}"
            )
        if variable in seen:
            raise EngineError(f"the order names variable {variable} twice")
        seen.add(variable)
    return order


def _plan(run: Run, inputs: Inputs, first: Sequence[int]) -> Plan | None:
    planner = _best_planner(run.formula, inputs, first, spending(run), math.inf, PATIENCE)
    if planner.stopped:
        return None
    if planner.too_wide:
        raise _too_wide(
            f"{'' if planner.complete else 'at least '}{planner.plan.width}",
            f"the clauses on one variable would span over {MOST_CELLS} assignments",
        )
    return planner.plan


def _best_planner(
    formula: Formula,
    inputs: Inputs,
    first: Sequence[int],
    should_stop: Callable[[int], bool],
    cells: float,
    patience: int,
) -> Planner:
    """Plans by min-fill. If that order is costly, also tries a sweep and keeps the better one."""

    slowness = 1 + min(MOST_SLOWDOWN, len(formula.signed) // CACHED_LITERALS)

    def after_effort(effort: int) -> bool:
        return should_stop(PLANNING_WORK * slowness * effort)

    scope_cells = min(cells, MOST_CELLS)
    plain = Planner(inputs, after_effort, scope_cells, cells, patience)
    plain.run(first, sweeping=False)
    cheap = plain.plan.cells <= CHEAP_CELLS_PER_CLAUSE * len(formula)
    if cheap or plain.stopped or len(first) == formula.variables:
        return plain
    to_beat = cells if plain.too_wide else plain.plan.cells
    sweep = Planner(inputs, after_effort, scope_cells, to_beat, 0)
    sweep.run(first, sweeping=True)
    return plain if sweep.too_wide and not sweep.stopped else sweep


def _too_wide(width: str, reason: str) -> EngineError:
    return EngineError(
        f"the formula is too wide to eliminate: the order has width {width}, and {reason};"
        " try the engine search or cores"
    )


def _memory_allowance() -> int:
    """The bytes that the clauses may take: half of the available memory, up to MOST_BYTES."""
    limits = [2 * MOST_BYTES]
    with suppress(AttributeError, ImportError, OSError, ValueError):  # not every system has these
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return min(limit for limit in limits if limit > 0) // 2


class _Halt(Exception):
    """Raised between two steps to leave the elimination, when the run is finished or stopped."""


class _Supervisor:
    """Runs an elimination, reports its progress to the run, and enforces the size limits."""

    def __init__(self, run: Run, inputs: Inputs, plan: Plan) -> None:
        # `auto` asks for an estimate of every formula, and most are then left to another engine.
        from certify.engines.eliminate.elimination import Elimination

        self.run = run
        self.width = plan.width
        self.effort = self.resolutions = 0  # the counts already charged to the work clock
        self.allowance = _memory_allowance()
        self.most_boxes = MOST_BOXES + BOXES_PER_CLAUSE * len(run.formula)
        self.elimination = Elimination(inputs, plan, run.proof, run.lower, self.poll)

    def eliminate_all(self) -> None:
        with suppress(_Halt):
            self.elimination.sort_inputs()
            for position in range(self.run.formula.variables):
                self.run.spend(VARIABLE_WORK)
                self.poll()
                self.elimination.eliminate(position)
            self.report()
            if not self.run.finished:
                self.run.offer(self.elimination.model())

    def report(self) -> None:
        rule, statistics = self.elimination.rule, self.run.statistics
        statistics["resolutions"] = rule.applications
        statistics["merges"] = self.elimination.bucket.merges
        self.run.raise_lower(rule.lower)

    def poll(self) -> None:
        self.report()
        effort, resolutions = self.elimination.effort(), self.elimination.rule.applications
        self.run.spend(EFFORT_WORK * (effort - self.effort))
        self.run.spend(RESOLUTION_WORK * (resolutions - self.resolutions))
        self.effort, self.resolutions = effort, resolutions
        if self.run.finished or self.run.should_stop():
            raise _Halt
        if self.elimination.boxes_in_bucket() > self.most_boxes:
            raise _too_wide(
                str(self.width), f"the clauses on one variable passed {self.most_boxes}"
            )
        if self.elimination.bytes_held() > self.allowance:
            reason = f"its clauses outgrew {self.allowance >> 20} MB of memory"
            raise _too_wide(str(self.width), reason)
