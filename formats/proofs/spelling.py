"""Writes a step as the line that the certificate grammar reads back."""

from collections.abc import Iterable

from formats.proofs import steps
from formats.values.literal import Literal
from formats.values.weight import HARD, Weight


def header(version: int) -> str:
    return f"maxcert {version}"


HEADER = header(1)  # for a certificate with no `count` and no `weigh`


def spell(step: steps.Step) -> str:
    return " ".join(word for word in map(str, _words(step)) if word)


def _words(step: steps.Step) -> Iterable[object]:
    match step:
        case steps.Resolve(pivot, weight, first, second, conclusions):
            head = "resolve", f"x{pivot}", _weight(weight), _written(first), _written(second)
            return *head, "=>", *map(_written, conclusions)
        case steps.Chain(weight, premises, number):
            return "chain", _weight(weight), *premises, "=>", number
        case steps.Merge(sources, target):
            return "merge", *sources, "into", target
        case steps.Split(weight, premise, literal, number):
            return "split", _weight(weight), premise, "on", literal, "=>", number
        case steps.Model(values) if set(values) <= {0, 1}:
            return "model bits", "".join(map(str, values))
        case steps.Model(values):
            return "model values", *values
        case steps.Top(bound):
            return "top", bound
        case steps.Harden(target, subclauses):
            return "harden", target, *_by(subclauses)
        case steps.Absorb(targets, subclause):
            return "absorb", *targets, "by", subclause
        case steps.Assume(literals):
            return "assume", *literals
        case steps.Fix(hints):
            return "fix", *hints
        case steps.Core(weight, hints):
            return "core", _weight(weight), *map(_hint, hints)
        case steps.Close(number):
            return "close =>", number
        case steps.Leave():
            return ("leave",)
        case steps.Learn(clause, hints):
            return "learn", _written(clause), *_by(hints)
        case steps.Delete(targets):
            return "delete", *targets
        case steps.Relax(variable, premise, number):
            return "relax", f"x{variable}", premise, "=>", number
        case steps.Sum(variable, weight, members, number):
            return "sum", f"x{variable}", _weight(weight), *map(_span, members), "=>", number
        case steps.Link(clause, variable):
            return "link", _written(clause), "by", f"x{variable}"
        case steps.Count(variable, members):
            return "count", f"x{variable}", *map(_member, members)
        case steps.Weigh(denominator, spans, clauses, counts, literals):
            terms = [f"{n}*{y}" for n, y in clauses] + [f"x{s}*{z}" for s, z in counts]
            arrow = "=>" if literals else ""
            return "weigh", denominator, *map(_span, spans), *terms, arrow, *literals
        case steps.AssumeRow(number, row):
            return "assume", f"{number}{row}"
        case steps.Drop(targets):
            return "drop", *targets
        case steps.Unfold(variable, premise, count, number):
            return "unfold", f"x{variable}", premise, "units", count, "=>", number
        case steps.Optimum(cost):
            return "conclude optimum", cost
        case steps.Unsatisfiable():
            return ("conclude unsatisfiable",)
        case steps.Bounds(lower, upper):
            return "conclude bounds", lower, "inf" if upper is HARD else upper
        case steps.Comment(text):
            return "c", *text.splitlines()


def _weight(weight: Weight) -> str:
    return "h" if weight is HARD else f"w{weight}"


def _written(clause: steps.Written) -> str:
    return f"{clause.number}({' '.join(map(str, clause.literals))})"


def _member(literals: tuple[Literal, ...]) -> str:
    return str(literals[0]) if len(literals) == 1 else f"({' '.join(map(str, literals))})"


def _by(numbers: steps.Numbers) -> tuple[object, ...]:
    return ("by", *numbers) if numbers else ()


def _hint(hint: int | steps.Lemma) -> str:
    if isinstance(hint, steps.Lemma):
        return f"[{hint.literal}:{''.join(f' {number}' for number in hint.hints)}]"
    return str(hint)


def _span(span: range) -> str:
    return str(span.start) if span.stop == span.start + 1 else f"{span.start}..{span.stop - 1}"
