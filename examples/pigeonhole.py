"""Proofs that n + 1 pigeons do not fit in n holes grow exponentially.

    python examples/pigeonhole.py [MOST_HOLES]

Bonet, Levy and Manyà, Theorem 17: a MaxSAT resolution proof gives a classical refutation with no
more steps. Classical refutations of these formulas are exponentially long, so MaxSAT resolution
proofs are too (Corollary 18), although the optimum is only 1.
"""

import sys
import tempfile
from itertools import combinations
from pathlib import Path

from certify import refute, solve
from formats import Formula


def pigeonhole(holes: int) -> Formula:
    sits = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    apart = [[-a, -b] for hole in zip(*sits, strict=True) for a, b in combinations(hole, 2)]
    return Formula.from_clauses(soft=[(1, clause) for clause in sits + apart])


def main(most_holes: int) -> None:
    print("holes  clauses  MaxSAT steps  classical steps")
    with tempfile.TemporaryDirectory() as folder:
        certificate, lrat = Path(folder, "proof.mcert"), Path(folder, "proof.lrat")
        for holes in range(1, most_holes + 1):
            formula = pigeonhole(holes)
            solve(formula, certificate=certificate, engine="eliminate")
            refutation = refute(formula, certificate, lrat)
            steps = f"{refutation.certificate_steps:13} {refutation.resolution_steps:16}"
            print(f"{holes:5} {len(formula):8} {steps}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 4)
