"""Random integer programs, and their files as PuLP, HiGHS and OR-Tools write them.

    python -m tests.support.program_writers WRITER FOLDER COUNT

Each writer runs in a process of its own, since highspy and OR-Tools bundle clashing libraries.
"""

import random
import sys
from math import inf
from pathlib import Path
from typing import NamedTuple

NAMES = ["x{}", "make_{}", "flow({},2)", "E{}x", "Open.{}", "a_name_of_more_than_eight_letters_{}"]


class Program(NamedTuple):
    """Variables are given by their names, and each row is its terms, its low and its high side."""

    maximised: bool
    constant: float
    costs: dict
    bounds: dict
    rows: list


def random_program(seed):
    rng = random.Random(seed)

    def number():
        return rng.choice((1, -1, rng.randint(-99, 99), float(f"{rng.randint(-9999, 9999)}e-3")))

    def span():
        low = rng.randint(-9, 9)
        high = low + rng.randint(0, 20)
        return rng.choice(
            [(0, 1), (0, 1), (0, inf), (low, high), (low, inf), (-inf, high), (-inf, inf)]
        )

    styles = rng.choice((NAMES[:1], NAMES))
    bounds = {rng.choice(styles).format(k): span() for k in range(rng.choice((1, 3, 8, 40)))}
    costs = {name: number() for name in bounds if rng.random() < 0.7 and seed % 11}
    rows = []
    for _ in range(rng.randint(0, 8)):
        names = rng.sample(list(bounds), rng.randint(rng.random() > 0.05, len(bounds)))
        side = number()
        sides = rng.choice([(side, inf), (-inf, side), (side, side), (side, round(side + 7.5, 3))])
        rows.append(({name: number() or 2 for name in names}, *sides))
    for name, (low, high) in bounds.items():  # The optimum is finite, and each variable is used.
        if inf in (-low, high) or not any(name in terms for terms, _, _ in rows):
            rows.append(({name: 2}, -61, 75.5))
    return Program(rng.random() < 0.5, rng.choice((0, number())), costs, bounds, rows)


def finite(value):
    return None if abs(value) == inf else value


def by_pulp(program, stem):
    import pulp

    problem = pulp.LpProblem("random", pulp.LpMaximize if program.maximised else pulp.LpMinimize)
    x = {
        name: problem.add_variable(name, finite(low), finite(high), "Integer")
        for name, (low, high) in program.bounds.items()
    }
    problem += pulp.lpSum(cost * x[name] for name, cost in program.costs.items())
    for terms, low, high in program.rows:
        total = pulp.lpSum(coefficient * x[name] for name, coefficient in terms.items())
        if low == high:
            problem += total == low
            continue
        if low > -inf:
            problem += total >= low
        if high < inf:
            problem += total <= high
    problem.writeMPS(f"{stem}.mps", with_objsense=len(program.rows) % 2)
    problem.writeLP(f"{stem}.lp")


def by_highs(program, stem):
    import highspy

    highs, index = highspy.Highs(), {name: k for k, name in enumerate(program.bounds)}
    highs.silent()
    for name, (low, high) in program.bounds.items():
        highs.addIntegral(lb=low, ub=high, obj=program.costs.get(name, 0), name=name)
    for terms, low, high in program.rows:
        highs.addRow(low, high, len(terms), [index[name] for name in terms], [*terms.values()])
    highs.changeObjectiveOffset(program.constant)
    if program.maximised:
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    highs.writeModel(f"{stem}.lp")
    highs.writeModel(f"{stem}.mps")


def by_ortools(program, stem):
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("SAT")
    x = {name: solver.IntVar(low, high, name) for name, (low, high) in program.bounds.items()}
    for terms, low, high in program.rows:
        row = solver.Constraint(low, high)
        for name, coefficient in terms.items():
            row.SetCoefficient(x[name], coefficient)
    for name, cost in program.costs.items():
        solver.Objective().SetCoefficient(x[name], cost)
    solver.Objective().SetOffset(program.constant)
    solver.Objective().SetOptimizationDirection(program.maximised)
    Path(f"{stem}.lp").write_text(solver.ExportModelAsLpFormat(False))
    Path(f"{stem}.mps").write_text(solver.ExportModelAsMpsFormat(len(program.rows) % 2 == 1, False))


WRITERS = {"pulp": by_pulp, "highs": by_highs, "ortools": by_ortools}

if __name__ == "__main__":
    writer, folder, count = sys.argv[1:]
    for seed in range(int(count)):
        WRITERS[writer](random_program(seed), f"{folder}/{seed}")
