"""Plans an elimination, refuses what is too wide, and runs the rest within its limits."""

import math
import os
from collections.abc import Callable, Sequence
from contextlib import suppress

import attrs

from certify.engines.common.run import EngineError, Run
from certify.engines.eliminate.elimination import Elimination
from certify.engines.eliminate.frame import MOST_CELLS
from certify.engines.eliminate.inputs import Inputs
from certify.engines.eliminate.ordering import Plan, Planner
from formats.values.formula import Formula

MOST_BYTES = 4 << 30
# A bucket that outgrows its input by this much is far from done, and slows with every step.
MOST_BOXES = 1_000_000
BOXES_PER_CLAUSE = 4
CHEAP_CELLS_PER_CLAUSE = 100
PATIENCE = 3_000_000  # look-ups spent on finding the width of a formula that is refused
# Costs on the work clock.
PLANNING_WORK = 20  # for each look-up in the graph
EFFORT_WORK = 10  # for each unit of effort that saturation counts
RESOLUTION_WORK = 300
VARIABLE_WORK = 2000


@attrs.frozen
class Estimate:
    """`size` counts the clauses, and the assignments to each variable's scope."""

    order: tuple[int, ...] = attrs.field(repr=False)
    width: int
    size: int


def estimate(
    formula: Formula, budget: float, should_stop: Callable[[int], bool] = lambda work: False
) -> Estimate | None:
    """Chooses an order for `prove`. Gives None as soon as its `size` passes the budget.

    `should_stop` hears of the planning as it goes on, in units of the work clock.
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
    """Tries min-fill, and a sweep too where planning is cheap beside the work it may save."""

    def after_effort(effort: int) -> bool:
        return should_stop(PLANNING_WORK * effort)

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
    """Half of what the machine, or a limit on this process, allows."""
    limits = [2 * MOST_BYTES]
    with suppress(AttributeError, ImportError, OSError, ValueError):  # not every system has these
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return min(limit for limit in limits if limit > 0) // 2


class _Halt(Exception):
    """Leaves the elimination between two steps."""


class _Supervisor:
    def __init__(self, run: Run, inputs: Inputs, plan: Plan) -> None:
        self.run = run
        self.width = plan.width
        self.effort = self.resolutions = 0  # those already on the work clock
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
