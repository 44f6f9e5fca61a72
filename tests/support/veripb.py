"""Runs VeriPB, which users need not have. MAXCERT_NEEDS_VERIPB=1 makes its absence a failure."""

import io
import os
import random
import re
import shutil
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path

import attrs
import pytest

import certify
from certify.conversion.converting import convert
from certify.conversion.veripb.opb import Opb, needs_opb
from certify.conversion.veripb.proof import write_proof
from certify.conversion.veripb.wcnf import Wcnf
from checker.verdict import Outcome, Verdict
from formats import MaxcertError
from formats.limits import UNBOUNDED
from formats.values.weight import HARD
from tests.forgery.row_formulas import row_formula
from tests.forgery.walk import Walk
from tests.support.generate import KINDS, random_formula
from tests.support.random_certificates import ENGINES
from tests.support.rows import assignments, cost_by_hand, random_row_formula
from tests.support.tight_steps import tight_steps

VERIPB = shutil.which("veripb") or shutil.which("veripb", path=os.path.expanduser("~/.cargo/bin"))
needs_veripb = pytest.mark.skipif(
    VERIPB is None and not os.environ.get("MAXCERT_NEEDS_VERIPB"), reason="VeriPB is not installed"
)
VERDICT = re.compile(r"^s VERIFIED BOUNDS (\S+) <= obj <= (\S+)$", re.MULTILINE)


def run_veripb(formula, proof, *options):
    """The formula is a WCNF, unless its name ends in .opb."""
    assert VERIPB, "VeriPB is not installed: cargo install --locked veripb"
    kind = "--opb" if str(formula).endswith(".opb") else "--wcnf"
    words = [VERIPB, kind, "--force-checked-deletion", *options, formula, proof]
    return subprocess.run(words, capture_output=True, text=True)


def veripb_bounds(wcnf, proof, *options):
    """The two bounds, with None for INF. Anything but a clean verdict fails."""
    done = run_veripb(wcnf, proof, *options)
    found = VERDICT.search(done.stdout)
    assert done.returncode == 0 and found and "Warning" not in done.stdout, (
        done.stdout + done.stderr
    )
    return tuple(None if word == "INF" else int(word) for word in found.groups())


def is_refused(wcnf, proof):
    done = run_veripb(wcnf, proof)
    return done.returncode != 0 and "Verification error" in done.stderr


def whole_bounds(formula, lower, upper):
    """What VeriPB should report for our bounds. A WCSP's own bound is no part of its WCNF."""
    if lower is None and formula.top <= sum(w for w in formula.weights if w is not HARD):
        return formula.top, None
    return tuple(None if x is None else Fraction(x) * 10**formula.decimals for x in (lower, upper))


def opb_bounds(formula, verdict):
    """The pairs of bounds that VeriPB may report on an OPB file, which is always minimised.

    The formula's own `top` is no part of that file. If the formula is unsatisfiable, the lower
    bound is therefore the objective at that cost, unless no assignment costs so much.
    """
    sign, unit = -1 if formula.objective.maximised else 1, 10**formula.decimals
    if verdict.lower is None and verdict.upper is None:
        at_top = None if formula.top is HARD else formula.top + sign * formula.objective.offset
        return [(None, None), (at_top, None)]
    bounds = [verdict.lower, verdict.upper][::sign]
    return [tuple(None if x is None else sign * Fraction(x) * unit for x in bounds)]


def confirm_export(formula, certificate, folder, *options):
    """Exports a certificate, as a path or as bytes. VeriPB must report the checker's bounds."""
    if isinstance(certificate, bytes):
        (folder / "p.mcert").write_bytes(certificate)
        certificate = folder / "p.mcert"
    written = folder / ("p.opb" if needs_opb(formula) else "p.wcnf")
    verdict = convert(formula, certificate, folder / "p.pbp", written)
    assert verdict, verdict.refusal
    found = veripb_bounds(written, folder / "p.pbp", *options)
    if needs_opb(formula):
        assert found in opb_bounds(formula, verdict)
    else:
        assert found == whole_bounds(formula, verdict.lower, verdict.upper)
    return verdict


def engine_cases(seed):
    """A random formula with rows, with the certificate of each engine that takes it."""
    rng = random.Random(seed)
    formula = random_row_formula(rng, (9, 3, 1000, 2**70)[seed % 4], boolean=seed % 5 == 0)
    for engine in (*ENGINES, "improve"):
        limit = 0.02 if engine == "improve" else 5  # `improve` never stops by itself.
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "p.mcert")
            try:
                certify.solve(formula, path, engine=engine, time_limit=limit)
            except certify.EngineError as error:
                if not any(cause in str(error) for cause in ("row", "2^56", "too many values")):
                    raise
            else:
                yield engine, formula, path.read_bytes()


def confirm_steps(subject, top, steps, folder):
    """VeriPB must accept each step, with only the supposition that the cost is below `top`.

    A whole certificate supposes a cost below its own lower bound. If that bound is weak, the
    supposition is contradictory from the start, and wrong steps could follow from it.
    """
    lower, upper = subject.formula.enclosure(top, HARD)
    verdict = Verdict(outcome=Outcome.BOUNDS, lower=lower, upper=upper)
    write_proof(sink := io.BytesIO(), subject, verdict, steps)
    *derived, _contradiction, output, _bounds, end = sink.getvalue().decode().splitlines()
    (folder / "p.pbp").write_text("\n".join([*derived, output, "conclusion NONE;", end, ""]))
    with open(written := folder / f"p.{subject.format}", "wb") as file:
        subject.write(file)
    done = run_veripb(written, folder / "p.pbp")
    assert done.returncode == 0 and "s VERIFIED" in done.stdout, done.stderr[:1000]


def tight_case(seed):
    """The arguments of `confirm_steps`. Some ranges are wide or open, and some files are WCNF."""
    rng = random.Random(seed)
    formula = random_row_formula(rng, (9, 9, 5, 2**70, 2**60, 9, 3)[seed % 7], seed % 5 == 0)
    best = min(cost_by_hand(formula, model) for model in assignments(formula))
    top = (5 if best is HARD else best) + rng.choice((1, 1, 3, 10, 40))
    if seed % 11 == 0:
        formula = random_formula(rng, KINDS[seed % len(KINDS)])
        top = min(top, formula.top)
        return Wcnf(formula), top, tight_steps(rng, formula, top)
    ranges, closed = dict(formula.ranges), {}
    for x, (low, high) in formula.ranges.items() if seed % 3 == 1 else ():
        lower, higher = low - rng.choice((0, 50, 10**6)), high + rng.choice((3, 50, 10**6))
        ranges[x], finite = rng.choice(
            [
                ((low, high), None),
                ((lower, higher), None),
                ((low, UNBOUNDED), (low, rng.choice((high, higher)))),
                ((-UNBOUNDED, high), (lower, high)),
                ((-UNBOUNDED, UNBOUNDED), (lower, high)),
            ]
        )
        closed |= {x: finite} if finite else {}
    formula = attrs.evolve(formula, ranges=ranges, top=HARD)
    return Opb(formula, closed), top, tight_steps(rng, formula, top)


def confirm_walk(seed, folder):
    """Exports a walk of the forgery campaign, and returns whether its ranges could be closed.

    Its steps are confirmed in either case, on ranges that are closed at will.
    """
    rng = random.Random(seed)
    formula = random_formula(rng, rng.choice(KINDS)) if seed % 8 == 7 else row_formula(rng)
    walk = Walk(rng, formula, version=3)
    walk.observers.clear()
    walk.wander(50)
    walk.finish(search=seed % 2 == 0)
    if walk.state.top is not HARD:
        far = rng.choice((10, UNBOUNDED + 7))
        closed = {
            x: (-far if low == -UNBOUNDED else low, far if high == UNBOUNDED else high)
            for x, (low, high) in formula.ranges.items()
            if UNBOUNDED in (-low, high)
        }
        subject = Opb(formula, closed) if formula.rows else Wcnf(formula)
        confirm_steps(subject, walk.state.top, walk.accepted, folder)
    try:
        confirm_export(formula, walk.certificate(), folder)
    except MaxcertError as error:
        if "VeriPB needs finite ranges" not in str(error):
            raise
        return False
    return True
