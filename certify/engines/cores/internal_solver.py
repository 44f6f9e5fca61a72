# cython: boundscheck=False, cdivision=True
"""Our own SAT solver on the engine's clauses. It answers the many short SAT calls."""

from collections.abc import Callable

from certify.engines.common.arrays import grown, longs
from certify.engines.common.sat.constants import NONE, SATISFIABLE, UNDECIDED, UNSATISFIABLE
from certify.engines.common.sat.derivations import Derivations
from certify.engines.common.sat.rows import LadderRow
from certify.engines.common.sat.solver import Solver
from certify.engines.common.vector import Vector
from certify.engines.cores.clauses import Clauses
from certify.engines.cores.steps import Steps
from certify.engines.cores.trimming import Trimmer

UNLIMITED = 1 << 60  # A budget of conflicts or ticks that is never reached.
# The solver's ticks between two checks of a call's budgets.
SLICE_WORK = 10_000
# The solver's ticks between two checks for a stop.
WORK_PER_POLL = 500_000
# How many candidates `solve_from` assumes in its first batch. Later batches are larger.
FIRST_ASSUMPTIONS = 16
# Once the record of derivations holds more integers than this, learned clauses are forgotten.
LOG_CELLS = 1 << 24
# The budgets of conflicts that come before a second solver is loaded suit this many clauses.
USUAL_CLAUSES = 200_000


class InternalSolver:
    """The CDCL solver of `common.sat`, with the calls that a core-guided search needs.

    Its methods take and return literals as in DIMACS. After an UNSATISFIABLE answer, `core` holds
    the failed assumptions, and `lemma` names the derivation of their negation.

    `candidates` lists the soft literals for `solve_from` to assume. A literal is taken out by
    marking it as retired, so that the others keep their places.
    """

    def __init__(
        self,
        clauses: Clauses,
        steps: Steps,
        logged: bool,
        poll: Callable[[], None],
        poll_while_writing: Callable[[], None],
    ) -> None:
        self.clauses = clauses
        self.poll = poll
        self.solver = Solver()
        self.trail = self.solver.trail
        self.solver.log = Derivations(self.trail, logged)
        self.trimmer = Trimmer(self.solver.log, steps, poll_while_writing)
        self.literals, self.candidates = Vector(), Vector()
        # For each literal, the last round in which it was retired. Each `set_assumptions` starts a
        # round.
        self.retired = longs(1)
        self.round = 0
        self.loaded = self.calls = self.passed = self.next_poll = 0
        self.core: list[int] = []
        self.lemma = 0
        self.solver.reserve(self.clauses.atom_count())
        self.solver.arena.expect(self.clauses.origins.size, self.clauses.literals.size)
        while self.loaded < self.clauses.origins.size:
            self._next_clause()
            self.solver.load(self.literals, -self.loaded)
            if self.loaded & 0xFFFF == 0:
                poll_while_writing()  # This hears a stop, and ends no turn.
        self.solver.start()
        self.rows: list[LadderRow] = []  # Those that the solver has.

    def load(self) -> int:
        """Takes in the clauses and rows that are new."""
        if self.rows is not self.clauses.rows:
            self.rows = self.clauses.rows
            if self.rows:
                self.solver.backtrack(0)
                self.solver.reserve(self.clauses.atom_count())
                self.solver.set_rows(self.rows)
        if self.loaded < self.clauses.origins.size:
            self.solver.backtrack(0)
            self.solver.reserve(self.clauses.atom_count())
        while self.loaded < self.clauses.origins.size:
            self._next_clause()
            self.solver.add(self.literals, -self.loaded)
        return 0

    def _next_clause(self) -> int:
        clauses = self.clauses
        self.literals.size = 0
        for place in range(
            clauses.starts.items[self.loaded], clauses.starts.items[self.loaded + 1]
        ):
            self.literals.push(_code(clauses.literals.items[place]))
        self.loaded += 1
        return 0

    def tidy(self) -> int:
        """Forgets the learned clauses if their record has grown too large.

        Call it between cores.
        """
        if self.solver.log.used > LOG_CELLS and not self.solver.refuted:
            self.solver.backtrack(0)
            self.trimmer.forget()
            self.solver.reduction.drop_beyond(0)
        if self.rows and self.solver.reduction.is_crowded() and self.solver.settle():
            # Cores leave the rows' explanations behind, even if no conflict brings a reduction.
            self.solver.log.name_units()
            self.solver.reduction.reduce(self.solver.conflicts)
        return 0

    def focus(self, atoms: list[int]) -> int:
        """From now on, a model need only assign these atoms and any that are made later."""
        self.load()
        return self.solver.focus(atoms)

    def prefer(self, literals: list[int]) -> int:
        """Sets the phases so that decisions make these literals true."""
        self.load()
        self.solver.backtrack(0)
        for literal in literals:
            if abs(literal) <= self.solver.atoms:
                self.solver.phase[abs(literal)] = literal < 0
        return 0

    def solve(self, assumptions: list[int], conflicts: int, work: int) -> int:
        """Solves under assumptions. Returns UNDECIDED if the conflicts or the ticks run out.

        The trail is reused for as far as the assumptions match those of the previous call.
        """
        self.load()
        solver, held, same = self.solver, self.solver.assumptions, 0
        while same < min(held.size, len(assumptions)) and held.items[same] == _code(
            assumptions[same]
        ):
            same += 1
        solver.backtrack(same)
        held.size = same
        for place in range(same, len(assumptions)):
            held.push(_code(assumptions[place]))
        self.calls += 1
        return self._search(solver.conflicts + conflicts, self.trail.work + work)

    def set_assumptions(self, literals: list[int]) -> int:
        """Makes these literals the candidates, with none retired."""
        self._cover_atoms()
        self.round += 1
        self.candidates.size = 0
        for literal in literals:
            self.candidates.push(_code(literal))
        return 0

    def replace(self, core: list[int], first: int, added: list[int]) -> int:
        """Retires a core's literals, and inserts the new soft literals `added` after `first`."""
        self._cover_atoms()
        for literal in core:
            self.retire(literal)
        candidates = self.candidates
        for literal in reversed(added):
            candidates.push(0)
            place = candidates.size - 1
            while place > 0 and candidates.items[place - 1] != _code(first):
                candidates.items[place] = candidates.items[place - 1]
                place -= 1
            candidates.items[place] = _code(literal)
        return 0

    def _cover_atoms(self) -> int:
        self.load()
        if len(self.retired) < len(self.trail.value):
            self.retired = grown(self.retired, len(self.trail.value))
        return 0

    def retire(self, literal: int) -> None:
        self.retired[_code(literal)] = self.round

    def live_assumptions(self) -> list[int]:
        literals = []
        for place in range(self.candidates.size):
            if self.retired[self.candidates.items[place]] != self.round:
                literals.append(_signed(self.candidates.items[place]))
        return literals

    def solve_from(self, start: int, conflicts: int) -> int:
        """Solves under the candidates that are not retired, going round from index `start`.

        They are assumed in growing batches, since propagation alone may find a core early.
        Afterwards `passed` is the number of candidates that were reached.
        """
        self.load()
        solver, held, answer = self.solver, self.solver.assumptions, SATISFIABLE
        candidates = self.candidates
        solver.backtrack(0)
        held.size = self.passed = 0
        last_conflict = solver.conflicts + conflicts
        self.calls += 1
        solver.deciding = False
        while answer == SATISFIABLE and not solver.deciding:
            for _ in range(
                min(FIRST_ASSUMPTIONS + self.passed // 4, candidates.size - self.passed)
            ):
                literal = candidates.items[(start + self.passed) % candidates.size]
                self.passed += 1
                if self.retired[literal] != self.round:
                    held.push(literal)
            solver.deciding = self.passed == candidates.size
            answer = self._search(last_conflict, 1 << 62)
        solver.deciding = True
        return answer

    def _search(self, last_conflict: int, last_work: int) -> int:
        solver, answer = self.solver, UNDECIDED
        while (
            answer == UNDECIDED and solver.conflicts < last_conflict and self.trail.work < last_work
        ):
            answer = solver.solve(min(SLICE_WORK, last_work - self.trail.work))
            self._poll_if_due()
        if answer == UNSATISFIABLE:
            self.core, self.lemma = [], solver.refutation
            if not solver.refuted:
                failed = solver.assumptions.items[self.trail.decisions.size]
                self.lemma = solver.log.failed(failed, self.literals)
                for place in range(self.literals.size):
                    self.core.append(_signed(self.literals.items[place] ^ 1))
        return answer

    def falsified_by(self, literal: int, wanted: set[int]) -> list[int] | None:
        """The wanted literals that propagating one falsifies, or None on a conflict."""
        solver, trail, found = self.solver, self.trail, []
        self.load()
        if not solver.settle():
            return None
        start = trail.size
        if trail.value[_code(literal)] < 0:
            return None
        solver.decide(_code(literal))
        conflict = solver.propagate()
        for place in range(start + 1, trail.size if conflict == NONE else 0):
            if -_signed(trail.literals[place]) in wanted:
                found.append(-_signed(trail.literals[place]))
        guided, solver.guided = solver.guided, True  # these values are no good as phases
        solver.backtrack(0)
        solver.guided = guided
        self._poll_if_due()
        return found if conflict == NONE else None

    def holding(self, literals: list[int]) -> list[int]:
        """Those of the literals that the latest model makes true."""
        held = []
        for literal in literals:
            if self.trail.value[_code(literal)] > 0:
                held.append(literal)
        return held

    def size_factor(self) -> int:
        """How many times as long as usual it would take to load the clauses into another solver."""
        return max(1, self.loaded // USUAL_CLAUSES)

    def work(self) -> int:
        """The ticks spent so far. They are not units of the work clock: see meter.py."""
        return self.trail.work

    def _poll_if_due(self) -> int:
        self.trail.work += 100
        if self.trail.work >= self.next_poll:
            self.next_poll = self.trail.work + WORK_PER_POLL
            self.poll()
        return 0


def _code(literal: int) -> int:
    return 2 * literal if literal > 0 else 1 - 2 * literal


def _signed(code: int) -> int:
    return -(code >> 1) if code & 1 else code >> 1
