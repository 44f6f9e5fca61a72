"""Holds the compiled replay to the reference checker."""

import attrs

from checker.fast.running import NAME
from tests.support.engines import verdict_of
from tests.support.weighing import duplicate


def text_of(lines):
    return "".join(f"{line}\n" for line in lines).encode()


def essence(verdict):
    """All but which checker ran, and the temporary file's name."""
    refusal = verdict.refusal and attrs.evolve(verdict.refusal, file="")
    return attrs.evolve(verdict, checker="", refusal=refusal)


def agreed(formula, certificate, **options):
    """The compiled replay's verdict, which must be the reference checker's."""
    fast = verdict_of(formula, certificate, replay="fast", **options)
    assert essence(fast) == essence(verdict_of(formula, certificate, replay="reference"))
    return fast


def handed_over(line):
    return f"{NAME}, then reference from line {line}"


def begun_again(line):
    return f"{NAME} up to line {line}, then reference from the start"


def layers(state):
    """All that later steps and messages can see, now and after leaving each scope."""
    state, seen = duplicate(state), []
    text = state.domains.text
    variables = [*range(1, state.formula.variables + 1), *state.domains.defined]
    seen.append((state.top, state.relied_on_top, state.best_cost, list(state.best_model or ())))
    seen.append([(x, list(map(text, boxes))) for x, boxes in state.definitions.items()])
    seen.append((state.counts, state.shortfalls))
    while True:
        seen.append({n: (text(e.box), e.weight, e.learned) for n, e in state.clauses.items()})
        seen.append(dict(state.rows))
        seen.append((state.lower, state.room, list(map(state.domains.of, variables))))
        if not state.scopes:
            return seen
        scope = state.undo_scope()
        seen.append((text(scope.assumed), scope.assumed_row))
