"""WMaxCDCL through hermax, with its defaults, on a plain WCNF file."""

import sys

from hermax.core.wmaxcdcl import WMaxCDCL


def main(path):
    solver = WMaxCDCL()
    with open(path) as file:
        variables, _, top = map(int, file.readline().split()[2:])
        for _ in range(variables):
            solver.newVar()
        solver.setNInputVars(variables)
        for line in file:
            weight, *literals, _ = map(int, line.split())
            solver.addClause(literals, weight if weight < top else None)
    print(f"o {solver.getCost()}\ns OPTIMUM FOUND" if solver.solve(None) else "s UNSATISFIABLE")


if __name__ == "__main__":
    main(sys.argv[1])
