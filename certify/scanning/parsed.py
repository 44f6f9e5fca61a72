"""Summarises a step that is already parsed, as the steps of a translated certificate are."""

from collections.abc import Iterable
from itertools import chain

from certify.scanning.constants import KEYWORDS
from certify.scanning.summary import Literals, Summary
from formats.proofs import steps

KINDS = {word: kind for kind, word in enumerate(KEYWORDS)}


def summarise(step: steps.Step, summary: Summary) -> None:
    """Fills the summary as the scanner would from the step's line. The step must be no comment."""
    number, priced, row = 0, [], None
    literals: Literals = ()
    match step:
        case steps.Learn(clause) | steps.Link(clause):
            number, literals = clause.number, clause.literals
        case steps.Assume():
            literals = step.literals
        case steps.AssumeRow():
            number, row = step.number, step.row
        case steps.Close():
            number = step.number
        case steps.Weigh():
            priced = [each for each, _ in step.clauses] + [-each for each, _ in step.counts]
    summary.fill(KINDS[steps.keyword(step)], number, literals, _cited(step), priced, row)


def _cited(step: steps.Step) -> Iterable[int]:
    match step:
        case steps.Learn() | steps.Fix():
            return step.hints
        case steps.Delete() | steps.Drop():
            return step.targets
        case steps.Resolve():
            return step.first.number, step.second.number
        case steps.Chain():
            return step.premises
        case steps.Merge():
            return *step.sources, step.target
        case steps.Split() | steps.Relax() | steps.Unfold():
            return (step.premise,)
        case steps.Harden():
            return step.target, *step.subclauses
        case steps.Absorb():
            return *step.targets, step.subclause
        case steps.Core():
            parts = (each.hints if isinstance(each, steps.Lemma) else [each] for each in step.hints)
            return chain.from_iterable(parts)
        case steps.Sum():
            return chain(*step.members)
        case steps.Weigh():
            return chain(*step.spans, (number for number, _ in step.clauses))
    return ()
