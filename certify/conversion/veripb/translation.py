"""Turns each step into VeriPB's rules, just after the kernel has applied it."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, TypeAlias, cast

from certify.conversion.veripb.constraint_map import ConstraintMap, Fact
from certify.conversion.veripb.hints import FailedLiteral, Hints, Reason, rewind
from certify.conversion.veripb.lines import Lines, negated
from certify.conversion.veripb.rows import Rows
from certify.conversion.veripb.vocabulary import Vocabulary
from certify.conversion.veripb.weighing import Weighing
from checker.kernel.apply import apply
from checker.kernel.boxes import Box, is_empty, overlap
from checker.kernel.rule import apply_rule
from checker.kernel.state import EMPTY, Scope, State
from formats import limits
from formats.proofs import steps
from formats.values.weight import HARD, Weight

Added: TypeAlias = dict[int, Fact]  # by number: the clauses and rows that a step adds or replaces


def _advance(state: State, step: steps.Step) -> None:
    """Applies a step, but takes a `weigh` at its word.

    Its effect does not depend on its sum, which would take most of the export's time. The checker
    has added that up already, and VeriPB will do so again.
    """
    if not isinstance(step, steps.Weigh):
        apply(state, step)
        return
    state.changed, state.room, domains = {}, state.room + limits.STEP_ROOM, state.domains
    if step.literals:
        domains.narrow(domains.read(domains.box([each.negated() for each in step.literals])) or {})
    else:
        state.lower = HARD


class Translation:
    """Applies our steps to a kernel state, and writes the VeriPB rules for each."""

    def __init__(
        self, lines: Lines, vocabulary: Vocabulary, constraints: ConstraintMap, state: State
    ) -> None:
        self._lines = lines
        self._vocabulary = vocabulary
        self._constraints = constraints
        self._state = state
        self._domains = state.domains
        self._rows = Rows(lines, vocabulary, constraints, state)
        self._hints = Hints(lines, vocabulary, constraints, state)
        self._reasons: list[Reason] = []  # for the current step's hints
        # These three hold values from before the current step: the open scope, if there is one,
        # the length of the trail, and the lower bound.
        self._scope: list[Scope] = []
        self._trail_length = 0
        self._lower: Weight = 0
        self._rules: dict[type, Callable[[Any], Added | None]] = {
            steps.Resolve: self._resolve,
            steps.Chain: self._chain,
            steps.Merge: self._merge,
            steps.Split: self._split,
            steps.Harden: self._harden,
            steps.Absorb: self._remove,
            steps.Assume: self._assume,
            steps.Fix: self._fix,
            steps.Core: self._core,
            steps.Close: self._close,
            steps.Leave: self._leave,
            steps.Learn: self._learn,
            steps.Relax: self._relax,
            steps.Sum: self._sum,
            steps.Link: self._link,
            steps.Count: self._count,
            steps.Weigh: self._weigh,
            steps.AssumeRow: self._rows.assume,
            steps.Drop: self._remove,
            steps.Unfold: self._rows.unfold,
        }

    def take(self, step: steps.Step) -> None:
        state, constraints = self._state, self._constraints
        self._scope = state.scopes[-1:]
        self._trail_length, self._lower = len(state.domains.trail), state.lower
        if not constraints.frame.refutation:
            self._reasons = self._hints.of(step)
        _advance(state, step)
        if constraints.frame.refutation and len(state.scopes) >= self._lines.depth:
            return  # the scope is refuted already, whatever else it holds
        rule = self._rules.get(type(step))
        added = (rule and rule(step)) or {}
        for number in state.changed:
            if number in added or not (number in state.clauses or number in state.rows):
                constraints.store(number, added.get(number))
        constraints.tidy()

    def _resolve(self, step: steps.Resolve) -> Added:
        if not step.conclusions:  # hard premises, whose extensions are left out
            return {}
        head, *others = step.conclusions
        box = self._domains.read(self._domains.box(head.literals)) or {}  # only it can be empty
        numbered = [(head.number if box else EMPTY, box)]
        numbered += [(each.number, self._box(each.number)) for each in others]
        premises = self._facts([step.first.number, step.second.number])
        return self._replace(step.weight, premises, numbered)

    def _split(self, step: steps.Split) -> Added:
        facts, empty_clause = self._constraints.facts, Fact("", (), self._lines.true)
        premise = empty_clause if step.premise == EMPTY else facts[step.premise]
        halves = [(number, self._box(number)) for number in (step.number, step.number + 1)]
        return self._replace(step.weight, [premise], halves)

    def _replace(
        self, weight: Weight, premises: Sequence[Fact], conclusions: Sequence[tuple[int, Box]]
    ) -> Added:
        if weight is HARD:
            added: Added = {}
            for number, box in conclusions:
                added |= self._add_hard(number, box, premises)
            return added
        added = {number: self._constraints.soft(box) for number, box in conclusions}
        self._constraints.move(weight, premises, list(added.values()))
        return added

    def _chain(self, step: steps.Chain) -> Added:
        constraints, weight, facts = self._constraints, step.weight, self._facts(step.premises)
        if weight is HARD:
            box = {} if self._state.lower is HARD else self._box(step.number)
            return self._add_hard(step.number, box, facts[::-1])
        boxes = [self._domains.read(self._state.cited[n].box) or {} for n in step.premises]
        resolvent, held, extensions = boxes[0], facts[0], list[Fact]()
        for place in range(1, len(facts)):
            premise, fact = boxes[place], facts[place]
            shared = premise.keys() & resolvent.keys()
            pivot = next(x for x in shared if is_empty(overlap(premise[x], resolvent[x])))
            first, second = dict(sorted(resolvent.items())), dict(sorted(premise.items()))
            found = apply_rule(self._domains, pivot, first, second)
            resolvent, premises = found.resolvent or {}, [held, fact]
            if held.flag or fact.flag or place == len(facts) - 1:
                new = [*map(constraints.soft, found.extend_first if held.flag else ())]
                new += map(constraints.soft, found.extend_second if fact.flag else ())
                held = constraints.soft(resolvent)
                constraints.move(weight, premises, [held, *new])
                extensions += new
            else:
                held = constraints.hard(resolvent, premises)
            if place > 1:
                constraints.retire(premises[0])
        return dict(enumerate([*extensions, held] if resolvent else extensions, step.number))

    def _merge(self, step: steps.Merge) -> Added:
        constraints, target = self._constraints, self._constraints.facts[step.target]
        box, weight, _ = self._state.clauses[step.target]
        if weight is HARD:
            self._drop_cited()
            if not target.flag:
                return {}
            hard = [fact for fact in self._facts(step.sources) if not fact.flag]
            return {step.target: constraints.hard(box, hard)}
        # VeriPB's own flag of an input clause may be true where the clause is too.
        is_exact = bool(target.converse) or not target.clause
        merged = target if is_exact else constraints.soft(box)
        for number in step.sources if is_exact else (*step.sources, step.target):
            constraints.move(self._cited_weight(number), [constraints.facts[number]], [merged])
        return {} if is_exact else {step.target: merged}

    def _harden(self, step: steps.Harden) -> Added:
        constraints, target = self._constraints, self._constraints.facts[step.target]
        if not target.is_soft:
            return {}
        if target.shortfall:
            return {step.target: self._rows.harden(step.target)}
        premises = self._facts([step.target, *step.subclauses])
        hardened = constraints.hard(self._box(step.target), premises, constraints.budget())
        constraints.drop(self._cited_weight(step.target), target)
        return {step.target: hardened}

    def _remove(self, step: steps.Absorb | steps.Drop) -> None:
        self._drop_cited()

    def _assume(self, step: steps.Assume) -> None:
        self._constraints.open(self._state.scopes[-1].assumed)

    def _close(self, step: steps.Close) -> Added:
        (scope,) = self._scope
        if scope.assumed_row is not None:
            return {step.number: self._rows.close(step.number)}
        fact = self._constraints.close(scope.assumed)
        if self._state.lower is HARD:
            self._refute(self._constraints.hints([fact]))
            return {}
        return {step.number: fact}

    def _leave(self, step: steps.Leave) -> None:
        self._constraints.leave()

    def _fix(self, step: steps.Fix) -> None:
        self._narrow(lambda cut: self._constraints.hints(self._with_lemmas([])))

    def _weigh(self, step: steps.Weigh) -> None:
        if self._lower >= self._state.top:
            self._narrow(lambda cut: self._constraints.budget())
            return
        weighing = Weighing(self._lines, self._vocabulary, self._constraints, self._state)
        self._narrow(lambda cut: weighing.hints(step, cut))

    def _narrow(self, hints_for: Callable[[Box], str]) -> None:
        """Derives the step's conflict or its new domains, from the domains before it."""
        domains, is_conflict = self._domains, self._state.lower is HARD
        cut = rewind(domains, self._trail_length)
        if is_conflict:
            self._refute(hints_for({}))
        elif cut:
            self._constraints.narrow(cut, hints_for(cut))
        domains.narrow(cut)

    def _core(self, step: steps.Core) -> None:
        constraints, facts = self._constraints, self._facts(self._state.cited)
        flags = [fact.flag for fact in facts if fact.flag]
        if step.weight is not HARD:
            flags += self._rows.move_to_flags(step.weight)
        flags = list(dict.fromkeys(flags))
        if self._state.cited_rows or steps.Lemma in map(type, step.hints):
            facts = self._with_lemmas(flags)
        if step.weight is HARD:
            self._refute(constraints.hints(facts))
        else:
            constraints.charge(step.weight, constraints.derive(flags, constraints.hints(facts)))

    def _with_lemmas(self, flags: list[str]) -> list[Fact]:
        """Returns the facts for the step's hints.

        Each lemma is derived as a clause which says that its literal holds or one of `flags` does.
        """
        constraints, facts = self._constraints, list[Fact]()
        for reason in self._reasons:
            if isinstance(reason, FailedLiteral):
                literals, marks = self._vocabulary.inside(reason.box)
                hints = constraints.hints([*facts, *reason.refutation], marks)
                clause = constraints.derive([*map(negated, literals), *flags], hints)
                constraints.frame.spent.append(clause)
                facts.append(Fact(clause, marks))
            else:
                facts.append(reason)
        return facts

    def _learn(self, step: steps.Learn) -> Added:
        box = self._domains.box(step.clause.literals)
        return self._add_hard(step.clause.number, box, self._with_lemmas([]))

    def _link(self, step: steps.Link) -> Added:
        box = self._domains.box(step.clause.literals)
        is_tautology = any(map(is_empty, box.values()))
        hints = "" if is_tautology else self._vocabulary.link(step.variable, box)
        return self._add_hard(step.clause.number, box, (), hints)

    def _count(self, step: steps.Count) -> None:
        self._vocabulary.define(step.variable, self._state.definitions[step.variable])

    def _sum(self, step: steps.Sum) -> Added:
        members = chain.from_iterable(step.members)
        return self._define(step.variable, cast(int, step.weight), members, step.number)

    def _relax(self, step: steps.Relax) -> Added:
        weight = self._cited_weight(step.premise)
        added = self._define(step.variable, weight, [step.premise], step.number)
        definition = self._vocabulary.definitions[step.variable]
        hints = f"{definition.members[0].implied} {definition.counter.missed(1)}"
        return added | self._add_hard(step.number + 1, self._box(step.number + 1), (), hints)

    def _define(self, variable: int, weight: int, members: Iterable[int], first: int) -> Added:
        constraints, boxes = self._constraints, self._state.definitions[variable]
        definition = self._vocabulary.define(variable, boxes)
        for fact, member in zip(self._facts(members), definition.members, strict=True):
            constraints.move(weight, [fact], [Fact("", (), member.variable, member.implies)])
        constraints.charge(weight, definition.counter.unary(at_least=True), lasting=True)
        return {
            unit: constraints.soft(self._box(unit)) for unit in range(first, first + len(boxes))
        }

    def _add_hard(self, number: int, box: Box, premises: Sequence[Fact], hints: str = "") -> Added:
        if self._state.lower is not HARD:
            return {number: self._constraints.hard(box, premises, hints)}
        if not self._constraints.frame.refutation:
            self._refute(f"{self._constraints.hints(premises)} {hints}")
        return {}

    def _refute(self, hints: str) -> None:
        self._constraints.frame.refutation = self._constraints.derive((), hints)

    def _drop_cited(self) -> None:
        for number, entry in self._state.cited.items():
            if entry.weight is not HARD:
                self._constraints.drop(entry.weight, self._constraints.facts[number])

    def _facts(self, numbers: Iterable[int]) -> list[Fact]:
        return list(map(self._constraints.facts.__getitem__, numbers))

    def _box(self, number: int) -> Box:
        return self._state.clauses[number].box

    def _cited_weight(self, number: int) -> int:
        return cast(int, self._state.cited[number].weight)
