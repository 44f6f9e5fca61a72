"""Checks an LRAT or DRAT proof: feeds the proposed steps to the clause database."""

import os
from array import array
from collections.abc import Sequence
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from itertools import chain
from typing import TYPE_CHECKING, Any

from checker.clausal import database as built
from checker.clausal.conclusion import HAS_RAT, conclude, core_of, obstacle
from checker.foreign.proposal import Listener, Proposal
from checker.meaning import is_binary, read_as_hard
from checker.verdict import Outcome, Refusal, Verdict
from formats.errors import FormatError, MaxcertError
from formats.io.files import PathLike, Source
from formats.values.formula import Formula
from formats.values.records import evolve

if TYPE_CHECKING:
    from checker.replay import Observer


class NotResolution(MaxcertError):
    """A proof is valid, but the kernel cannot follow it. `verdict` says what it proves."""

    def __init__(self, name: str, verdict: Verdict) -> None:
        super().__init__(name, verdict)
        self.name, self.verdict = name, verdict

    def __str__(self) -> str:
        return (
            f"{self.name}: the proof is valid, but resolution cannot follow its RAT steps."
            " `check` verifies it, `refute --core FILE` with no -o gives its core, and `convert`"
            " writes DRAT as LRAT. CaDiCaL writes no RAT step with --factor=0"
        )


def check_refutation(
    formula: Formula, source: Source, interpreted: bool = False, listener: Listener | None = None
) -> tuple[Verdict, list[int]]:
    """Returns the verdict and, if that is verified, the numbers of the input clauses in the core.

    `listener` is given the steps as batches of LRAT.
    """
    if reason := obstacle(formula):
        refusal = Refusal(source.name, 1, None, reason)
        return Verdict(outcome=Outcome.REFUSED, refusal=refusal, judged=False), []
    rules: Any = _from_source() if interpreted else built
    proposal = Proposal(formula.variables, built.clauses_of(formula), list(formula.weights), source)
    verdict = None
    try:
        batches = proposal.batches(listener)
        # The elaborator has freed its memory by the first batch, so the database is made after it.
        first = next(batches, array("i"))
        database = rules.Database(rules.clauses_of(formula))
        for steps in chain([first], batches):
            earlier = database.lemmas
            database.run(array("i", steps))
        verdict = conclude(formula, database)
        refusal, count = proposal.unfinished(), proposal.steps
    except rules.Rejected as error:
        reason, slot = error.args
        accepted = database.lemmas - earlier
        refusal, count = proposal.rejected(reason, slot, accepted, database.literals)
    except FormatError as error:
        refusal, count = Refusal(source.name, error.line, None, error.cause), proposal.steps
    checker = "reference" if rules.__file__.endswith(".py") else "compiled"
    if verdict is None:
        return Verdict(outcome=Outcome.REFUSED, refusal=refusal, checker=checker, steps=count), []
    verdict = evolve(verdict, checker=checker, steps=count)
    return read_as_hard(verdict) if formula.format == "CNF" else verdict, core_of(formula, database)


def follow_refutation(
    formula: Formula, path: PathLike, source: Source, observers: Sequence["Observer"]
) -> Verdict:
    """Checks the proof, and then shows it to the observers as steps of the kernel.

    They see a refused proof as far as the kernel accepts it, and `steps` counts what they saw.
    """
    from checker.kernel.state import State
    from checker.replay import replay_source
    from checker.rereading import Reread, rereadable

    with rereadable(path, source, raw=is_binary(source)) as (blocks, again):
        verdict, _ = check_refutation(formula, Reread(source, blocks))
        if HAS_RAT in verdict.notes:
            raise NotResolution(source.name, verdict)
        if verdict.refusal and not verdict.steps:
            return verdict
        followed = replay_source(State(formula), Reread(source, again), observers)
    if verdict:
        return followed
    accepted = followed.steps - bool(followed.refusal and followed.refusal.step)
    return evolve(verdict, steps=accepted)


@cache
def _from_source() -> Any:
    """The database's module, run by the interpreter even where a compiled one is built."""
    path = os.path.join(os.path.dirname(built.__file__), "database.py")
    spec = spec_from_file_location(built.__name__, path)
    if spec is None or spec.loader is None:
        raise ImportError(f"cannot load {path}")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
