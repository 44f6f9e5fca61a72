"""The rules of MaxSAT resolution. Each keeps every assignment's cost exactly.

Unlike resolution in SAT, a step consumes weight from its soft premises, and adds compensation
clauses (here called extensions) beside the resolvent. `rule` computes these conclusions.
"""

from collections.abc import Iterable, Iterator

from checker.kernel.boxes import Box, Refused, is_empty, overlap
from checker.kernel.rule import apply_rule
from checker.kernel.state import EMPTY, Entry, State, remainder
from formats import limits
from formats.proofs import steps
from formats.values.weight import HARD, Weight


def resolve(state: State, step: steps.Resolve) -> None:
    """Applies the resolution rule once, and compares the written conclusions with the true ones.

    A hard premise stays in the multiset and subsumes the overlap and its own extensions. Those
    conclusions are called absorbed, and the step may leave them out.
    """
    first, second = _as_written(state, step.first), _as_written(state, step.second)
    first_hard = _is_hard(state, step.first.number)
    second_hard = _is_hard(state, step.second.number)
    found = apply_rule(state.domains, step.pivot, first, second)
    state.take(step.first.number, step.weight)
    state.take(step.second.number, step.weight)
    written = list(reversed(step.conclusions))
    _add_written(state, step.weight, written, [found.resolvent], absorbed=False)
    _add_written(state, step.weight, written, [found.overlap], absorbed=first_hard or second_hard)
    _add_written(state, step.weight, written, found.extend_first, absorbed=first_hard)
    _add_written(state, step.weight, written, found.extend_second, absorbed=second_hard)
    if written:
        raise Refused(f"the rule does not give conclusion {written[-1].number}")


def chain(state: State, step: steps.Chain) -> None:
    """Resolves the first premise with the second, their resolvent with the third, and so on.

    The step writes out no clauses. Each pivot is the one variable on which the two clauses clash.
    The extensions that are not absorbed are added in order, and then the last resolvent.
    """
    head, *others = step.premises
    if not others:
        raise Refused("a chain needs two premises or more")
    resolvent, resolvent_hard = state.read(head), _is_hard(state, head)
    state.take(head, step.weight)
    state.room += limits.PREMISE_ROOM * len(step.premises)
    conclusions: list[Box] = []
    for number in others:
        premise, premise_hard = state.read(number), _is_hard(state, number)
        state.take(number, step.weight)
        clashes = [
            x for x in premise if is_empty(overlap(premise[x], resolvent.get(x, premise[x])))
        ]
        if len(clashes) != 1:
            raise Refused(f"clause {number} clashes on {len(clashes)} variables, not on one")
        found = apply_rule(state.domains, clashes[0], _sorted(resolvent), _sorted(premise))
        conclusions += [] if resolvent_hard else _charged(state, found.extend_first)
        conclusions += [] if premise_hard else _charged(state, found.extend_second)
        # With one clash the resolvent is no tautology, and the premises do not overlap.
        resolvent, resolvent_hard = found.resolvent or {}, resolvent_hard and premise_hard
    state.use_room(len(resolvent))
    for number, box in enumerate([*conclusions, resolvent], step.number):
        state.add(number, box, step.weight)


def merge(state: State, step: steps.Merge) -> None:
    """Moves the weight of each source to the target, which must be the same clause."""
    for number in step.sources:
        box, weight = state.read(number), state.cite(number).weight
        # The source goes first, so that merging a clause into itself is refused.
        state.store(number, None)
        if state.read(step.target) != box:
            raise Refused(f"clauses {number} and {step.target} differ")
        target = state.cite(step.target)
        state.store(step.target, Entry(target.box, target.weight + weight))


def split(state: State, step: steps.Split) -> None:
    """Moves weight from a clause C to the two clauses (C or l) and (C or not l)."""
    box: Box = {}
    if step.premise == EMPTY:
        state.lower = remainder(EMPTY, state.lower, step.weight)
    else:
        box = state.read(step.premise)
        state.take(step.premise, step.weight)
    for number, literal in enumerate([step.literal, step.literal.negated()], step.number):
        half = state.domains.read(state.domains.box([*state.domains.literals(box), literal]))
        if half is None:
            raise Refused(f"adding {literal} to the clause gives a tautology")
        state.use_room(len(half))
        state.add(number, half, step.weight)


def _charged(state: State, boxes: Iterable[Box]) -> Iterator[Box]:
    """Yields the boxes, and charges each against the limit on room before the next is built."""
    for box in boxes:
        state.use_room(len(box))
        yield box


def _add_written(
    state: State,
    weight: Weight,
    written: list[steps.Written],
    expected: Iterable[Box | None],
    absorbed: bool,
) -> None:
    """Adds the expected conclusions, each under the number that the step wrote for it.

    `written` holds the step's remaining conclusions in reverse order, and each match is popped off
    it. Tautologies are skipped. If `absorbed` is true, an expected conclusion may be missing.
    """
    for box in expected:
        if box is None:
            continue
        if written and _read(state, written[-1]) == box:
            state.add(written.pop().number, box, weight)
        elif not absorbed:
            raise Refused(f"the next conclusion should be {state.domains.text(box)}")


def _as_written(state: State, premise: steps.Written) -> Box:
    """The premise's box, which must equal that of the stored clause with its number.

    The variables are in the written order, because that order decides the extensions.
    """
    held, written = state.read(premise.number), _read(state, premise)
    if written is None or written != held:
        raise Refused(f"clause {premise.number} is not the clause that is written")
    return written


def _read(state: State, clause: steps.Written) -> Box | None:
    return state.domains.read(state.domains.box(clause.literals))


def _is_hard(state: State, number: int) -> bool:
    return state.cite(number).weight is HARD


def _sorted(box: Box) -> Box:
    return dict(sorted(box.items()))
