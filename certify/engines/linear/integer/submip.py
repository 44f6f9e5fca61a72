"""HiGHS's own MIP solver, as a source of models. Each is costed exactly before it is used."""

import highspy

from certify.engines.common.work import MILLISECOND
from certify.engines.linear.integer.constants import NONE, OPEN
from certify.engines.linear.integer.node import Node
from certify.engines.linear.simplex import Status, info_value, iteration_work, one_thread
from formats.quick_typing import Any

OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
# Costs on the work clock. HiGHS spends most of its time on presolving and on cuts.
CALL_WORK = 20 * MILLISECOND
ENTRY_WORK = 10_000
ITERATION_FACTOR = 4  # times the cost of an iteration of its simplex method alone
MOST_CHECKS = 200  # times that HiGHS asks whether to go on, for each node that it is allowed


@one_thread()
def solve_within(node: Node, nodes: int) -> bool:
    """Looks for a better model within the bounds. True if HiGHS holds that it missed none."""
    highs, run, cutoff = _load(node), node.run, node.cutoff
    options = {"mip_max_nodes": nodes, "objective_bound": cutoff, "random_seed": run.seed % 2**31}
    for name, setting in options.items():
        highs.setOptionValue(name, setting)
    watch = _Watch(node, MOST_CHECKS * nodes)
    highs.cbMipInterrupt.subscribe(watch)
    highs.run()
    if watch.error is not None:
        raise watch.error
    iterations, entries = info_value(highs, "simplex_iteration_count"), highs.getNumNz()
    run.spend(CALL_WORK + ENTRY_WORK * entries)
    run.spend(ITERATION_FACTOR * iteration_work(entries, 0) * iterations)
    accepted = True
    if info_value(highs, "primal_solution_status") == int(highspy.kSolutionStatusFeasible):
        accepted = _offer(node, highs.getSolution().col_value) or highs.getObjectiveValue() > cutoff
    return accepted and highs.getModelStatus() in (Status.kOptimal, Status.kInfeasible)


def _load(node: Node) -> Any:
    highs, program, matrix = highspy.Highs(), node.program, node.domain.matrix
    for name, setting in OPTIONS.items():
        highs.setOptionValue(name, setting)
    count = len(program.ranges)
    ends = [highspy.kHighsInf if limit == OPEN else limit for limit in node.domain.limits]
    lows = [-limit for limit in ends[1 : 2 * count : 2]]
    highs.addCols(count, program.prices, lows, ends[: 2 * count : 2], 0, [], [], [])
    highs.changeColsIntegrality(count, range(count), [1] * count)
    for index in node.domain.restrictive(range(program.cutoff_index)):
        (columns, coefficients, low, _), twin = matrix.row(index), matrix.twin(index)
        high = highspy.kHighsInf if twin == NONE else -matrix.row(twin)[2]
        highs.addRow(low, high, len(columns), columns, coefficients)
    return highs


def _offer(node: Node, point: list[float]) -> bool:
    """A variable that is in the program only through its atoms takes its value from them."""
    program, values = node.program, [round(max(-OPEN, min(each, OPEN))) for each in point]
    for column in program.unlinked:
        atoms = program.atoms[column]
        held = [threshold for threshold, atom in atoms.items() if values[atom]]
        values[column] = max(held, default=min(atoms) - 1)
    return node.offer(values)


class _Watch:
    """Lets a stop through while HiGHS runs. No turn can end there, since its work is not known."""

    def __init__(self, node: Node, checks: int) -> None:
        self.run = node.run
        self.checks = checks
        self.error: BaseException | None = None

    def __call__(self, event: Any) -> None:
        self.checks -= 1
        try:
            stopping = self.error is not None or self.run.stop_requested()
        except BaseException as error:  # It must not unwind through HiGHS.
            self.error, stopping = error, True
        if stopping or self.checks < 0:
            event.interrupt()
