"""A small checker of classical resolution proofs. It imports nothing from the packages."""

import os
import subprocess

LRAT_TRIM = os.environ.get("MAXCERT_LRAT_TRIM")


def read_cnf(text):
    header, *rows = [line.split() for line in text.splitlines() if not line.startswith("c")]
    clauses = [[int(word) for word in row[:-1]] for row in rows]
    assert header[:2] == ["p", "cnf"] and int(header[3]) == len(clauses)
    assert all(row[-1] == "0" for row in rows)
    assert all(0 < abs(literal) <= int(header[2]) for clause in clauses for literal in clause)
    return clauses


def check_refutation(clauses, proof, tracecheck=False):
    """Every line must be exactly a chain of resolutions, and needed for the empty clause.

    Returns the number of resolutions, and the numbers of the input clauses that they use.
    """
    inputs = dict(enumerate(map(set, clauses), 1))
    known = {} if tracecheck else dict(inputs)
    stated, cited, resolutions = [], set(), 0
    for line in proof.splitlines():
        number, *rest, end = map(int, line.split())
        literals, hints = set(rest[: rest.index(0)]), rest[rest.index(0) + 1 :]
        assert end == 0 and number > max(stated, default=0)
        if hints:
            assert number not in inputs
            assert literals == _resolve_chain([known[hint] for hint in hints])
            resolutions += len(hints) - 1
        else:
            assert tracecheck and literals == inputs[number]
        known[number] = literals
        stated.append(number)
        cited.update(hints)
    assert known[stated[-1]] == set()
    assert cited >= set(stated[:-1])
    return resolutions, sorted(cited & inputs.keys())


def _resolve_chain(chain):
    resolvent, pivots = chain[-1], set()
    for clause in reversed(chain[:-1]):
        (pivot,) = [literal for literal in clause if -literal in resolvent]
        assert not pivots & {abs(literal) for literal in clause}  # so that it also propagates
        pivots.add(abs(pivot))
        resolvent = (resolvent - {-pivot}) | (clause - {pivot})
    return resolvent


def lrat_trim_accepts(cnf, proof):
    run = subprocess.run([LRAT_TRIM, "-q", cnf, proof], capture_output=True, check=False)
    return run.returncode == 20 and b"s VERIFIED" in run.stdout
