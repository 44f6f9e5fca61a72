"""One accepted step in words and clauses, ready to be shown."""

from collections import Counter
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import attrs

from certify.explanation.notation import EMPTY_CLAUSE, LITERALS_SHOWN, Notation
from certify.explanation.step_names import cited, clause_multipliers, rule_name
from checker.kernel.state import EMPTY, Entry, RowEntry, State
from checker.replay import added
from formats.proofs import steps
from formats.values.row import variable_of
from formats.values.weight import HARD, Weight

CLAUSES_SHOWN = 24  # The most premises, conclusions or model values shown for one step.


@attrs.frozen
class ShownClause:
    """A clause or a row."""

    number: int  # 0 for the empty clause
    text: str
    weight: str
    variables: tuple[int, ...] = ()
    price: str = ""  # The clause's multiplier, if the step is a linear bound.

    def __str__(self) -> str:
        return f"({self.text}, {self.weight})" + (
            f" at the price {self.price}" if self.price else ""
        )


@attrs.frozen(kw_only=True)
class Description:
    """One step as it is shown.

    `premises` and `conclusions` hold only the first few, and the counts say how many there are.
    """

    index: int
    line: int
    keyword: str
    rule: str
    detail: str
    premises: tuple[ShownClause, ...]
    premise_count: int
    conclusions: tuple[ShownClause, ...]
    conclusion_count: int
    bounds: str
    depth: int
    narrowed: tuple[int, ...]  # The variables whose domains the step narrows.


class Before(NamedTuple):
    """Values from before a step, which the state no longer holds after it."""

    lower: Weight  # in the scope that the step ended in
    trail_length: int


def describe(
    index: int, line: int, step: steps.Step, state: State, before: Before, notation: Notation
) -> Description:
    lower_before = before.lower
    shown = partial(_shown, state, notation)
    first_cited = islice(chain(state.cited, state.cited_rows), CLAUSES_SHOWN)
    premises = [shown(number, cited(state, number)) for number in first_cited]
    premise_count = len(state.cited) + len(state.cited_rows)
    if isinstance(step, steps.Weigh):
        premises, premise_count = _priced(step, state, notation)
    if isinstance(step, steps.Split) and step.premise == EMPTY:
        premises.append(shown(EMPTY, Entry({}, lower_before)))
    numbers = _concluded(step, state)
    conclusions = [
        shown(number, state.clauses.get(number) or state.rows[number])
        for number in numbers[:CLAUSES_SHOWN]
    ]
    count = len(numbers)
    if lower_before is not HARD and state.lower > lower_before:
        count += 1
        gain = HARD if state.lower is HARD else state.lower - lower_before
        conclusions.insert(0, ShownClause(EMPTY, EMPTY_CLAUSE, notation.weight(gain)))
    narrowed = tuple(x for x, _ in state.domains.trail[before.trail_length :])
    scope = " in this case" if state.scopes else ""
    return Description(
        index=index,
        line=line,
        keyword=steps.keyword(step),
        rule=rule_name(step, state),
        detail=_detail(step, state, notation, narrowed),
        premises=tuple(premises),
        premise_count=max(premise_count, len(premises)),
        conclusions=tuple(conclusions),
        conclusion_count=count,
        bounds=notation.bounds(min(state.lower, state.top), state.best_cost, scope),
        depth=len(state.scopes),
        narrowed=narrowed,
    )


def _concluded(step: steps.Step, state: State) -> list[int]:
    """The numbers of the clauses and rows that the step gives."""
    match step:
        case steps.Merge() | steps.Harden():
            return [step.target]
        case steps.AssumeRow():
            return [step.number]
        case steps.Close() if step.number in state.changed and step.number in state.rows:
            return [step.number]
        case steps.Unfold():
            return [step.number, step.number + 1, *added(state)]
    return added(state)


def _shown(state: State, notation: Notation, number: int, entry: Entry | RowEntry) -> ShownClause:
    if isinstance(entry, RowEntry):
        variables = tuple(variable_of(subject) for _, subject in entry.row.terms)
        return ShownClause(
            number, notation.row(entry.row), notation.weight(entry.weight), variables
        )
    text = notation.clause(state.domains.literals(entry.box))
    return ShownClause(number, text, notation.weight(entry.weight), tuple(entry.box))


def _priced(step: steps.Weigh, state: State, notation: Notation) -> tuple[list[ShownClause], int]:
    """Returns the clauses and counts with the largest multipliers, and how many the step has."""
    clauses, counts = clause_multipliers(step, state), Counter[int]()
    for variable, multiplier in step.counts:
        counts[variable] += multiplier
    terms = [
        (y, _shown(state, notation, n, cited(state, n)))
        for n, y in clauses.most_common(CLAUSES_SHOWN)
    ]
    for variable in sorted(counts, key=lambda each: -abs(counts[each]))[:CLAUSES_SHOWN]:
        text = _counting(variable, state, notation)
        terms.append((counts[variable], ShownClause(EMPTY, text, "a count", (variable,))))
    dearest = sorted(terms, key=lambda term: -abs(term[0]))[:CLAUSES_SHOWN]
    priced = [
        attrs.evolve(clause, price=notation.price(Fraction(multiplier, step.denominator)))
        for multiplier, clause in dearest
    ]
    return priced, len(clauses) + len(counts)


def _counting(variable: int, state: State, notation: Notation) -> str:
    members = state.definitions[variable]
    texts = [notation.clause(state.domains.literals(box)) for box in members[:LITERALS_SHOWN]]
    more = ", …" if len(members) > LITERALS_SHOWN else ""
    return f"x{variable} counts which are false of {', '.join(texts)}{more}"


def _detail(step: steps.Step, state: State, notation: Notation, narrowed: tuple[int, ...]) -> str:
    match step:
        case steps.Resolve(pivot, weight):
            return f"pivot {notation.variable(pivot)}, weight {notation.weight(weight)}"
        case steps.Chain(weight) | steps.Core(weight):
            return f"weight {notation.weight(weight)} from each clause"
        case steps.Split(weight, _, literal):
            return f"on {notation.literal(literal)}, weight {notation.weight(weight)}"
        case steps.Model(values):
            shown = " ".join(map(str, values[:CLAUSES_SHOWN]))
            return f"values {shown}{' …' if len(values) > CLAUSES_SHOWN else ''}"
        case steps.Top(bound):
            return f"costs from {notation.bound(bound)} up count alike"
        case steps.Assume(literals):
            return f"suppose {notation.literals(literals, ', ')}" if literals else "all assignments"
        case steps.AssumeRow(_, row):
            return f"suppose {notation.row(row)}"
        case steps.Unfold(variable):
            return f"x{variable} is the amount by which the premise is missed"
        case steps.Fix() | steps.Weigh() if narrowed:
            domains = state.domains
            fixed = {x: domains.of(x) for x in narrowed}
            holding = (literal.negated() for literal in domains.literals(fixed))
            return f"therefore {notation.literals(holding, ', ')}"
        case steps.Weigh(literals=()):
            return f"at these prices {notation.nothing_better(state.top)}"
        case steps.Count(variable):
            return _counting(variable, state, notation)
        case steps.Close():
            return notation.nothing_better(state.top, " in it")
        case steps.Relax(variable) | steps.Sum(variable):
            return f"x{variable} counts the premises that are false"
        case steps.Link(_, variable):
            return f"of x{variable}"
        case steps.Optimum(cost):
            return f"the optimum is {notation.value(cost)}"
        case steps.Unsatisfiable():
            return "no assignment is allowed"
        case steps.Bounds(lower, upper):
            ends = notation.value(lower), notation.value(upper)
            low, high = ends[::-1] if state.formula.objective.maximised else ends
            return f"the optimum is from {low} to {high}"
    return ""
