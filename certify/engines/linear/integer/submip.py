"""HiGHS's own MIP solver, as a source of models. Each is costed exactly before it is used."""

from typing import Any

import highspy
import numpy as np

from certify.engines.common.work import MILLISECOND
from certify.engines.linear.integer.node import Node
from certify.engines.linear.integer.simplex import Simplex, as_floats
from certify.engines.linear.simplex import Status, info_value

OPTIONS = {"presolve": "on", "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "simplex_scale_strategy": 2}
# Costs on the work clock. HiGHS spends most of its time on presolving and on cuts.
CALL_WORK = 5 * MILLISECOND
ENTRY_WORK = 10_000
ITERATION_FACTOR = 4  # times the cost of an iteration of our own
MOST_CHECKS = 200  # times that HiGHS asks whether to go on, for each node that it is allowed


def solve_within(node: Node, limits: np.ndarray, nodes: int) -> bool:
    """Looks for a better model within these ends. True if HiGHS holds that it has missed none."""
    program, run = node.program, node.run
    part = Simplex(program, node.domain, run, limits)
    part.add(program.matrix.restrictive(program.own_rows, as_floats(limits)))
    highs, count = part.highs, len(part.columns)
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    cutoff = (node.cutoff - part.offset) / part.unit
    for name, setting in (OPTIONS | {"mip_max_nodes": nodes, "objective_bound": cutoff}).items():
        highs.setOptionValue(name, setting)
    watch = _Watch(node, MOST_CHECKS * nodes)
    highs.cbMipInterrupt.subscribe(watch)
    highs.run()
    if watch.error is not None:
        raise watch.error
    iterations = info_value(highs, "simplex_iteration_count")
    run.spend(CALL_WORK + ENTRY_WORK * highs.getNumNz())
    run.spend(ITERATION_FACTOR * part.costs()[1] * iterations)
    found = info_value(highs, "primal_solution_status") == int(highspy.kSolutionStatusFeasible)
    accepted = True
    if found:
        part.fetch()
        accepted = _offer(node, part.point) or part.highs.getObjectiveValue() > cutoff
    return accepted and highs.getModelStatus() in (Status.kOptimal, Status.kInfeasible)


def _offer(node: Node, point: np.ndarray) -> bool:
    """A variable that is in the program only through its atoms takes its value from them."""
    program, values = node.program, np.rint(point).astype(np.int64).tolist()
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
