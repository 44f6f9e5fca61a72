"""Random steps on rows that claim all that the kernel allows, so that a weak export fails."""

from copy import copy

from checker.kernel.apply import apply
from checker.kernel.boxes import Refused
from checker.kernel.state import State
from formats.limits import UNBOUNDED
from formats.proofs import steps
from formats.values.literal import at_least, at_most
from formats.values.row import Row
from formats.values.weight import HARD
from tests.forgery.moves import Moves
from tests.support.weighing import duplicate

OUTSIDE = ("assume", "assume_row", "learn", "delete", "unfold", "unfold", "count", "harden")
INSIDE = ("assume", "assume_row", "fix", "fix", "core", "core", "weigh", "weigh", "weigh", "harden")
INSIDE += ("drop", "leave")
ON_CLAUSES = ("resolve", "chain", "split", "merge", "relax", "sum", "link", "absorb")


def tight_steps(rng, formula, top, attempts=120, assumes_rows=True):
    """Steps that the kernel accepts under this `top`. They leave no scope open."""
    walk = _Walk(rng, formula)
    walk.attempt(steps.Top(top))
    for _ in range(attempts):
        state = walk.state
        if state.scopes and state.lower >= state.top:
            walk.attempt(steps.Close(walk.fresh()))
        elif rng.random() < 0.15:
            walk.attempt(Moves(rng, state).named(rng.choice(ON_CLAUSES)))
        elif state.clauses or state.rows:
            move = rng.choice(INSIDE if state.scopes else OUTSIDE)
            getattr(walk, move if assumes_rows else move.removesuffix("_row"))()
    return walk.accepted + [steps.Leave()] * len(walk.state.scopes)


class _Walk:
    def __init__(self, rng, formula):
        self.rng, self.state, self.accepted = rng, State(formula), []

    def after(self, step):
        """The state after the step, or None if it is refused."""
        state = duplicate(self.state)
        state.rows, state.shortfalls = copy(state.rows), copy(state.shortfalls)
        try:
            apply(state, step)
        except Refused:
            return None
        return state

    def attempt(self, step):
        if state := step and self.after(step):
            self.state = state
            self.accepted.append(step)
        return bool(state)

    def fresh(self):
        return max([0, *self.state.clauses, *self.state.rows]) + 1

    def entries(self, only_hard=False):
        entries = self.state.clauses | self.state.rows
        return {n: e.weight for n, e in entries.items() if e.weight is HARD or not only_hard}

    def variables(self):
        return [*range(1, self.state.formula.variables + 1), *self.state.domains.defined]

    def value(self, variable):
        low, high = self.state.domains.of(variable)
        if low == -UNBOUNDED and high > -UNBOUNDED:
            low = max(min(high, 0) - 6, low)
        return self.rng.randint(low, min(low + 9, high) if high == UNBOUNDED else high)

    def literal(self, variable=None):
        variable = variable or self.rng.choice(self.variables())
        return self.rng.choice((at_least, at_most))(variable, self.value(variable))

    def hints(self, only_hard):
        """Rows, and the clauses that are unit or false at the start."""
        read, clauses = self.state.domains.read, self.state.clauses
        usable = [
            number
            for number in self.entries(only_hard)
            if number not in clauses or len(read(clauses[number].box) or ()) < 2
        ]
        return tuple(self.rng.choices(usable, k=self.rng.randint(1, 5))) if usable else ()

    def assume(self):
        if len(self.state.scopes) < 4:
            self.attempt(steps.Assume(tuple(self.literal() for _ in range(self.rng.randint(0, 2)))))

    def assume_row(self):
        rng, variables = self.rng, self.variables()
        terms = tuple(
            (rng.randint(-5, 5), self.literal(x) if rng.random() < 0.25 else x)
            for x in rng.choices(variables, k=rng.randint(0, 4))
        )
        bound = Row(terms, 0).total({x: self.value(x) for x in variables}) + rng.randint(-1, 3)
        if len(self.state.scopes) < 4:
            self.attempt(steps.AssumeRow(self.fresh(), Row(terms, bound)))

    def leave(self):
        self.attempt(steps.Leave())

    def drop(self):
        self.attempt(steps.Drop((self.rng.choice(list(self.entries())),)))

    def delete(self):
        self.attempt(steps.Delete((self.rng.choice(list(self.entries())),)))

    def harden(self):
        self.attempt(steps.Harden(self.rng.choice(list(self.entries()))))

    def unfold(self):
        number, units = self.rng.choice(list(self.entries())), self.rng.choice((0, 0, 1, 2, 5))
        self.attempt(steps.Unfold(len(self.variables()) + 1, number, units, self.fresh()))

    def count(self):
        members = tuple((self.literal(),) for _ in range(self.rng.randint(1, 3)))
        self.attempt(steps.Count(len(self.variables()) + 1, members))

    def fix(self):
        if hints := self.hints(only_hard=True):
            self.attempt(steps.Fix(hints))

    def learn(self):
        for _ in range(8):
            literals = tuple(self.literal() for _ in range(self.rng.randint(1, 3)))
            if self.state.domains.read(self.state.domains.box(literals)):
                clause = steps.Written(self.fresh(), literals)
                if self.attempt(steps.Learn(clause, self.hints(only_hard=True))):
                    return

    def core(self):
        for _ in range(8):
            hints = cited = self.hints(only_hard=False)
            if self.rng.random() < 0.5:
                lemma = steps.Lemma(self.literal(), self.hints(only_hard=False))
                hints, cited = (*hints[:1], lemma, *hints[1:]), hints + lemma.hints
            weight = min(map(self.entries().get, cited), default=HARD)
            if hints and self.attempt(steps.Core(weight, hints)):
                return

    def weigh(self):
        rng, denominator, multipliers = self.rng, self.rng.choice((1, 2, 6)), []
        for number, weight in self.entries().items():
            most = denominator * (3 if weight is HARD else weight)
            if rng.random() < (0.35 if weight is HARD else 0.7):
                multipliers.append((number, rng.choice((most, rng.randint(0, most)))))
        counts = [(x, rng.randint(-6, 6)) for x in self.state.counts if rng.random() < 0.5]

        def step(*literals):
            return steps.Weigh(denominator, (), tuple(multipliers), tuple(counts), literals)

        if rng.random() < 0.8 and self.attempt(step()):
            return
        found = [
            self.strongest(step, x, side) for x in self.variables() for side in (at_least, at_most)
        ]
        if literals := [literal for literal in found if literal and rng.random() < 0.9]:
            self.attempt(step(*literals))

    def strongest(self, step, variable, side):
        """The strongest literal on this side that the weighing shows, found by bisection."""
        ends = self.state.domains.of(variable)
        shown, beyond = (ends[0], ends[1] + 1) if side is at_least else (ends[1], ends[0] - 1)
        trial = shown + (1 if side is at_least else -1)
        if trial == beyond or not self.after(step(side(variable, trial))):
            return None
        while abs(beyond - shown) > 1:
            middle = (shown + beyond) // 2
            holds = self.after(step(side(variable, middle)))
            shown, beyond = (middle, beyond) if holds else (shown, middle)
        return side(variable, shown)
