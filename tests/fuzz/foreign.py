"""Fuzzes the reader and the translator of a third-party format with Atheris.

    python -m tests.fuzz.foreign {msres|lrat|binary-lrat|drat|binary-drat} SECONDS

Any exception is a failure, and so is an accepted proof that enumeration contradicts. An input's
first byte chooses the formula. Atheris sees the branches of compiled modules only when it is run
by tests.fuzz.sanitized, or where they are not built.
The corpus and any failing input are kept in build/fuzz/.
"""

import argparse
import random
import sys
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[2]
SEEDS = 24
TARGETS = "msres", "lrat", "binary-lrat", "drat", "binary-drat"


def load(target):
    """Gives the function to fuzz and its seeds. Imports here, so that Atheris can watch."""
    import checker.foreign.drat.elaborating
    import checker.foreign.mistakes
    import checker.foreign.msres  # noqa: F401
    from formats import limits
    from tests.support import clausal, third_party
    from tests.support.generate import random_formula

    limits.EXPANSION_FREE_BYTES = 100_000  # keeps each run short
    formulas, seeds = [], []
    for rng in map(random.Random, range(SEEDS)):
        if target == "msres":
            formulas.append(random_formula(rng, rng.choice(("weighted", "partial")), 3, 8))
            proof = third_party.msres_proof(rng, formulas[-1], 5)[0].encode()
        else:
            clauses = clausal.barely_unsatisfiable(rng, 4)
            steps = clausal.random_drat(rng, clauses, 4)
            lines = clausal.lrat_lines(clausal.elaborated(clauses, clausal.drat_text(steps))[1])
            proof = {
                "lrat": clausal.lrat_text(lines),
                "binary-lrat": clausal.lrat_binary(lines),
                "drat": clausal.drat_text(steps),
                "binary-drat": clausal.drat_binary(steps),
            }[target]
            # Every other formula is made satisfiable, so that no proof at all may pass.
            if len(seeds) % 2:
                clauses[-1] = [1, -1]
            formulas.append(third_party.plain_cnf(clauses))
        seeds.append(bytes([len(seeds)]) + proof)

    def check(data):
        if data:
            third_party.require_truth(formulas[data[0] % SEEDS], data[1:])

    return check, seeds


def main():
    parser = argparse.ArgumentParser(description="Fuzzes a third-party certificate format.")
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("seconds", type=int)
    arguments = parser.parse_args()
    with atheris.instrument_imports(include=["formats", "checker"]):
        function, seeds = load(arguments.target)
    corpus = ROOT / "build" / "fuzz" / arguments.target
    corpus.mkdir(parents=True, exist_ok=True)
    for seed in seeds:
        (corpus / f"seed-{seed[0]}").write_bytes(seed)
    limits = [f"-max_total_time={arguments.seconds}", "-timeout=10"]
    atheris.Setup([sys.argv[0], *limits, f"-artifact_prefix={corpus}-", str(corpus)], function)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
