"""Extracts a classical refutation while a certificate is replayed.

With every clause read as hard, each conclusion of a MaxSAT step is subsumed by a premise or by a
classical resolvent of the premises. So the extractor keeps a classically derived *subclause* for
each clause of the proof state. When the lower bound first rises above 0, one of these is empty.

The trail leaves open only assignments that the checker's domains allow too, with every defined
variable at 0. The invariant is that if a clause of the state is false on some of these assignments,
its subclause exists and is false on them too. A subclause that is false on all of them *settles*
the innermost scope, whose remaining steps are then skipped. Outside all scopes, such a subclause is
the empty clause. Until one appears, `lower` is 0.

A count's value need not be 0 where every input clause holds. That matters only to the steps that
use its definition, `link` and `weigh`. If one of those has no subclause, extraction gives up.

An input row is equivalent to a clause, which is its subclause. A row that the certificate assumes
need not be, so extraction gives up there too.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs

from certify.refutation.classical import Derived, Trail, join
from checker.kernel.boxes import Box, is_empty, overlap
from checker.kernel.state import State
from checker.replay import added
from formats.proofs import steps
from formats.values.formula import Formula


class Finished(Exception):
    """Ends the replay: later steps cannot change what was extracted."""


@attrs.define
class _Scope:
    mark: int
    saved: dict[int, Derived | None] = attrs.Factory(dict)
    settled: bool = False  # by a conflict, or because its assumptions leave nothing open
    conflict: Derived | None = None
    passed_over: int = 0  # the scopes that are open inside it since it was settled


class Extractor:
    """An observer of the replay. Afterwards `empty` is the empty clause, if one was derived."""

    def __init__(self, clauses: Formula, pulse: Callable[[], None]) -> None:
        """`clauses` is the state's formula, with a clause in the place of each row."""
        self.empty: Derived | None = None
        self._clauses = clauses
        self._pulse = pulse
        self._subclauses: dict[int, Derived | None] = {}
        self._members: dict[int, list[Derived]] = {}
        self._scopes: list[_Scope] = []

    def start(self, state: State) -> None:
        self._state = state
        self._trail = Trail(state.formula)
        if state.lower != 0:
            inputs = enumerate(state.inputs, 1)
            left_out = (n for n, entry in inputs if entry.weight != 0 and n not in state.clauses)
            self.empty = Derived({}, number=next(left_out))

    def observe(self, line: int, step: steps.Step, state: State) -> None:
        self._pulse()
        # Under `top 0` a scope closes with no contradiction, and no bound above 0 can follow.
        if self.empty or state.top == 0:
            raise Finished
        if self._scopes and self._scopes[-1].settled:
            self._pass_over(step, self._scopes[-1])
            return
        self._follow(step, state)
        for number in state.changed:
            if number not in state.clauses and number not in state.rows:
                self._store(number, None)

    def _pass_over(self, step: steps.Step, scope: _Scope) -> None:
        if isinstance(step, steps.Assume | steps.AssumeRow):
            scope.passed_over += 1
        elif isinstance(step, steps.Close | steps.Leave):
            if scope.passed_over:
                scope.passed_over -= 1
            else:
                self._end_scope()

    def _follow(self, step: steps.Step, state: State) -> None:
        match step:
            case steps.Resolve():
                self._resolve(step)
            case steps.Chain():
                self._chain(step.premises)
            case steps.Split():
                self._share([self._subclause(step.premise)])
            case steps.Assume():
                self._open_scope(state.scopes[-1].assumed)
            case steps.Fix():
                self._settle_if_false(self._trail.propagate(map(self._subclause, step.hints)))
            case steps.Core():
                self._settle_if_false(self._refute({}, step.hints))
            case steps.Close() | steps.Leave():
                self._end_scope()
            case steps.Learn():
                self._conclude(self._refute(state.domains.box(step.clause.literals), step.hints))
            case steps.Relax() | steps.Sum():
                members = list(filter(None, map(self._subclause, state.cited)))
                self._members[step.variable] = members
                self._share(members)
            case steps.Link():
                self._link(step)
            case steps.Weigh():
                self._weigh(step)
            case steps.Unfold():
                self._unfold(step)
            case steps.AssumeRow():
                raise Finished

    def _unfold(self, step: steps.Unfold) -> None:
        """With the shortfall at 0, the learned row is the old row, and all the rest holds."""
        subclause = self._subclause(step.premise)
        for number in self._state.changed:
            self._store(number, subclause if number == step.number else None)

    def _link(self, step: steps.Link) -> None:
        part = self._trail.restrict(self._state.domains.box(step.clause.literals))
        if part is None:
            self._conclude(None)
        elif step.variable in self._state.counts:
            raise Finished
        else:  # with the sum at 0, the clause is false only where a member is
            members = self._members[step.variable]
            self._conclude(members[self._find(members, part, 0)])

    def _weigh(self, step: steps.Weigh) -> None:
        """Redoes a linear bound by unit propagation, and gives up if that fails.

        A bound above 0 on Boolean clauses alone means that unit propagation refutes them.
        """
        trail = self._trail
        numbers = [*self._state.cited, *self._state.cited_rows]
        cited = list(filter(None, map(self._subclause, numbers)))
        conflict = trail.saturate(cited)
        for literal in step.literals:
            part, mark = trail.restrict(self._state.domains.box([literal])), trail.mark()
            if conflict or part is None:
                continue
            trail.assume(part)
            if (opposed := trail.saturate(cited)) is None:
                raise Finished
            conflict = trail.propagate([trail.analyse(opposed, mark)])
        if not (conflict or step.literals):
            raise Finished
        self._settle_if_false(conflict)

    def _resolve(self, step: steps.Resolve) -> None:
        numbers = step.first.number, step.second.number
        first, second = map(self._subclause, numbers)
        box = dict(self._state.cited[numbers[0]].box)
        join(box, self._state.cited[numbers[1]].box, step.pivot)
        resolvent = self._resolvent(box, first, second, step.pivot)
        self._share([first, second, resolvent])
        self._settle_if_false(resolvent)

    def _chain(self, premises: Sequence[int]) -> None:
        cited = self._state.cited
        box, resolvent = dict(cited[premises[0]].box), self._subclause(premises[0])
        sources = [resolvent]
        for number in premises[1:]:
            other, premise = cited[number].box, self._subclause(number)
            pivot = next(x for x in other if x in box and is_empty(overlap(box[x], other[x])))
            join(box, other, pivot)
            if box[pivot] == self._state.domains.declared(pivot):
                del box[pivot]  # or else the box would grow with the chain
            resolvent = self._resolvent(box, resolvent, premise, pivot)
            sources += premise, resolvent
        self._share(sources, in_order=True)
        self._settle_if_false(resolvent)

    def _resolvent(
        self, box: Box, first: Derived | None, second: Derived | None, pivot: int
    ) -> Derived | None:
        """A subclause of the resolvent `box`, by one classical step at most."""
        part = self._trail.restrict(box)
        if part is None:
            return None
        if first is None or second is None:
            return first or second
        for premise in first, second:
            if self._trail.is_false_on(premise, part):
                return premise
        return self._trail.resolve(first, second, pivot)

    def _refute(self, box: Box, hints: Iterable[int | steps.Lemma]) -> Derived | None:
        """A subclause of `box`, under which the hints are known to reach a conflict."""
        trail = self._trail
        part, mark = trail.restrict(box), trail.mark()
        if part is None:
            return None
        trail.assume(part)
        conflict = trail.propagate(self._hinted(hints))
        if conflict is None:
            raise RuntimeError("the subclauses of accepted hints reach no conflict")
        return trail.analyse(conflict, mark)

    def _hinted(self, hints: Iterable[int | steps.Lemma]) -> Iterator[Derived | None]:
        for hint in hints:
            if isinstance(hint, int):
                yield self._subclause(hint)
            else:
                yield self._refute(self._state.domains.box([hint.literal]), hint.hints)

    def _open_scope(self, assumed: Box) -> None:
        part = self._trail.restrict(assumed)
        self._scopes.append(_Scope(self._trail.mark(), settled=part is None))
        self._trail.assume(part or {})

    def _end_scope(self) -> None:
        scope = self._scopes.pop()
        self._subclauses.update(scope.saved)
        negation = scope.conflict and self._trail.analyse(scope.conflict, scope.mark)
        self._trail.undo(scope.mark)
        self._conclude(negation)

    def _conclude(self, clause: Derived | None) -> None:
        """Makes `clause` the subclause of what the step added, which is one clause at most."""
        for number in added(self._state):
            self._store(number, clause)
        self._settle_if_false(clause)

    def _share(self, sources: Sequence[Derived | None], in_order: bool = False) -> None:
        """Gives each clause that the step added the first of `sources` that is its subclause."""
        start = 0
        for number in added(self._state):
            part, source = self._trail.restrict(self._state.clauses[number].box), None
            if part is not None:
                place = self._find(sources, part, start)
                source, start = sources[place], place if in_order else 0
            self._store(number, source)

    def _find(self, sources: Sequence[Derived | None], part: Box, start: int) -> int:
        for place in range(start, len(sources)):
            source = sources[place]
            if source and self._trail.is_false_on(source, part):
                return place
        raise RuntimeError("an accepted conclusion has no subclause")

    def _settle_if_false(self, clause: Derived | None) -> None:
        if clause is None or not self._trail.is_false_on(clause, {}):
            return
        if self._scopes:
            self._scopes[-1].settled, self._scopes[-1].conflict = True, clause
        else:
            self.empty = clause

    def _subclause(self, number: int) -> Derived | None:
        if number not in self._subclauses:
            self._subclauses[number] = self._input(number)
        return self._subclauses[number]

    def _input(self, number: int) -> Derived | None:
        state, declared = self._state, self._clauses.range_of
        if 1 <= number <= len(state.inputs):
            box = state.inputs[number - 1].box
        elif 1 <= number <= len(self._clauses) and self._clauses.weight(number) != 0:
            box = state.domains.box(self._clauses.literals(number))
        else:
            return None
        if any(map(is_empty, box.values())):
            return None
        return Derived({x: box[x] for x in box if box[x] != declared(x)}, number=number)

    def _store(self, number: int, clause: Derived | None) -> None:
        if self._scopes and number not in self._scopes[-1].saved:
            self._scopes[-1].saved[number] = self._subclause(number)
        if clause is None and number > len(self._clauses):
            self._subclauses.pop(number, None)
        else:
            self._subclauses[number] = clause
