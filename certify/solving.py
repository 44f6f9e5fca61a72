"""Runs an engine between a certificate's header and its conclusion."""

from contextlib import nullcontext
from importlib import import_module

from certify.engines.proof import ProofWriter
from certify.engines.run import Run
from formats.files import PathLike
from formats.formula import Formula
from formats.weight import HARD


def solve(formula: Formula, certificate: PathLike | None = None, *, engine: str, **options: object) -> Run:
    with open(certificate, "wb") if certificate else nullcontext() as sink:
        run = Run(formula, ProofWriter(sink))
        run.proof.text(b"maxcert 1\n")
        import_module(f"certify.engines.{engine}").prove(run, **options)
        run.proof.text(f"conclude {_conclusion(run)}\n".encode())
        run.proof.flush()
    return run


def _conclusion(run: Run) -> str:
    if run.finished and run.top == run.cost != HARD:
        return f"optimum {run.cost}"
    if run.finished and run.top == run.formula.top:
        return "unsatisfiable"
    return f"bounds {min(run.lower, run.top)} {'inf' if run.cost is HARD else run.cost}"
