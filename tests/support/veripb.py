"""Runs VeriPB, which users need not have. MAXCERT_NEEDS_VERIPB=1 makes its absence a failure."""

import os
import re
import shutil
import subprocess
from fractions import Fraction

import pytest

from certify.conversion.converting import convert
from formats.values.weight import HARD

VERIPB = shutil.which("veripb") or shutil.which("veripb", path=os.path.expanduser("~/.cargo/bin"))
needs_veripb = pytest.mark.skipif(
    VERIPB is None and not os.environ.get("MAXCERT_NEEDS_VERIPB"), reason="VeriPB is not installed"
)
VERDICT = re.compile(r"^s VERIFIED BOUNDS (\S+) <= obj <= (\S+)$", re.MULTILINE)


def run_veripb(wcnf, proof, *options):
    assert VERIPB, "VeriPB is not installed: cargo install --locked veripb"
    words = [VERIPB, "--wcnf", "--force-checked-deletion", *options, wcnf, proof]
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


def confirm_export(formula, certificate, folder, *options):
    """Exports a certificate, as a path or as bytes. VeriPB must report the checker's bounds."""
    if isinstance(certificate, bytes):
        (folder / "p.mcert").write_bytes(certificate)
        certificate = folder / "p.mcert"
    verdict = convert(formula, certificate, folder / "p.pbp", folder / "p.wcnf")
    assert verdict, verdict.refusal
    found = veripb_bounds(folder / "p.wcnf", folder / "p.pbp", *options)
    assert found == whole_bounds(formula, verdict.lower, verdict.upper)
    return verdict
