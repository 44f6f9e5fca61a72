"""A formula of any size that is easy to solve, so that its size alone decides the time.

    python -m tests.benchmarks.large FILE CLAUSES

Each hard clause has three nearby variables, and setting all variables false satisfies it. There
are 200 soft unit clauses, in opposite pairs. CLAUSES may be written as in `1e6`.
"""

import random
import sys


def write_file(path, size):
    clauses, chance = int(float(size)), random.Random(1)
    variables = clauses // 3
    with open(path, "w", encoding="ascii", newline="") as file:
        for index in range(clauses):
            first = index // 3 + 1
            near = (first + chance.randrange(1, 50)) % variables + 1
            sign = "-" if chance.randrange(2) else ""
            far = (first + chance.randrange(50, 900)) % variables + 1
            file.write(f"h -{first} {near} {sign}{far} 0\n")
        for _ in range(100):
            variable = chance.randrange(1, variables)
            for literal in variable, -variable:
                file.write(f"{chance.randrange(1, 9)} {literal} 0\n")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    write_file(*sys.argv[1:])
