"""The papers' name for what a step does.

MaxSatz's rules are those of Li, Manyà and Planes; NRES and BR1 to BR3 are from Larrosa and Heras;
the regular rules are from Coll, Li, Manyà and Yangin.
"""

from collections import Counter
from itertools import chain

from checker.kernel.boxes import Box
from checker.kernel.state import Entry, RowEntry, State
from formats.proofs import steps
from formats.values.weight import HARD

NAMES: dict[type, str] = {
    steps.Merge: "Contraction (BR2)",
    steps.Split: "Split",
    steps.Model: "Assignment",
    steps.Top: "Limit on the cost",
    steps.Harden: "Hardening (BR3)",
    steps.Absorb: "Absorption (BR1)",
    steps.Assume: "Start of a case",
    steps.AssumeRow: "Start of a case",
    steps.Drop: "Entries set aside",
    steps.Unfold: "Shortfall variable",
    steps.Fix: "Unit clause reduction",
    steps.Close: "Case ruled out",
    steps.Leave: "Case given up",
    steps.Learn: "Learned clause",
    steps.Delete: "Learned clauses forgotten",
    steps.Relax: "Relaxation variable",
    steps.Sum: "Sum variable",
    steps.Link: "Clause from a definition",
    steps.Count: "Count variable",
    steps.Weigh: "Linear bound",
    steps.Drop: "Constraints set aside",
    steps.Unfold: "Shortfall variable",
    steps.Optimum: "Conclusion",
    steps.Unsatisfiable: "Conclusion",
    steps.Bounds: "Conclusion",
}
COMPLEMENTARY_UNITS = "Complementary units (MaxSatz Rule 2, NRES0)"
NEIGHBOURHOOD = "Neighbourhood resolution (MaxSatz Rule 1, NRES)"
PLAIN_CHAIN = "Chain of MaxSAT resolutions"
# For steps that are counted, and not replayed.
KEYWORD_NAMES = {kind.__name__.lower(): name for kind, name in NAMES.items()} | {
    "resolve": "MaxSAT resolution",
    "chain": PLAIN_CHAIN,
    "core": "Inconsistent subset",
    "conclude": "Conclusion",
}


def rule_name(step: steps.Step, state: State) -> str:
    """Names the rule of `step`, which must be the step that the state has just accepted."""
    if isinstance(step, steps.Resolve):
        first, second = (_premise(state, each.number) for each in (step.first, step.second))
        return _resolution(state, step.pivot, first, second)
    if isinstance(step, steps.Chain):
        return _chain(state, step)
    if isinstance(step, steps.Core):
        if any(isinstance(hint, steps.Lemma) for hint in step.hints):
            return "Inconsistent subset, by failed literals"
        return "Inconsistent subset, by unit propagation"
    if isinstance(step, steps.Fix) and state.cited_rows:
        return "Propagation of bounds"
    return NAMES[type(step)]


def cited(state: State, number: int) -> Entry | RowEntry:
    """A clause or a row that the latest step cited, as it was then."""
    return state.cited.get(number) or state.cited_rows[number]


def clause_multipliers(step: steps.Weigh, state: State) -> Counter[int]:
    """Returns each entry's total multiplier. The state must have just accepted `step`."""
    multipliers = Counter[int]()
    for number in chain.from_iterable(step.spans):
        if (weight := cited(state, number).weight) is not HARD:
            multipliers[number] += step.denominator * weight
    for number, multiplier in step.clauses:
        multipliers[number] += multiplier
    return multipliers


def _premise(state: State, number: int) -> Box:
    return state.domains.read(state.cited[number].box) or {}


def _resolution(state: State, pivot: int, first: Box, second: Box) -> str:
    if _is_many_valued(state, pivot):
        (a, _), (_, q) = sorted((first[pivot], second[pivot]))
        low, high = state.domains.of(pivot)
        return f"Regular resolution, Rule {1 + (q < high) + 2 * (a > low)}"
    if first | {pivot: second[pivot]} != second:
        return "MaxSAT resolution"
    return COMPLEMENTARY_UNITS if len(first) == 1 else NEIGHBOURHOOD


def _chain(state: State, step: steps.Chain) -> str:
    boxes = [_premise(state, number) for number in step.premises]
    if len(boxes) == 2:
        first, second = boxes
        pivot = next(x for x in first if x in second and _disjoint(first, second, x))
        return _resolution(state, pivot, first, second)
    occurrences = Counter(variable for box in boxes for variable in box)
    if any(_is_many_valued(state, variable) for variable in occurrences):
        return "Chain of regular resolutions"
    lengths = Counter(map(len, boxes))
    if lengths[2] == len(boxes) == len(occurrences) and set(occurrences.values()) == {2}:
        return "Cycle resolution"
    # Each application removes one variable, so this many leave the empty clause.
    if len(occurrences) != len(boxes) - 1:
        return PLAIN_CHAIN
    if lengths[1] == 2 and lengths[2] == len(boxes) - 2:
        if all(entry.weight == 1 for entry in state.cited.values()):
            return "MaxSatz Rule 3" if len(boxes) == 3 else "MaxSatz Rule 4"
        return "MaxSatz Rule 7" if len(boxes) == 3 else "Chain resolution (MaxSatz Rule 8)"
    if lengths[1] == 1 and lengths[2] == len(boxes) - 1 and _has_triangle(boxes, occurrences):
        return "MaxSatz Rule 5" if len(boxes) == 4 else "MaxSatz Rule 6"
    return "Star rule" if lengths[1] == len(boxes) - 1 else PLAIN_CHAIN


def _has_triangle(boxes: list[Box], occurrences: Counter[int]) -> bool:
    """Whether the path from the unit forks into two literals that one clause forbids together."""
    ((fork, _),) = occurrences.most_common(1)
    neighbours = {variable for box in boxes if fork in box for variable in box} - {fork}
    return any(len(box) == 2 and box.keys() <= neighbours for box in boxes)


def _disjoint(first: Box, second: Box, variable: int) -> bool:
    (_, end), (start, _) = sorted((first[variable], second[variable]))
    return end < start


def _is_many_valued(state: State, variable: int) -> bool:
    low, high = state.domains.declared(variable)
    return high - low > 1
