"""Turns the internal SAT solvers' own counts into units of the work clock."""

from certify.engines.common.run import Run
from certify.engines.cores.internal_solver import InternalSolver

# Costs on the work clock.
TICK_WORK = 24  # for each tick, which is about one visit to a clause
CONFLICT_WORK = 3000  # for analysing one conflict, and recording how its lemma follows
CALL_WORK = 4000  # for the Python code around one SAT call


class Meter:
    """Adds the watched solvers' latest effort to the run's work clock at each poll."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.solvers: list[InternalSolver] = []
        self.ticks = self.conflicts = self.calls = 0  # those already passed on to the run

    def watch(self, solver: InternalSolver) -> InternalSolver:
        self.solvers.append(solver)
        return solver

    def poll(self) -> None:
        ticks = sum(each.work() for each in self.solvers)
        conflicts = sum(each.solver.conflicts for each in self.solvers)
        calls = sum(each.calls for each in self.solvers)
        self.run.spend(TICK_WORK * (ticks - self.ticks))
        self.run.spend(CONFLICT_WORK * (conflicts - self.conflicts))
        self.run.spend(CALL_WORK * (calls - self.calls))
        self.ticks, self.conflicts, self.calls = ticks, conflicts, calls
        self.run.poll()
