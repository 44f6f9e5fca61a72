"""Checks the effect of each step on the state, without using the rule that made it.

The clauses that a step touched must cost the same after it as before, on every assignment within
the domains, capped at `top`. Inside a scope `core` and `drop` may lower that cost. A value that
leaves a domain counts as a new hard clause. Only scopes, definitions, models and conclusions get
special treatment by kind of step. The multipliers of a `weigh` are only hints that save a search.

A row takes part as a clause that is false where it is missed, as `rows` explains. That leaves out
what a soft row costs beyond its first unit, which cannot rise unless the row's weight does.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

from checker.kernel.boxes import Refused
from checker.kernel.state import Entry, RowEntry, State
from checker.semantic.costs import Comparison, Cost, Point
from checker.semantic.floor import Floor
from checker.semantic.rows import impossible_boxes, require_unit_cost
from checker.semantic.search import EVERYWHERE, Box, Undecided
from checker.semantic.shadow import Held, Shadow
from formats.proofs import steps
from formats.values.row import Row
from formats.values.weight import HARD

VALUES_SHOWN = 12  # A counterexample in a message shows at most this many variables.


class SemanticCheck:
    """An observer for one replay. It raises Refused at the first step that it cannot confirm."""

    def start(self, state: State) -> None:
        self.shadow = Shadow(state.formula)
        self.trail_length = 0
        self.impossible: list[Box] = []  # What the rows' arithmetic gives for the present step.
        self.best_model = state.best_model
        # Where the kernel starts from other clauses, that counts as a change by the first step.
        self.misread = [
            number
            for number in sorted({*state.clauses, *state.rows, *self.shadow.clauses})
            if self._held(state, number) != self.shadow.clauses.get(number)
        ]

    def observe(self, line: int, step: steps.Step, state: State) -> None:
        try:
            self._follow(step, state)
        except Refused as error:
            raise Refused(f"the semantic check fails: {error}") from None
        except Undecided:
            raise Refused("the step is too large for the semantic check to decide") from None

    def _follow(self, step: steps.Step, state: State) -> None:
        shadow, facts = self.shadow, []
        self.impossible = impossible_boxes(shadow, step)
        variables = [variable for variable, _ in state.domains.trail[self.trail_length :]]
        numbers, self.misread = [*state.cited, *state.cited_rows, *state.changed, *self.misread], []
        match step:
            case steps.Assume(literals):
                assumed = shadow.where(literals)
                shadow.open_scope(assumed)
                variables += [side[0] for side in assumed]
            case steps.AssumeRow(number, row):
                shadow.open_scope(shadow.where_met(row))
                shadow.hold(number, Held(shadow.where_missed(row), HARD, False))
                numbers.append(number)
            case steps.Close() | steps.Leave():
                # Inside, costs were never overstated. So outside, the assumptions cost this much.
                refuted = shadow.lower >= shadow.top
                saved = shadow.undo_scope()
                facts = [Held(saved.assumed, HARD, False)] if refuted else []
                variables += saved.domains
                numbers += saved.clauses
            case steps.Relax(variable) | steps.Sum(variable) | steps.Count(variable):
                self._define(variable, state)
            case steps.Unfold():
                self._unfold(step, state)
                numbers.append(step.premise)
            case steps.Weigh():
                floor = Floor(shadow, step)
                lost = self._lost_values({each: state.domains.of(each) for each in variables})
                facts = [Held(box, HARD, False) for box in (EVERYWHERE, *lost) if floor.caps(box)]
        self._follow_bounds(state)
        self._follow_clauses(step, state, numbers, variables, facts)
        self.trail_length = len(state.domains.trail)
        if len(state.scopes) != len(shadow.scopes):
            raise Refused(f"{len(shadow.scopes)} scopes should be open")
        if isinstance(step, steps.Conclusion):
            self._conclude(step)

    def _define(self, variable: int, state: State) -> None:
        """A fresh variable that is a function of older ones extends each assignment in one way."""
        shadow = self.shadow
        self._require_fresh(variable)
        shadow.sums[variable] = list(map(shadow.box, state.definitions[variable]))
        if state.domains.of(variable) != shadow.range_of(variable):
            raise Refused(f"variable {variable} does not have the range of its count")

    def _unfold(self, step: steps.Unfold, state: State) -> None:
        """Replaces a soft row by the step's soft entries, if they cost what it did."""
        shadow, variable = self.shadow, step.variable
        self._require_fresh(variable)
        old = shadow.clauses.get(step.premise)
        if old is None or old.weight is HARD or (row := shadow.row_of(old.box)) is None:
            raise Refused(f"there is no soft row {step.premise}")
        shadow.shortfalls.add(variable)
        if state.domains.of(variable) != shadow.range_of(variable):
            raise Refused(f"variable {variable} does not have the range of a shortfall")
        shadow.hold(step.premise, None)
        new = {n: self._held(state, n) for n in state.changed if n not in shadow.clauses}
        soft = {number: each for number, each in new.items() if each and each.weight is not HARD}
        require_unit_cost(shadow, soft.values(), variable, old.weight)
        for number, each in soft.items():
            shadow.hold(number, each)
        # By its definition, the shortfall makes up whatever the sum lacks.
        self.impossible.append(shadow.where_missed(Row((*row.terms, (1, variable)), row.bound)))

    def _require_fresh(self, variable: int) -> None:
        shadow = self.shadow
        defined = variable in shadow.sums or variable in shadow.shortfalls
        if variable <= shadow.formula.variables or defined:
            raise Refused(f"variable {variable} already has a meaning")

    def _follow_bounds(self, state: State) -> None:
        """A lower cap keeps every equality, so `top` needs no reason to fall."""
        shadow = self.shadow
        if state.top > shadow.top:
            raise Refused(f"top rose from {shadow.top} to {state.top}")
        if state.lower < 0:
            raise Refused(f"lower fell to {state.lower}")
        shadow.top = state.top
        if state.best_model is not self.best_model and state.best_model is not None:
            self.best_model, shadow.best_cost = state.best_model, shadow.cost_of(state.best_model)
            if shadow.best_cost >= shadow.formula.top:
                raise Refused("the model is no solution of the formula")
        if state.best_cost != shadow.best_cost:
            raise Refused(f"the best model costs {shadow.best_cost}, not {state.best_cost}")

    def _follow_clauses(
        self,
        step: steps.Step,
        state: State,
        numbers: list[int],
        variables: list[int],
        facts: list[Held],
    ) -> None:
        shadow = self.shadow
        old = {number: shadow.clauses.get(number) for number in numbers}
        new = {number: self._held(state, number) for number in old}
        domains = {variable: state.domains.of(variable) for variable in variables}
        before = [*filter(None, old.values()), Held(EVERYWHERE, shadow.lower, False)]
        after = [*filter(None, new.values()), Held(EVERYWHERE, state.lower, False)]
        after += (Held(box, HARD, False) for box in self._lost_values(domains))
        if before != after:
            self._compare(step, before, after, facts)
        for number, clause in new.items():
            shadow.hold(number, clause)
        for variable, (low, high) in domains.items():
            shadow.narrow(variable, low, high)
        shadow.lower = state.lower

    def _compare(
        self, step: steps.Step, before: list[Held], after: list[Held], facts: list[Held]
    ) -> None:
        """`facts` are hard clauses that the whole multiset before the step is known to imply."""
        comparison = self._comparison(step)
        # A spare clause that has gone is still implied by those that stay.
        old, new = _cost(before), _cost(after, (clause for clause in before if clause.spare))
        ceiling = _cost(before, facts) if facts else old
        self._require_no_more(comparison, new, ceiling, "the step raises the cost")
        if isinstance(step, steps.Drop) and self.shadow.scopes:
            return
        if not (isinstance(step, steps.Core) and self.shadow.scopes):
            self._require_no_more(comparison, old, new, "the step lowers the cost")
        _check_spare(comparison, before, after)

    def _require_no_more(self, comparison: Comparison, high: Cost, low: Cost, fault: str) -> None:
        for box, weight in high.soft.items():
            row = self.shadow.row_of(box)
            if row is not None and box not in low.hard and weight > low.soft.get(box, 0):
                raise Refused(f"{fault} of the row {row}")
        _refuse_at(comparison.excess(high, low, self.shadow.top), fault)

    def _held(self, state: State, number: int) -> Held | None:
        entry: Entry | RowEntry | None = state.clauses.get(number) or state.rows.get(number)
        if entry is None:
            return None
        if entry.weight < 0 or (entry.learned and entry.weight is not HARD):
            raise Refused(f"a clause cannot have the weight {entry.weight}")
        if isinstance(entry, RowEntry):
            return Held(self.shadow.where_missed(entry.row), entry.weight, entry.learned)
        return Held(self.shadow.box(entry.box), entry.weight, entry.learned)

    def _lost_values(self, domains: dict[int, tuple[int, int]]) -> Iterator[Box]:
        for variable, (low, high) in domains.items():
            first, last = self.shadow.domain_of(variable)
            if low < first or high > last:
                raise Refused(f"the domain of variable {variable} should be {first}..{last}")
            for start, end in (first, low - 1), (high + 1, last):
                if start <= end:
                    yield frozenset([(variable, start, end)])

    def _comparison(self, step: steps.Step) -> Comparison:
        shadow, sums = self.shadow, {}
        if isinstance(step, steps.Relax | steps.Sum | steps.Link) and step.variable in shadow.sums:
            sums[step.variable] = shadow.sums[step.variable]
        hints = step.hints if isinstance(step, steps.Core) else ()
        advice = [hint.literal for hint in hints if isinstance(hint, steps.Lemma)]
        return Comparison(shadow.domain_of, sums, advice, self.impossible)

    def _conclude(self, claim: steps.Conclusion) -> None:
        shadow = self.shadow
        if shadow.scopes:
            raise Refused("the bounds hold only under assumptions")
        proved = min(shadow.lower, shadow.top)
        match claim:
            case steps.Optimum(cost):
                true = proved >= cost and shadow.best_cost == cost
            case steps.Bounds(lower, upper):
                true = proved >= lower and shadow.best_cost == upper
            case steps.Unsatisfiable():
                true = proved >= shadow.formula.top
        if not true:
            raise Refused(f"the steps show only the bounds {proved} and {shadow.best_cost}")


def _cost(*groups: Iterable[Held]) -> Cost:
    return Cost((clause.box, clause.weight) for clause in chain(*groups))


def _check_spare(comparison: Comparison, before: list[Held], after: list[Held]) -> None:
    """Checks that the other hard clauses imply the learned ones, which may go at any time."""
    old, new = ([each for each in side if each.weight is HARD] for side in (before, after))
    spare, firm = (_cost(each for each in new if each.spare is flag) for flag in (True, False))
    was_firm = _cost(each for each in old if not each.spare)
    _refuse_at(comparison.excess(spare, _cost(old), HARD), "a learned clause is not implied")
    _refuse_at(comparison.excess(was_firm, firm, HARD), "only learned clauses replace a hard one")


def _refuse_at(point: Point | None, fault: str) -> None:
    if point is not None:
        variables = sorted(variable for variable in point if variable > 0)  # not the indicators
        values = [f"x{variable}={point[variable]}" for variable in variables[:VALUES_SHOWN]]
        more = " ..." if len(variables) > VALUES_SHOWN else ""
        anywhere = "some assignment" if point else "every assignment"
        raise Refused(f"{fault} at {' '.join(values) or anywhere}{more}")
