"""Proposes steps that suit a state. Most are right, and many that are wrong miss by little."""

from checker.kernel.boxes import Refused, is_empty, overlap, subsumes
from checker.kernel.propagation import propagate
from checker.kernel.rule import apply_rule
from formats.proofs import steps
from formats.values.literal import Literal
from formats.values.weight import HARD
from tests.support.weighing import likely_weigh, random_count

ANYWHERE = ("resolve", "chain", "merge", "split", "model", "top", "harden", "absorb", "assume")
IN_SCOPES = ("fix", "core", "weigh", "close", "leave")
OUTSIDE = ("learn", "delete", "relax", "sum", "count", "link")
MOVES = ANYWHERE + IN_SCOPES + OUTSIDE


class Moves:
    """Each method gives a step, or raises LookupError or Refused where it finds none."""

    def __init__(self, rng, state):
        self.rng, self.state, self.domains = rng, state, state.domains
        read = {number: self.domains.read(entry.box) for number, entry in state.clauses.items()}
        self.boxes = {number: box for number, box in read.items() if box is not None}
        self.numbers = list(self.boxes)
        rng.shuffle(self.numbers)
        self.hard = [number for number in self.numbers if state.clauses[number].weight is HARD]
        self.fresh = max(state.clauses, default=0) + rng.choice((1, 1, 1, 2, 40))

    def any(self):
        suited = ANYWHERE + 2 * (IN_SCOPES if self.state.scopes else OUTSIDE)
        return self.named(self.rng.choice(suited if self.rng.random() < 0.95 else MOVES))

    def several(self):
        return [self.any()]

    def named(self, name):
        try:
            return getattr(self, name)()
        except (LookupError, Refused):
            return None

    def resolve(self):
        first = self.numbers[0]
        second, pivot = self.rng.choice(list(self._clashing(self.boxes[first])))
        premises = [self._written(number, self.boxes[number]) for number in (first, second)]
        read = [self.domains.read(self.domains.box(each.literals)) for each in premises]
        found = apply_rule(self.domains, pivot, *read)
        boxes = [found.resolvent]
        for absorbers, more in [
            ((first, second), [found.overlap]),
            ((first,), found.extend_first),
            ((second,), found.extend_second),
        ]:
            needed = not any(number in self.hard for number in absorbers)
            boxes += [box for box in more if needed or self.rng.random() < 0.4]
        numbered = enumerate((box for box in boxes if box is not None), self.fresh)
        conclusions = tuple(self._written(*each) for each in numbered)
        return steps.Resolve(pivot, self._weight([first, second]), *premises, conclusions)

    def chain(self):
        premises = [self.numbers[0]]
        resolvent = self.boxes[premises[0]]
        while resolvent and (len(premises) < 2 or self.rng.random() < 0.7):
            options = list(self._clashing(resolvent, disjoint=True))
            if not options:
                break
            number, pivot = self.rng.choice(options)
            premises.append(number)
            resolvent = apply_rule(self.domains, pivot, resolvent, self.boxes[number]).resolvent
        return steps.Chain(self._weight(premises), tuple(premises), self.fresh)

    def merge(self):
        for target in self.numbers:
            twins = [n for n in self.numbers if n != target and self.boxes[n] == self.boxes[target]]
            if twins:
                return steps.Merge(tuple(twins[:3]), target)
        return steps.Merge((self.numbers[0],), self.numbers[1])

    def split(self):
        if self.state.lower != 0 and self.rng.random() < 0.3:
            return steps.Split(self._part_of(self.state.lower), 0, self._literal(), self.fresh)
        premise = self.numbers[0]
        return steps.Split(self._weight([premise]), premise, self._literal(), self.fresh)

    def model(self):
        ranges = map(self.domains.declared, range(1, self.state.formula.variables + 1))
        return steps.Model(tuple(self.rng.randint(*span) for span in ranges))

    def top(self):
        top = self.state.top
        return steps.Top(max(0, (12 if top is HARD else top) - self.rng.randint(-1, 2)))

    def harden(self):
        def cost(number):
            return sum(self.state.clauses[each].weight for each in self._subclauses(number))

        target = max(self.numbers[:3] or [0], key=cost)
        return steps.Harden(target, tuple(self._subclauses(target)))

    def absorb(self):
        box = self.boxes[self.hard[0]]
        wider = [n for n in self.numbers if n != self.hard[0] and subsumes(box, self.boxes[n])]
        return steps.Absorb(tuple(wider[:3]) or (self.numbers[0],), self.hard[0])

    def assume(self):
        return steps.Assume(tuple(self._literal() for _ in range(self.rng.choice((0, 1, 1, 2)))))

    def fix(self):
        hints, _ = self._units({}, self.hard)
        return steps.Fix(tuple(hints) or (self.hard[0],))

    def core(self):
        lemmas, assumed = [], {}
        if self.rng.random() < 0.4:
            literal = self._literal()
            lemma_hints, _ = self._units(self.domains.box([literal]), self.numbers)
            lemmas = [steps.Lemma(literal, tuple(lemma_hints))]
            assumed = self.domains.box([literal.negated()])
        hints, _ = self._units(assumed, self.numbers)
        hints = hints or [self.numbers[0]]
        cited = hints + [number for lemma in lemmas for number in lemma.hints]
        return steps.Core(self._weight(cited), (*lemmas, *hints))

    def close(self):
        scope = self.state.scopes[-1].saved if self.state.scopes else ()
        return steps.Close(max([self.fresh, *(number + 1 for number in scope)]))

    def leave(self):
        return steps.Leave()

    def learn(self):
        for _ in range(4):
            literals = tuple(self._literal() for _ in range(self.rng.randint(0, 3)))
            hints, conflict = self._units(self.domains.box(literals), self.hard)
            if conflict and hints:
                break
        return steps.Learn(steps.Written(self.fresh, literals), tuple(hints))

    def delete(self):
        learned = [number for number, entry in self.state.clauses.items() if entry.learned]
        return steps.Delete((self.rng.choice(learned or self.hard),))

    def relax(self):
        return steps.Relax(self._new_variable(), self.numbers[0], self.fresh)

    def sum(self):
        members = self.rng.choices(list(self.state.clauses), k=self.rng.randint(1, 3))
        spans = tuple(range(n, n + 1 + (self.rng.random() < 0.2)) for n in members)
        weight = self._weight(members)
        return steps.Sum(self._new_variable(), 2 if weight is HARD else weight, spans, self.fresh)

    def count(self):
        return random_count(self.rng, self.state, self._new_variable())

    def weigh(self):
        return likely_weigh(self.rng, self.state)

    def link(self):
        variable = self.rng.choice(list(self.state.definitions))
        members = self.state.definitions[variable]
        chosen = [member for member in members if self.rng.random() < 0.6]
        literals = [literal for member in chosen for literal in self.domains.literals(member)]
        slip = self.rng.random() < 0.2
        if self.rng.random() < 0.6:
            literals.append(Literal(variable, True, len(chosen) + slip))
        else:
            literals = [literal.negated() for literal in literals[:1]]
            literals.append(Literal(variable, False, len(members) - 1 - slip))
        return steps.Link(steps.Written(self.fresh, tuple(literals)), variable)

    def _clashing(self, box, disjoint=False):
        for number, other in self.boxes.items():
            shared = box.keys() & other.keys()
            apart = [x for x in shared if is_empty(overlap(box[x], other[x]))]
            for variable in (apart if len(apart) == 1 else []) if disjoint else shared:
                (a, b), (p, q) = sorted((box[variable], other[variable]))
                if a < p <= b + 1 and b < q:
                    yield number, variable

    def _subclauses(self, target):
        return [n for n in self.numbers if subsumes(self.boxes[n], self.boxes[target])]

    def _units(self, box, numbers):
        """The hints that propagate within the box, and whether they end in a conflict."""
        mark, hints, conflict = len(self.domains.trail), [], False
        self.domains.narrow(self.domains.read(box) or {})
        for number in numbers * 2:
            rest = self.domains.read(self.boxes[number])
            if rest is not None and len(rest) <= 1 and not conflict:
                try:
                    conflict = propagate(self.state, [number])
                except Refused:  # a hole inside a domain
                    continue
                hints.append(number)
        self.domains.undo(mark)
        return hints, conflict

    def _written(self, number, box):
        literals = list(self.domains.literals(box))
        self.rng.shuffle(literals)
        return steps.Written(number, tuple(literals))

    def _weight(self, numbers):
        return self._part_of(min(self.state.clauses[number].weight for number in numbers))

    def _part_of(self, weight):
        if self.rng.random() < 0.7:
            return weight
        return self.rng.randint(1, 9 if weight is HARD else weight)

    def _literal(self):
        variables = [*range(1, self.state.formula.variables + 1), *self.state.definitions]
        variable = self.rng.choice(variables)
        low, high = self.domains.declared(variable)
        literal = Literal(variable, True, self.rng.randint(low + 1, max(low + 1, high)))
        return literal if self.rng.random() < 0.5 else literal.negated()

    def _new_variable(self):
        return max([self.state.formula.variables, *self.domains.defined]) + self.rng.randint(1, 2)
