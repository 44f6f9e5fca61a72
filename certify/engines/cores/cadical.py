"""CaDiCaL, through PySAT's extension module, for calls too hard for the internal solver.

Every call has a budget, so that the run can stop in time, and passes 0 for `main_thread`, so that
PySAT leaves SIGINT alone.
"""

import time
from collections.abc import Callable

import pysolvers

from certify.engines.cores.clauses import Clauses
from certify.engines.cores.lidrup import DamagedLog, LidrupReader
from certify.engines.cores.log import Log, log_error

CLAUSES_PER_POLL = 20_000
SECONDS_PER_POLL = 0.2
FIRST_CONFLICTS = 200
LEAST_CONFLICTS = 10
CADICAL_OPTIONS = {
    "factor": 0,  # its new variables have no definitions in the certificate
    # These relax_core once in a long call, or touch every variable in each short one.
    "lucky": 0,
    "preprocesslight": 0,
    "walk": 0,
    # Each call starts in the focused mode, and a slice would end before it turns to the stable one.
    "stabilizeinit": 300,
}


def new_cadical(log: Log | None) -> tuple[object, object]:
    """CaDiCaL, and the stream of its log."""
    solver = pysolvers.cadical300_new()
    logging = {} if log is None else {"lidrup": 1, "binary": 1}
    for name, value in (CADICAL_OPTIONS | logging).items():
        pysolvers.cadical300_set(solver, name, value)
    return solver, None if log is None else pysolvers.cadical300_tracepr(solver, log.spool.fileno())


class Cadical:
    """CaDiCaL, which logs each lemma with its hints. Without `reader`, nothing is traced."""

    def __init__(
        self, clauses: Clauses, poll: Callable[[], None], reader: LidrupReader | None
    ) -> None:
        self.reader = reader
        self.log = None if reader is None else Log()
        self.solver, self.stream = new_cadical(self.log)
        self.clauses = clauses
        self.poll = poll
        self.loaded = 0

    def load(self) -> None:
        while self.loaded < len(self.clauses):
            end = min(self.loaded + CLAUSES_PER_POLL, len(self.clauses))
            self.clauses.feed(pysolvers.cadical300_add_cl, self.solver, self.loaded, end)
            self.loaded = end
            self.poll()

    def solve(self, assumptions: list[int], budget: int) -> bool | None:
        """Works in slices, each with as many conflicts as fit between two polls."""
        self.load()
        conflicts = FIRST_CONFLICTS
        while budget > 0:
            budget -= conflicts
            started = time.monotonic()
            pysolvers.cadical300_cbudget(self.solver, conflicts)
            if answer := pysolvers.cadical300_solve_lim(self.solver, assumptions, 0):
                return bool(answer > 0)
            self.read_log()
            fitting = conflicts * SECONDS_PER_POLL / max(time.monotonic() - started, 1e-3)
            conflicts = max(LEAST_CONFLICTS, min(2 * conflicts, int(fitting)))
            self.poll()
        return None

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
        if self.log is not None:
            # PySAT never closes its stream. Once empty, it cannot write to a later file.
            pysolvers.flushpr(self.stream)
            self.log.close()
