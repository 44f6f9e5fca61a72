"""toulbar2 through pytoulbar2, with its defaults, on a WCSP file."""

import sys

import pytoulbar2


def main(path):
    network = pytoulbar2.CFN()
    network.Read(path)
    solution = network.Solve()
    print(f"o {round(solution[1])}\ns OPTIMUM FOUND" if solution else "s UNSATISFIABLE")


if __name__ == "__main__":
    main(sys.argv[1])
