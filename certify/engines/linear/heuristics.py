"""Models from the linear program's solutions: by rounding, and by diving."""

import math
from collections.abc import Callable

import numpy as np

from certify.engines.linear.relaxation import SILENT, Relaxation
from certify.engines.linear.simplex import Ending

DIVE_ROWS = 100  # the most violated rows that are added after each step of a dive
ROUNDING_WORK = 10  # work units for each literal of the formula, when a solution is rounded


def round_solution(node: Relaxation) -> None:
    """Rounds the LP solution, most nearly integral atoms first, with unit propagation."""
    atoms, point = node.open_atoms(), node.simplex.point
    nearest = 2 * atoms + (point[2 * atoms] < 0.5)
    wishes = nearest[np.argsort(-point[nearest], kind="stable")]
    node.run.spend(ROUNDING_WORK * len(node.run.formula.signed))
    truth = node.assignment.complete(wishes.tolist())
    if truth is None:
        return
    program, prices = node.program, np.asarray(node.program.prices)
    least = program.constant + int(prices[1 : len(truth) + 1][np.asarray(truth) > 0].sum())
    if node.lower + (least << program.shift) < node.run.top:  # as costing a model is slow
        node.run.offer(program.order.values(truth))


def dive(node: Relaxation, turn: int, poll: Callable[[], None]) -> None:
    """Looks for a model by fixing one fractional atom after another and solving the LP again.

    No step is written, and the assignment is restored. `turn` varies the choices from dive to dive.
    """
    assignment, simplex, level = node.assignment, node.simplex, node.assignment.level
    try:
        while len(atoms := node.fractional()):
            poll()
            literal = _literal_to_fix(node, atoms, turn)
            if not (_descend(node, literal) or _descend(node, literal ^ 1)):
                return
            simplex.fetch()
            if node.add_violated(DIVE_ROWS):
                if simplex.solve(node.cutoff, math.inf, node.poll) is not Ending.SOLVED:
                    return
                simplex.fetch()
        round_solution(node)
    finally:
        assignment.backtrack(level)


def _literal_to_fix(node: Relaxation, atoms: np.ndarray, turn: int) -> int:
    """Picks a literal with a high LP value and the rarer sign, as that sign decides most."""
    point = node.simplex.point
    sign = int(point[2 * node.simplex.atoms].mean() > 0.5)
    literals = 2 * atoms + sign
    merit, seed = point[literals], node.run.seed << 16
    if turn or seed:
        merit = merit * np.random.default_rng([turn + seed, len(atoms)]).uniform(0.5, 1, len(atoms))
    return int(literals[np.argmax(merit)])


def _descend(node: Relaxation, literal: int) -> bool:
    assignment = node.assignment
    assignment.open_level()
    assignment.force([literal])
    consistent = assignment.propagate(SILENT)
    if consistent and node.simplex.solve(node.cutoff, math.inf, node.poll) is Ending.SOLVED:
        return True
    assignment.backtrack(assignment.level - 1)
    return False
