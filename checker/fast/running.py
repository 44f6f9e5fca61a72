"""Takes a machine through the rest of a certificate, to a verdict."""

from collections.abc import Iterator
from itertools import chain
from typing import TypeAlias

import attrs

from checker.fast.layout import INFINITE
from checker.fast.machine import COMPILED, Machine
from checker.verdict import Outcome, Refusal, Verdict
from formats.errors import FormatError
from formats.formula import Formula

Blocks: TypeAlias = Iterator[tuple[int, bytes]]
NAME = "compiled" if COMPILED else "uncompiled"


def finish(machine: Machine, formula: Formula, name: str, blocks: Blocks) -> Verdict:
    try:
        for line, block in blocks:
            accepted = machine.run(line, block)
            if accepted < len(block):
                rest = chain([(machine.line, block[accepted:])], blocks)
                return _by_reference(machine, formula, name, rest)
    except FormatError as error:
        refusal = Refusal(name, error.line, None, error.cause)
        return Verdict(outcome=Outcome.REFUSED, refusal=refusal, checker=NAME, steps=machine.steps)
    if machine.outcome is None:
        return _by_reference(machine, formula, name, iter(()))
    return _verdict(machine, formula, machine.outcome)


def _by_reference(machine: Machine, formula: Formula, name: str, rest: Blocks) -> Verdict:
    from checker.fast.handover import hand_over

    verdict = hand_over(machine, formula, name, rest)
    return attrs.evolve(verdict, checker=f"{NAME}, then reference from line {machine.line}")


def _verdict(machine: Machine, formula: Formula, outcome: Outcome) -> Verdict:
    if outcome is Outcome.UNSATISFIABLE:
        return Verdict(outcome=outcome, checker=NAME, steps=machine.steps)
    models, multiset = machine.models, machine.multiset
    has_model = models.best_cost < INFINITE
    return Verdict(
        outcome=outcome,
        lower=formula.cost(min(multiset.lower, multiset.top)),
        upper=formula.cost(models.best_cost) if has_model else None,
        model=tuple(models.best.as_list()) if has_model else None,
        falsified=tuple(models.falsified.as_list()),
        checker=NAME,
        steps=machine.steps,
    )
