"""Writes certificates that no engine would: random steps, then a plain search to the optimum."""

from checker.kernel.apply import apply
from checker.kernel.boxes import Refused
from checker.kernel.state import State
from formats.errors import FormatError
from formats.proofs import steps
from formats.proofs.certificate import read_steps
from formats.proofs.spelling import header, spell
from formats.values.literal import at_most
from formats.values.weight import HARD
from tests.forgery.damage import alter_line
from tests.forgery.invariant import Invariant
from tests.forgery.moves import Moves
from tests.support.weighing import duplicate


def claim(state):
    """The strongest conclusion that the state supports."""
    proved = min(state.lower, state.top)
    if proved == state.formula.top:
        return steps.Unsatisfiable()
    if proved == state.best_cost:
        return steps.Optimum(proved)
    return steps.Bounds(proved, state.best_cost)


class Walk:
    """The invariant is asserted after every step that the kernel accepts."""

    def __init__(self, rng, formula, observers=()):
        self.rng, self.state = rng, State(formula)
        self.invariant = Invariant(formula)
        self.observers = [self.invariant, *observers]
        self.lines = [header(2)]
        self.accepted = []
        self.misses = []  # certificates that end with a refused step and a conclusion
        for observer in self.observers:
            observer.start(self.state)

    def certificate(self, *more):
        return "".join(f"{line}\n" for line in [*self.lines, *more]).encode()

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
            error.add_note(f"{list(state.formula)}\n{self.certificate().decode()}")
            raise
        return True

    def wander(self, attempts):
        for _ in range(attempts):
            step = Moves(self.rng, self.state).any()
            if step is not None and self.rng.random() < 0.2:
                step = _reread(alter_line(self.rng, spell(step).encode()))
            if step is not None:
                self.attempt(step)

    def finish(self, search):
        while self.state.scopes:
            if not self.attempt(Moves(self.rng, self.state).close()):
                self.attempt(steps.Leave())
        if search:
            costs = self.invariant.input_costs
            self.attempt(steps.Model(self.invariant.points[costs.index(min(costs))]))
            if not self.state.definitions:  # a defined variable would need its links
                self._refute(())
        concluded = self.attempt(claim(self.state))
        assert concluded, "the kernel refuses what its own state shows"

    def _refute(self, literals):
        """Closes a scope if it can, and gives the number of the clause that this adds."""
        self.attempt(steps.Assume(literals))
        if self.rng.random() < 0.5:
            self.attempt(Moves(self.rng, self.state).weigh())
        while self._charge_falsified() and (literal := self._branch()):
            number = self._refute((literal,))
            if number is None:
                break
            self.attempt(steps.Fix((number,)))
        close = Moves(self.rng, self.state).close()
        if self.attempt(close):
            return close.number
        self.attempt(steps.Leave())
        return None

    def _charge_falsified(self):
        """Whether `lower` is still below `top` afterwards."""
        for number, entry in list(self.state.clauses.items()):
            if self.state.lower < self.state.top and self.state.domains.read(entry.box) == {}:
                self.attempt(steps.Core(entry.weight, (number,)))
        return self.state.lower is not HARD and self.state.lower < self.state.top

    def _branch(self):
        for variable in range(1, self.state.formula.variables + 1):
            low, high = self.state.domains.of(variable)
            if low < high:
                return at_most(variable, (low + high) // 2)
        return None


def _reread(line):
    try:
        ((_, step),) = read_steps("line", [(1, line)], after_header=True)
    except (FormatError, ValueError):
        return None
    return None if isinstance(step, steps.Conclusion) else step
