"""Times two uses of `Problem`, and fails if either is slower than its limit.

    python -m tests.benchmarks.modelling

Each is run in a new process, so that its time includes what it has to import. The limits are on
CPU time, so that other work on the machine does not count.
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path


def choose_half():
    """The best 150 of 300 items, from the first variable to the checked certificate."""
    import certify
    import checker
    from formats import Problem, count_true

    rng, problem = random.Random(0), Problem()
    worths = [rng.randint(1, 1000) for _ in range(300)]
    items = [problem.boolean(f"item {i}") for i in range(300)]
    problem.require(count_true(items) <= 150, "Half")
    problem.maximize(sum(w * item for w, item in zip(worths, items, strict=True)), "Worth")
    with tempfile.TemporaryDirectory() as folder:
        certify.solve(problem, Path(folder) / "proof")
        verdict = checker.check(problem, Path(folder) / "proof")
    assert verdict.optimum == sum(sorted(worths)[150:])


def build(variables, rows):
    """100,000 terms by Python's `sum`, in the objective and in `rows` rows, made into a formula."""
    from formats import Problem

    rng, problem = random.Random(0), Problem()
    items = [problem.boolean(f"item {i}") for i in range(variables)]
    sizes = iter(rng.choices(range(1, 100), k=100_000))
    problem.maximize(sum(next(sizes) * item for item in items), "Worth")
    for row in range(rows):
        length = (100_000 - variables) // rows
        start = rng.randint(0, variables - length)
        load = sum(next(sizes) * item for item in items[start : start + length])
        problem.require(load <= 150, f"Row {row}")
    assert problem.formula().size == 100_000


TRIALS = {  # what is run, and the most seconds that it may take
    "the best 150 of 300 items": (choose_half, 1),
    "100,000 terms, in two long sums": (lambda: build(50_000, 1), 2),
    "100,000 terms, in 9,000 rows": (lambda: build(10_000, 9_000), 2),
}


def main():
    if len(sys.argv) > 1:
        return TRIALS[sys.argv[1]][0]()
    slow = 0
    for name, (_, limit) in TRIALS.items():
        before = os.times()
        subprocess.run([sys.executable, "-m", __spec__.name, name], check=True)
        after = os.times()
        seconds = sum(after[2:4]) - sum(before[2:4])
        slow += seconds > limit
        print(f"{name}: {seconds:.2f} s of {limit} s{', too slow' if seconds > limit else ''}")
    return 1 if slow else 0


if __name__ == "__main__":
    sys.exit(main())
