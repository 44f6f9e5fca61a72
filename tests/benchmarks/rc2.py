"""PySAT's RC2 as a peer: stratified where weighted, with adapt, exhaust and minz."""

import sys

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

if __name__ == "__main__":
    formula = WCNF(from_file=sys.argv[1])
    algorithm = RC2Stratified if len(set(formula.wght)) > 1 else RC2
    with algorithm(formula, adapt=True, exhaust=True, minz=True) as solver:
        print("s UNSATISFIABLE" if solver.compute() is None else f"o {solver.cost}")
