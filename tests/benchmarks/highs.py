"""HiGHS as a MIP solver, with one thread and no gap, on an LP, MPS or plain WCNF file."""

import sys

import highspy
import numpy as np

OPTIONS = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}


def main(path):
    solver = highspy.Highs()
    for name, value in OPTIONS.items():
        solver.setOptionValue(name, value)
    if path.endswith(".wcnf"):
        offset = load_clauses(solver, path)
    else:
        solver.readModel(path)
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        value = solver.getObjectiveValue()
        print(f"o {round(value) + offset if path.endswith('.wcnf') else value}\ns OPTIMUM FOUND")


def load_clauses(solver, path):
    """Gives each clause a row, and returns the objective's constant."""
    with open(path) as file:
        _, _, variables, _, top = file.readline().split()
        clauses = [list(map(int, line.split()))[:-1] for line in file]
    costs, offset = [0] * int(variables), 0
    lows, starts, columns, factors = [], [], [], []
    for weight, *literals in clauses:
        literals = list(dict.fromkeys(literals))
        if len(set(map(abs, literals))) < len(literals):
            continue
        if weight < int(top) and len(literals) == 1:
            costs[abs(literals[0]) - 1] += weight if literals[0] < 0 else -weight
            offset += weight * (literals[0] > 0)
            continue
        if weight < int(top):
            costs.append(weight)
            literals.append(len(costs))
        starts.append(len(columns))
        lows.append(1 - sum(literal < 0 for literal in literals))
        columns += [abs(literal) - 1 for literal in literals]
        factors += [1 if literal > 0 else -1 for literal in literals]
    count = len(costs)
    solver.addCols(count, costs, np.zeros(count), np.ones(count), 0, [], [], [])
    solver.addRows(len(lows), lows, [np.inf] * len(lows), len(columns), starts, columns, factors)
    solver.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    return offset


if __name__ == "__main__":
    main(sys.argv[1])
