"""Feeds the rest of a certificate to a machine, and turns the result into a verdict."""

from contextlib import suppress

from checker.fast.layout import INFINITE
from checker.fast.machine import COMPILED, Machine
from checker.rereading import Blocks
from checker.verdict import NO_CONCLUSION, Outcome, Refusal, Verdict
from formats.errors import FormatError
from formats.values.formula import Formula

NAME = "compiled" if COMPILED else "uncompiled"


class Unsettled(Exception):
    """The compiled replay gives no verdict. The reference checker must begin again."""


def finish(machine: Machine, formula: Formula, name: str, blocks: Blocks) -> Verdict:
    """Runs the blocks. The verdict is verified only if the machine accepts every byte."""
    try:
        for line, block in blocks:
            accepted = machine.run(line, block)
            if accepted < len(block):
                text = block[accepted : block.index(b"\n", accepted)]
                return _declined(machine, formula, name, text)
    except FormatError as error:
        return _refused(Refusal(name, error.line, None, error.cause), NAME, machine.steps)
    if machine.outcome is None:
        return _refused(Refusal(name, machine.step_line, None, NO_CONCLUSION), NAME, machine.steps)
    return _verdict(machine, formula, machine.outcome)


def _declined(machine: Machine, formula: Formula, name: str, text: bytes) -> Verdict:
    import pickle

    from checker.fast.handover import explain

    refusal = None
    with suppress(Exception):  # whatever fails in the handover, the reference checker decides
        copy = pickle.loads(pickle.dumps(formula))  # `deepcopy` would visit each weight in Python.
        refusal = explain(machine, copy, name, text)
    if refusal is None:
        raise Unsettled(f"{NAME} up to line {machine.line}")
    checker = f"{NAME}, then reference from line {machine.line}"
    return _refused(refusal, checker, machine.steps + (refusal.step is not None))


def _refused(refusal: Refusal, checker: str, steps: int) -> Verdict:
    return Verdict(outcome=Outcome.REFUSED, refusal=refusal, checker=checker, steps=steps)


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
