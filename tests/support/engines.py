"""Runs one engine and checks what it wrote."""

import io
import itertools
import pickle
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import certify
import checker
from certify.cubes.division import Division
from certify.engines.common.run import Run, Stopped
from certify.engines.common.sink import MemorySink
from certify.engines.common.writer import StepWriter
from certify.solving.certificate import Findings, write_certificate
from formats import Formula


def prove(formula, engine, should_stop=lambda: False, model=None, **options):
    """Returns the finished Run and the certificate's bytes."""
    package = import_module(f"certify.engines.{engine}")
    run = Run(formula, StepWriter(steps := MemorySink()), should_stop)
    if model is not None:
        run.offer(model)
    if package.TRAITS.needs_cubes:
        options.setdefault("divide", Division())
    with suppress(Stopped):
        package.prove(run, **options)
    run.proof.flush()
    findings, sink = Findings(formula, run.model, run.cost, run.checkpoint), io.BytesIO()
    kept = steps.getvalue()[: run.checkpoint.size]
    write_certificate(sink, findings, [kept], package.TRAITS.relies_on_models)
    return run, sink.getvalue()


class WorkersInTurn:
    """Runs the tasks in this process, the latest first."""

    count = 3

    def __init__(self, jobs, scheduler, problem):
        self.problem = pickle.loads(pickle.dumps(problem))
        self.tasks = []
        self.numbers = itertools.count()

    def submit(self, function, *arguments):
        self.tasks.append((next(self.numbers), function, arguments))
        return self.tasks[-1][0]

    def wait(self, timeout):
        number, function, arguments = self.tasks.pop()
        return [(number, function(self.problem, *arguments))]


def checked(formula, path, **options):
    """Small proofs go to the reference checker, so that the engines are tested against it too."""
    is_small = isinstance(formula, Formula) and formula.size + formula.variables <= 5000
    if is_small and path.stat().st_size <= 4096 and not options:
        options = {"replay": "reference"}
    return checker.check(formula, path, **options)


def certified(formula, folder, **options):
    """Solves through the public function, and checks that the certificate says the same."""
    result = certify.solve(formula, certificate=folder / "p.mcert", **options)
    verdict = checked(formula, folder / "p.mcert")
    assert verdict, verdict.refusal
    assert (verdict.lower, verdict.upper, verdict.cost) == (result.lower, result.upper, result.cost)
    assert (verdict.model, verdict.falsified) == (result.model, result.falsified)
    assert not any("it failed with" in note for note in result.notes)
    return result


def verdict_of(formula, certificate, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.mcert")
        path.write_bytes(certificate.encode() if isinstance(certificate, str) else certificate)
        return checked(formula, path, **options)
