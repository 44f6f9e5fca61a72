"""Random steps that no engine would write, sorted by the kernel into right and wrong ones."""

from contextlib import suppress
from itertools import permutations

from checker.kernel.apply import apply
from checker.kernel.boxes import Refused, subsumes
from checker.kernel.propagation import propagate
from checker.kernel.rule import apply_rule
from checker.kernel.state import State
from formats.proofs.certificate import parse_line
from formats.proofs.spelling import spell
from formats.values.literal import Literal
from formats.values.weight import HARD
from tests.support.weighing import duplicate, likely_weigh, random_count


def joined(items):
    return " ".join(map(str, items))


class Walk:
    """`lines` are accepted. Each of `wrong` is a number of those and a line refused after them."""

    HEADER = "maxcert 2"

    def __init__(self, rng, formula, attempts):
        self.rng = rng
        self.state = State(formula)
        self.lines = [self.HEADER]
        self.states = [self.state]  # after each line
        self.wrong = []
        self.wander(attempts)

    def wander(self, attempts):
        proposers = [getattr(self, name) for name in dir(self) if name.startswith("propose_")]
        for _ in range(attempts):
            self.attempt(self.rng.choice(proposers)().strip())

    def attempt(self, line):
        trial = duplicate(self.state)
        try:
            apply(trial, parse_line(line))
        except Refused:
            self.wrong.append((len(self.lines), line))
        else:
            self.state = trial
            self.states.append(trial)
            self.lines.append(line)

    def finish(self):
        while self.state.scopes:
            self.attempt(self.propose_end())
        state = self.state
        upper = "inf" if state.best_cost is HARD else state.best_cost
        lower = min(state.lower, state.top)
        conclusion = "unsatisfiable" if lower is HARD else f"bounds {lower} {upper}"
        return [*self.lines, f"conclude {conclusion}"]

    def number(self):
        known = [*self.state.clauses, *self.state.rows]
        return self.rng.choice(known) if known and self.rng.random() < 0.97 else self.new()

    def numbers(self, most=3):
        return joined(self.number() for _ in range(self.rng.randint(1, most)))

    def new(self):
        fresh = max([0, *self.state.clauses, *self.state.rows]) + 1
        return self.rng.choice([fresh] * 5 + [fresh + 4095, self.rng.randint(0, 20)])

    def weight(self):
        return self.rng.choice(["w1"] * 8 + ["w2", "w2", "w5", "h", "w0"])

    def variable(self):
        known = [*range(1, self.state.formula.variables + 1), *self.state.domains.defined]
        return self.rng.choice(known) if self.rng.random() < 0.98 else self.fresh_variable()

    def fresh_variable(self):
        return self.state.formula.variables + self.rng.randint(0, 6)

    def literal(self):
        variable, low, high = self.variable(), 0, 1
        with suppress(Refused):
            low, high = self.state.domains.declared(variable)
        literal = Literal(
            variable, True, self.rng.randint(low + (self.rng.random() < 0.9), high + 1)
        )
        return literal if self.rng.random() < 0.5 else literal.negated()

    def literals(self, most=3):
        return [self.literal() for _ in range(self.rng.randint(0, most))]

    def written(self, number, box):
        literals = list(self.state.domains.literals(box))
        self.rng.shuffle(literals)
        return f"{number}({joined(literals)})"

    def boxes(self):
        """The clauses that are not satisfied, as they read, in random order."""
        read = [(n, self.state.domains.read(e.box)) for n, e in self.state.clauses.items()]
        self.rng.shuffle(read)
        return [(number, box) for number, box in read if box is not None]

    def clashing(self, box):
        """A clause that resolves with the box: its number, its box and the pivot."""
        for number, other in self.boxes():
            for pivot in box.keys() & other.keys():
                with suppress(Refused):
                    apply_rule(self.state.domains, pivot, box, other)
                    return number, other, pivot
        return self.number(), {}, self.variable()

    def hints(self, false=(), hard=False):
        """Unit propagation from the literals being false, to a conflict if there is one."""
        state, found = duplicate(self.state), []
        with suppress(Refused):
            state.domains.narrow(state.domains.read(state.domains.box(false)) or {})
        for number, _ in self.boxes() * 2:
            if hard and state.clauses[number].weight is not HARD:
                continue
            with suppress(Refused):
                before = len(state.domains.trail)
                conflict = propagate(state, [number])
                if conflict or len(state.domains.trail) > before or self.rng.random() < 0.1:
                    found.append(number)
                if conflict and self.rng.random() < 0.8:
                    break
        return joined(found) or self.numbers()

    def propose_resolve(self):
        domains = self.state.domains
        number, box = next(iter(self.boxes()), (1, {}))
        other_number, other, pivot = self.clashing(box)
        premises = [self.written(number, box), self.written(other_number, other)]
        head = f"resolve x{pivot} {self.weight()} {joined(premises)} =>"
        with suppress(Refused):
            step = parse_line(head)
            boxes = [domains.read(domains.box(each.literals)) for each in (step.first, step.second)]
            found = apply_rule(domains, pivot, *boxes)
            every = [found.resolvent, found.overlap, *found.extend_first, *found.extend_second]
            kept = [box for box in every if box is not None and self.rng.random() < 0.9]
            head += " " + joined(self.written(*each) for each in enumerate(kept, self.new()))
        return head

    def propose_chain(self):
        number, box = next(iter(self.boxes()), (1, {}))
        numbers = [number]
        with suppress(Refused):
            for _ in range(self.rng.randint(1, 3)):
                number, other, pivot = self.clashing(box)
                numbers.append(number)
                box = apply_rule(self.state.domains, pivot, box, other).resolvent or {}
        return f"chain {self.weight()} {joined(numbers)} => {self.new()}"

    def propose_merge(self):
        (target, box), *others = self.boxes() or [(1, {})]
        sources = joined(number for number, other in others if other == box)
        return f"merge {sources or self.numbers()} into {target}"

    def propose_split(self):
        premise = self.rng.choice([0, self.number(), self.number()])
        return f"split {self.weight()} {premise} on {self.literal()} => {self.new()}"

    def propose_model(self):
        formula = self.state.formula
        ranges = map(formula.range_of, range(1, formula.variables + 1))
        values = [self.rng.randint(low, high + (self.rng.random() < 0.03)) for low, high in ranges]
        if set(values) <= {0, 1}:
            return f"model bits {''.join(map(str, values))}"
        return f"model values {joined(values)}"

    def propose_top(self):
        return f"top {self.rng.randint(0, 60)}"

    def propose_harden(self):
        return f"harden {self.number()}" + self.rng.choice(["", f" by {self.numbers(2)}"])

    def propose_absorb(self):
        pairs = permutations(self.boxes(), 2)
        suited = (
            f"absorb {number} by {by}"
            for (number, box), (by, subclause) in pairs
            if self.state.clauses[by].weight is HARD and subsumes(subclause, box)
        )
        guess = f"absorb {self.numbers(2)} by {self.number()}"
        return next(suited, guess) if self.rng.random() < 0.3 else guess

    def propose_assume(self):
        return f"assume {joined(self.literals(2))}"

    def propose_fix(self):
        return f"fix {self.hints(hard=True)}"

    def propose_core(self):
        parts = []
        for literal in self.literals(2):
            parts += [f"[{literal}: {self.hints([literal])}]", self.hints([literal.negated()])]
        return f"core {self.weight()} {joined(parts) or self.hints()}"

    def propose_end(self):
        reached = self.state.lower >= self.state.top or self.rng.random() < 0.5
        return f"close => {self.new()}" if reached and self.rng.random() < 0.9 else "leave"

    propose_another_end = propose_end

    def propose_learn(self):
        literals = self.literals()
        hints = f"by {self.hints(literals, hard=True)}" if self.rng.random() < 0.8 else ""
        return f"learn {self.new()}({joined(literals)}) {hints}"

    def propose_delete(self):
        learned = [number for number, entry in self.state.clauses.items() if entry.learned]
        return f"delete {self.rng.choice([*learned, self.numbers(2)])}"

    def propose_relax(self):
        return f"relax x{self.fresh_variable()} {self.number()} => {self.new()}"

    def propose_sum(self):
        first = self.number()
        span = self.rng.choice(["", f"{first}..{abs(first + self.rng.randint(-1, 2))} "])
        members = f"{span}{self.numbers(2)}"
        return f"sum x{self.fresh_variable()} {self.weight()} {members} => {self.new()}"

    def propose_link(self):
        variable = self.rng.choice([*self.state.domains.defined] or [1])
        bound = Literal(variable, self.rng.random() < 0.5, self.rng.randint(0, 2))
        return f"link {self.new()}({joined([*self.literals(), bound])}) by x{variable}"

    def propose_count(self):
        return spell(random_count(self.rng, self.state, self.fresh_variable()))

    def propose_weigh(self):
        extra = self.rng.choice(["", "", "", f" {self.number()}", f" x{self.variable()}*-1"])
        terms, arrow, literals = spell(likely_weigh(self.rng, self.state)).partition(" =>")
        return terms + extra + arrow + literals
