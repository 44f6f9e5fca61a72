"""CaDiCaL, through PySAT's extension module, for calls too hard for the internal solver.

Every call has a budget, so that the run can stop in time, and passes 0 for `main_thread`, so that
PySAT leaves SIGINT alone.
"""

import io
import os

import pysolvers

from certify.engines.common.run import Run
from certify.engines.common.work import SECOND
from certify.engines.cores.clauses import Clauses
from certify.engines.cores.lidrup import DamagedLog, LidrupReader
from certify.engines.cores.log import Log, log_error
from formats.quick_typing import IO

CLAUSES_PER_POLL = 20_000  # How many clauses are loaded between two checks for a stop.
# A call is cut into slices of about this length on the work clock, with a check for a stop after
# each.
SLICE_WORK = SECOND // 5
FIRST_CONFLICTS = 200  # The number of conflicts in a call's first slice.
LEAST_CONFLICTS = 10  # The fewest conflicts that any slice is given.
# Costs on the work clock: of loading one clause, of one propagation, and of one conflict.
LOADING_WORK = 1000
PROPAGATION_WORK = 100
CONFLICT_WORK = 33_000
SEEDS = 1 << 30  # Seeds are taken modulo this, to stay within the range that CaDiCaL accepts.
CADICAL_OPTIONS = {
    "factor": 0,  # Bounded variable addition makes variables that the certificate does not define.
    # These help only once in a long call, but visit every variable in each short one.
    "lucky": 0,
    "preprocesslight": 0,
    "walk": 0,
    # Each call starts in focused mode. By default, a slice would end before stable mode begins.
    "stabilizeinit": 300,
    # Target phases lead to models. By default only stable mode has them, and each slice cuts that
    # mode short.
    "target": 2,
    "lidrup": 1,
    "binary": 1,
}


def new_cadical(log_file: IO[bytes], seed: int = 0) -> tuple[object, object]:
    """Returns a new CaDiCaL, and the stream through which it writes its log."""
    solver = pysolvers.cadical300_new()
    for name, value in (CADICAL_OPTIONS | {"seed": seed % SEEDS}).items():
        pysolvers.cadical300_set(solver, name, value)
    return solver, pysolvers.cadical300_tracepr(solver, log_file.fileno())


class Cadical:
    """The CaDiCaL backend, which logs each lemma with its hints.

    Without `reader` the log is thrown away. It is still written, since CaDiCaL searches differently
    when it is not, and the model should not depend on whether a certificate was asked for.
    """

    def __init__(self, clauses: Clauses, run: Run, reader: LidrupReader | None) -> None:
        self.reader = reader
        self.log = None if reader is None else Log()
        self.log_file = io.FileIO(os.devnull, "r+") if self.log is None else self.log.spool
        self.solver, self.stream = new_cadical(self.log_file, run.seed)
        self.propagations = self.conflicts = 0
        self.clauses = clauses
        self.run = run
        self.loaded = 0

    def load(self) -> None:
        while self.loaded < len(self.clauses):
            end = min(self.loaded + CLAUSES_PER_POLL, len(self.clauses))
            self.clauses.feed(pysolvers.cadical300_add_cl, self.solver, self.loaded, end)
            self.run.spend(LOADING_WORK * (end - self.loaded))
            self.loaded = end
            self.run.poll()

    def solve(self, assumptions: list[int], budget: int) -> bool | None:
        """Whether the assumptions have a model, or None if about `budget` conflicts do not tell.

        It works in slices, and adapts their number of conflicts so that each takes SLICE_WORK.
        """
        self.load()
        conflicts = FIRST_CONFLICTS
        while budget > 0:
            budget -= conflicts
            pysolvers.cadical300_cbudget(self.solver, conflicts)
            answer = pysolvers.cadical300_solve_lim(self.solver, assumptions, 0)
            work = self._count_work()
            if answer:
                return bool(answer > 0)
            self.read_log()
            fitting = conflicts * SLICE_WORK // max(work, 1)
            conflicts = max(LEAST_CONFLICTS, min(2 * conflicts, fitting))
            self.run.poll()
        return None

    def _count_work(self) -> int:
        """Adds the latest slice to the work clock, and gives what it took."""
        counts, before = pysolvers.cadical300_acc_stats(self.solver), self.run.work
        self.run.spend(PROPAGATION_WORK * (counts["propagations"] - self.propagations))
        self.run.spend(CONFLICT_WORK * (counts["conflicts"] - self.conflicts))
        self.propagations, self.conflicts = counts["propagations"], counts["conflicts"]
        return self.run.work - before

    def model(self) -> list[int]:
        return pysolvers.cadical300_model(self.solver) or []

    def core(self, assumptions: list[int]) -> list[int]:
        """The failed assumptions; none if the clauses alone are refuted."""
        core = pysolvers.cadical300_core(self.solver, assumptions) or []
        self.read_log()
        return [] if self.reader is not None and self.reader.refutation else core

    def justify(self) -> None:
        """Writes the latest core's lemmas, and leaves its hints for the next `learn`."""
        if self.reader is not None:
            try:
                self.reader.justify()
            except DamagedLog as damage:
                raise log_error(damage) from None

    def read_log(self) -> None:
        if self.log is None or self.reader is None:
            return
        pysolvers.flushpr(self.stream)
        self.log.collect()
        try:
            self.reader.read(self.log.content, self.log.size)
        except DamagedLog as damage:
            raise log_error(damage) from None
        if self.reader.inputs != self.loaded:
            raise log_error("some clauses are missing from it")

    def close(self) -> None:
        pysolvers.cadical300_del(self.solver, None)
        # PySAT never closes its stream. Once empty, it cannot write to a later file.
        pysolvers.flushpr(self.stream)
        self.log_file.close()
        if self.log is not None:
            self.log.close()
