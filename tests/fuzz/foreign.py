"""Fuzzes the reader and the translator of a third-party format with Atheris.

    python -m tests.fuzz.foreign {msres|lrat|binary-lrat} SECONDS

Any exception is a failure, and so is an accepted proof that enumeration contradicts. An input's
first byte chooses the formula. The corpus and any failing input are kept in build/fuzz/.
"""

import argparse
import random
import sys
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[2]
SEEDS = 24


def load(target):
    """Gives the function to fuzz and its seeds. Imports here, so that Atheris can watch."""
    import checker.foreign.lrat
    import checker.foreign.msres  # noqa: F401
    from formats import limits
    from tests.support import third_party
    from tests.support.generate import random_formula

    limits.EXPANSION_FREE_BYTES = 100_000  # keeps each run short
    formulas, seeds = [], []
    for rng in map(random.Random, range(SEEDS)):
        if target == "msres":
            formulas.append(random_formula(rng, rng.choice(("weighted", "partial")), 3, 8))
            proof = third_party.msres_proof(rng, formulas[-1], 5)[0].encode()
        else:
            clauses = third_party.random_clauses(rng, 4, 14, lengths=(2, 2, 3))
            formulas.append(third_party.plain_cnf(clauses))
            # A satisfiable formula starts from the proof for another.
            proof = third_party.cadical_proof(clauses) or b"a\x1e\x00\x02\x04\x00"
            proof = third_party.as_text(proof).encode() if target == "lrat" else proof
        seeds.append(bytes([len(seeds)]) + proof)

    def check(data):
        if data:
            third_party.require_truth(formulas[data[0] % SEEDS], data[1:])

    return check, seeds


def main():
    parser = argparse.ArgumentParser(description="Fuzzes a third-party certificate format.")
    parser.add_argument("target", choices=["msres", "lrat", "binary-lrat"])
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
