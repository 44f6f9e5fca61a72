"""Writes certificates that no engine would: random steps, then a plain search to the optimum."""

from checker.kernel.apply import apply
from checker.kernel.boxes import Refused
from checker.kernel.state import State
from formats.errors import FormatError
from formats.limits import UNBOUNDED
from formats.proofs import steps
from formats.proofs.certificate import read_steps
from formats.proofs.spelling import header, spell
from formats.values.literal import at_most
from formats.values.weight import HARD
from tests.forgery.damage import alter_line
from tests.forgery.invariant import Invariant
from tests.forgery.moves import Moves
from tests.forgery.row_formulas import NEAR
from tests.forgery.row_moves import RowMoves
from tests.support.weighing import duplicate, random_literal


def claim(state):
    """The strongest conclusion that the state supports."""
    proved = min(state.lower, state.top)
    if proved == state.formula.top:
        return steps.Unsatisfiable()
    if proved == state.best_cost:
        return steps.Optimum(proved)
    return steps.Bounds(proved, state.best_cost)


class Walk:
    """The invariant is asserted after every step that the kernel accepts.

    A formula with rows gets the steps of version 3, and any other those of the `version` given.
    """

    def __init__(self, rng, formula, observers=(), version=2):
        self.rng, self.state = rng, State(formula)
        self.version = 3 if formula.rows else version
        self.invariant = Invariant(formula)
        self.observers = [self.invariant, *observers]
        self.lines = [header(self.version)]
        self.accepted = []
        self.misses = []  # certificates that end with a refused step and a conclusion
        for observer in self.observers:
            observer.start(self.state)

    def certificate(self, *more):
        return "".join(f"{line}\n" for line in [*self.lines, *more]).encode()

    def moves(self):
        return (RowMoves if self.version == 3 else Moves)(self.rng, self.state)

    def attempt(self, step):
        state = duplicate(self.state)
        try:
            apply(state, step)
        except Refused:
            ending = ["leave"] * len(self.state.scopes) + [spell(claim(self.state))]
            self.misses.append(self.certificate(spell(step), *ending))
            return False
        self.state = state
        self.lines.append(spell(step))
        self.accepted.append(step)
        try:
            for observer in self.observers:
                observer.observe(len(self.lines), step, state)
        except (AssertionError, Refused) as error:
            error.add_note(
                f"{list(state.formula)} {state.formula.rows}\n{self.certificate().decode()}"
            )
            raise
        return True

    def wander(self, attempts):
        for _ in range(attempts):
            for step in self.moves().several():
                if step is not None and self.rng.random() < 0.2:
                    step = _reread(alter_line(self.rng, spell(step).encode()), self.version)
                if step is not None:
                    self.attempt(step)

    def finish(self, search):
        while self.state.scopes:
            if not self.attempt(self.moves().close()):
                self.attempt(steps.Leave())
        if search:
            tried = zip(self.invariant.input_costs, self.invariant.points, strict=True)
            in_range = [each for each in tried if all(abs(x) <= UNBOUNDED for x in each[1])]
            self.attempt(steps.Model(min(in_range)[1]))
            if not self.state.domains.defined:  # a defined variable would need its links
                self._refute(())
        concluded = self.attempt(claim(self.state))
        assert concluded, "the kernel refuses what its own state shows"

    def _refute(self, literals):
        """Closes a scope if it can, and gives the number of the clause that this adds."""
        self.attempt(steps.Assume(literals))
        if self.rng.random() < 0.5:
            self.attempt(self.moves().weigh())
        while self._charge_falsified() and (literal := self._branch()):
            number = self._refute((literal,))
            if number is None:
                break
            self.attempt(steps.Fix((number,)))
        close = self.moves().close()
        if self.attempt(close):
            return close.number
        self.attempt(steps.Leave())
        return None

    def _charge_falsified(self):
        """Whether `lower` is still below `top` afterwards."""
        if self.state.rows:
            self._charge_rows()
        for number, entry in list(self.state.clauses.items()):
            if self.state.lower < self.state.top and self.state.domains.read(entry.box) == {}:
                self.attempt(steps.Core(entry.weight, (number,)))
        return self.state.lower is not HARD and self.state.lower < self.state.top

    def _charge_rows(self):
        rows = self.state.rows
        if hard := [number for number, entry in rows.items() if entry.weight is HARD]:
            self.attempt(steps.Fix(tuple(hard)))
        if self.state.lower < self.state.top:
            values = [self.state.domains.of(x) for x in range(1, self.state.formula.variables + 1)]
            point = [None, *(low if low > -UNBOUNDED else high for low, high in values)]
            missed = [number for number, entry in rows.items() if entry.row.shortfall(point)]
            spans = (range(number, number + 1) for number in [*missed, *self.state.clauses])
            self.attempt(steps.Weigh(1, tuple(spans)))

    def _branch(self):
        for variable in range(1, self.state.formula.variables + 1):
            low, high = self.state.domains.of(variable)
            if low == -UNBOUNDED or high == UNBOUNDED:  # Only its small values are told apart.
                low, high = max(low, -NEAR - 1), min(high, NEAR + 1)
            if low < high:
                return at_most(variable, (low + high) // 2)
        return None


class SpanWalk(Walk):
    """Its search cites whole spans, of which the compiled replay keeps shorter copies."""

    def _charge_falsified(self):
        spans = []
        for number in sorted(self.state.clauses):
            first = spans.pop().start if spans and spans[-1].stop == number else number
            spans.append(range(first, number + 1))
        rows = tuple((number, self.rng.randint(0, 1)) for number in self.state.rows)
        for _ in range(2):
            literal = random_literal(self.rng, self.state)
            self.attempt(steps.Weigh(1, tuple(spans), rows, (), (literal,)))
        self.attempt(steps.Weigh(1, tuple(spans), rows))
        return super()._charge_falsified()


def _reread(line, version):
    try:
        ((_, step),) = read_steps("line", [(1, line)], after_header=True, version=version)
    except (FormatError, ValueError):
        return None
    return None if isinstance(step, steps.Conclusion) else step
