"""The rules for learned clauses and defined variables. They are allowed only outside scopes.

A defined variable is a fresh integer variable whose value is the number of its *members* that are
false, where each member is a clause. It serves as a relaxation variable or as a totalizer's output.
Or it is the shortfall of a row. Every assignment of the input extends to it in exactly one way.
"""

from collections.abc import Iterable
from itertools import chain

from checker.kernel.boxes import Box, Refused, is_empty, overlap
from checker.kernel.propagation import refutes
from checker.kernel.state import RowEntry, State
from formats import limits
from formats.proofs import steps
from formats.values.row import Row
from formats.values.weight import HARD, Weight


def learn(state: State, step: steps.Learn) -> None:
    """Adds a hard clause that follows from hard hints by reverse unit propagation (RUP)."""
    state.require_no_scope()
    for number in step.hints:
        state.require_hard(number)
    box = state.domains.box(step.clause.literals)
    if not refutes(state, box, step.hints):
        raise Refused(f"the hints reach no conflict when {state.domains.text(box)} is false")
    state.add(step.clause.number, box, HARD, learned=True)


def delete(state: State, step: steps.Delete) -> None:
    """Removes learned clauses. The other hard clauses imply them, so no cost changes."""
    state.require_no_scope()
    for number in step.targets:
        if not state.cite_any(number).learned:
            raise Refused(f"{state.name(number)} is not a learned clause")
        state.store(number, None)


def relax(state: State, step: steps.Relax) -> None:
    """Gives a soft clause C a relaxation variable r, which is 1 exactly where C is false.

    The soft unit (-r) takes over all of C's weight, and (C or r) is added as a learned clause.
    """
    entry = state.cite(step.premise)
    _define(state, step.variable, entry.weight, [step.premise], step.number)
    state.add(step.number + 1, entry.box | {step.variable: (0, 0)}, HARD, learned=True)


def sum_(state: State, step: steps.Sum) -> None:
    """Defines a variable that counts the false members, and moves weight from them to its units."""
    if not all(step.members):
        raise Refused("a span of clause numbers runs backwards")
    _define(state, step.variable, step.weight, chain.from_iterable(step.members), step.number)


def unfold(state: State, step: steps.Unfold) -> None:
    """Defines a variable R as a soft row's shortfall, and moves all of the row's weight to R.

    The first `count` units of shortfall are charged by the soft units R <= 0, R <= 1, ..., and the
    rest by the soft row R <= count. The row with R added to its sum always holds, and is learned.
    """
    _require_fresh(state, step.variable)
    entry, variable, count = state.cite_any(step.premise), step.variable, step.count
    if not isinstance(entry, RowEntry) or entry.weight is HARD:
        raise Refused(f"{state.name(step.premise)} is not a soft row")
    if not 0 <= count <= limits.RANGE_SIZE:
        raise Refused(f"the number of units must be from 0 to the limit of {limits.RANGE_SIZE}")
    state.use_room(len(entry.row.terms))
    state.store(step.premise, None)
    state.shortfalls[variable] = entry.row
    state.domains.defined[variable] = (0, limits.UNBOUNDED)
    relaxed = Row((*entry.row.terms, (1, variable)), entry.row.bound)
    state.add_row(step.number, relaxed, HARD, learned=True)
    state.add_row(step.number + 1, Row(((-1, variable),), -count), entry.weight)
    for index in range(count):
        state.use_room(1)
        state.add(step.number + 2 + index, {variable: (index + 1, limits.UNBOUNDED)}, entry.weight)


def count(state: State, step: steps.Count) -> None:
    """Defines a variable that counts the false members, for use in `weigh`. No weight moves.

    Each member must be on one variable, so that the count is a sum of functions of single
    variables, which is the form that `weigh` can minimise.
    """
    _require_fresh(state, step.variable)
    if not 1 <= len(step.members) <= limits.RANGE_SIZE:
        raise Refused(f"a count needs from 1 member to the limit of {limits.RANGE_SIZE}")
    boxes = [state.domains.box(member) for member in step.members]
    if any(len(box) != 1 for box in boxes):
        raise Refused("each member of a count must be on one variable")
    state.definitions[step.variable] = boxes
    state.domains.defined[step.variable] = (0, len(boxes))
    state.counts.add(step.variable)


def link(state: State, step: steps.Link) -> None:
    """Adds a hard clause that follows from one variable's definition, such as a totalizer clause.

    It assumes that the clause is false, and requires that the number of false members then cannot
    equal any value left to the variable.
    """
    state.require_no_scope()
    if step.variable not in state.definitions:
        raise Refused(f"variable {step.variable} is not a defined variable that has members")
    box = state.domains.box(step.clause.literals)
    assumed = state.domains.read(box)
    if assumed is not None:
        mark = len(state.domains.trail)
        state.domains.narrow(assumed)
        members = [state.domains.read(member) for member in state.definitions[step.variable]]
        # The falsified members are certainly false, and all but the satisfied ones may be.
        possible = members.count({}), len(members) - members.count(None)
        if not is_empty(overlap(possible, state.domains.of(step.variable))):
            raise Refused(f"the definition allows {state.domains.text(box)} to be false")
        state.domains.undo(mark)
    state.add(step.clause.number, box, HARD, learned=True)


def _require_fresh(state: State, variable: int) -> None:
    state.require_no_scope()
    if variable <= state.formula.variables or variable in state.domains.defined:
        raise Refused(f"variable {variable} is not fresh")


def _define(
    state: State, variable: int, weight: Weight, members: Iterable[int], first: int
) -> None:
    """Defines `variable` as the number of false members, and takes `weight` from each member.

    With n members it adds the soft units `variable <= 0`, ..., `variable <= n - 1`, numbered from
    `first` and each of that weight. Where k members are false, so are exactly k of the units, and
    hence no assignment's cost changes.
    """
    _require_fresh(state, variable)
    if weight is HARD:
        raise Refused("only a finite weight can move to a defined variable")
    boxes: list[Box] = []
    for number in members:
        if len(boxes) == limits.RANGE_SIZE:
            raise Refused(f"the sum counts more clauses than the limit of {limits.RANGE_SIZE}")
        boxes.append(state.cite(number).box)
        state.take(number, weight)
        state.use_room(len({literal.variable for literal in state.domains.literals(boxes[-1])}))
        state.use_room(1)  # This is for the unit that the member adds below.
    state.definitions[variable] = boxes
    state.domains.defined[variable] = (0, len(boxes))
    for index in range(len(boxes)):
        state.add(first + index, {variable: (index + 1, len(boxes))}, weight)
