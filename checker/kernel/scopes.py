"""The rules for the upper bound `top`, and for scopes.

Costs are compared only up to `top`, so an assignment whose cost reaches it is as good as forbidden.
A scope is a node of branch and bound: it assumes some literals and raises `lower` under them. If
`lower` reaches `top`, the assumptions are refuted. All that a scope did to the clauses is undone
when it ends, so its steps may lose cost, though they may never add any.
"""

from checker.kernel.boxes import Refused, falsifies, subsumes
from checker.kernel.propagation import propagate, refutes
from checker.kernel.state import Entry, RowEntry, State
from formats.proofs import steps
from formats.values.weight import HARD


def model(state: State, step: steps.Model) -> None:
    """Evaluates an assignment on the input, and lowers `top` to its cost if that is less."""
    formula, values = state.formula, dict(enumerate(step.values, 1))
    if len(values) != formula.variables:
        raise Refused(f"the model has {len(values)} values for {formula.variables} variables")
    for variable, value in values.items():
        low, high = formula.range_of(variable)
        if not low <= value <= high:
            raise Refused(f"variable {variable} has the value {value}, outside {low}..{high}")
    cost = 0
    for number, entry in enumerate(state.inputs, 1):
        if falsifies(values, entry.box):
            if entry.weight is HARD:
                state.cited[number] = entry
                raise Refused(f"the model falsifies the hard input clause {number}")
            cost += entry.weight
    for number, (row, weight, _) in enumerate(formula.rows, len(formula) + 1):
        if shortfall := row.shortfall(values):
            if weight is HARD:
                state.cited_rows[number] = RowEntry(row, weight)
                raise Refused(f"the model misses the hard input row {number} by {shortfall}")
            cost += weight * shortfall
    if cost >= formula.top:
        raise Refused(f"the model costs {cost}, and the formula allows less than {formula.top}")
    state.top = min(state.top, cost)
    if cost < state.best_cost:
        state.best_cost, state.best_model = cost, step.values


def top(state: State, step: steps.Top) -> None:
    """Lowers `top` without a model. Costs that agree under a cap also agree under a lower one."""
    if step.bound > state.top:
        raise Refused(f"top is {state.top} and cannot rise to {step.bound}")
    state.top = step.bound


def harden(state: State, step: steps.Harden) -> None:
    """Makes a clause hard, if every assignment that falsifies it already costs `top` or more.

    Such an assignment also falsifies the clause's subclauses, so their weights count too. A row
    has no subclauses, and costs at least its weight wherever it does not hold.
    """
    entry, cost = state.cite_any(step.target), state.lower
    if isinstance(entry, RowEntry) and not step.subclauses:
        cost += entry.weight
    else:
        clause = state.read(step.target)
        for number in {step.target: None} | dict.fromkeys(step.subclauses):  # Each counts once.
            if not subsumes(state.read(number), clause):
                raise Refused(f"clause {number} is no subclause of clause {step.target}")
            cost += state.cite(number).weight
    if cost < state.top:
        raise Refused(f"falsifying {state.name(step.target)} costs {cost}, and top is {state.top}")
    state.relied_on_top = True
    state.store(step.target, entry._replace(weight=HARD, learned=False))


def absorb(state: State, step: steps.Absorb) -> None:
    """Removes clauses that a hard clause subsumes."""
    for number in step.targets:
        clause = state.read(number)
        # The target goes first, so that a clause cannot absorb itself.
        state.store(number, None)
        if not subsumes(state.read(step.subclause), clause):
            raise Refused(f"clause {step.subclause} is no subclause of clause {number}")
    # It now stands for the clauses that it absorbed, so it can no longer be deleted.
    state.require_hard(step.subclause)
    state.store(step.subclause, Entry(state.cite(step.subclause).box, HARD))


def assume(state: State, step: steps.Assume) -> None:
    """Opens a scope in which the step's literals hold."""
    # The literals all hold exactly on the box of the clause that negates them.
    assumed = state.domains.read(state.domains.box(each.negated() for each in step.literals))
    if assumed is None:
        raise Refused("the assumptions contradict each other or earlier ones")
    state.open_scope(assumed)


def assume_row(state: State, step: steps.AssumeRow) -> None:
    """Opens a scope in which the step's row is hard."""
    state.open_scope({}, step.row)
    state.add_row(step.number, step.row, HARD)


def fix(state: State, step: steps.Fix) -> None:
    """Propagates hard clauses and rows, and keeps the narrowed domains until the scope ends."""
    state.require_scope()
    for number in step.hints:
        state.require_hard(number)
    if propagate(state, step.hints):
        state.lower = HARD


def core(state: State, step: steps.Core) -> None:
    """Moves weight from each entry of an unsatisfiable core to `lower`.

    Every assignment in the scope violates at least one of the entries, so no cost rises. A cost
    may fall, since no compensation clauses are added, and that is why the step needs a scope.
    """
    state.require_scope()
    if not refutes(state, {}, step.hints):
        raise Refused("the hints reach no conflict")
    cited: list[int] = []
    for hint in step.hints:
        cited += hint.hints if isinstance(hint, steps.Lemma) else [hint]
    for number in dict.fromkeys(cited):  # An entry that is cited twice loses weight once.
        state.take(number, step.weight)
    state.lower += step.weight


def close(state: State, step: steps.Close) -> None:
    """Ends a scope whose `lower` has reached `top`. A hard entry forbids its assumptions."""
    state.require_scope()
    if state.lower < state.top:
        raise Refused(f"lower is {state.lower} and has not reached top, which is {state.top}")
    state.relied_on_top = True
    scope = state.undo_scope()
    if scope.assumed_row is None:
        state.add(step.number, scope.assumed, HARD)
    else:
        state.add_row(step.number, scope.assumed_row.negated(), HARD)


def drop(state: State, step: steps.Drop) -> None:
    """Removes entries until the scope ends. No cost rises, which is all that a scope asks."""
    state.require_scope()
    for number in step.targets:
        state.cite_any(number)
        state.store(number, None)


def leave(state: State, step: steps.Leave) -> None:
    """Ends a scope without concluding anything from it."""
    state.require_scope()
    state.undo_scope()
