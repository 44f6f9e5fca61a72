"""Fuzzes the readers of solutions by name, and of `whatif`'s conditions, with Atheris.

    python -m tests.fuzz.solutions {files|literals|conditions} SECONDS

Any exception but a MaxcertError is a failure, and so is a model that is passed on as feasible
although a value is out of its range. The corpus and any failing input are kept in build/fuzz/.
"""

import argparse
import sys
from contextlib import suppress

import atheris

from tests.fuzz.formulas import ROOT, plant

SOLUTIONS = ROOT / "tests" / "certify" / "judging" / "solutions"
WBO = "soft: 9 ;\n[5] +2 x1 +3 x2 +4 x12 >= 7 ;\n[3] -1 x2 >= 0 ;\n+1 x1 +1 x2 >= 1 ;\n"
LITERALS = ["o 3\ns OPTIMUM FOUND\nv -x1 x2\nv x12\n", "v x1 ~x2 -x12\no 5\nv x1 x2 x12"]
LISTS = ["# Unlisted = 0\n# Status = optimal\nchairs = 4\n", "=obj= 70\ntables 1\n"]
CONDITIONS = ["2 chairs + 0.5*tables <= 1e3 - x4", "0 < surplus < 7", "not second_shift", "row 3"]
CONDITIONS += ["profit", "surplus != -1000000000"]


def load(target):
    """Gives the function to fuzz and its seeds. Imports here, so that Atheris can watch."""
    from certify.alternatives.asking import with_conditions
    from certify.judging.offers import priced
    from formats import MaxcertError
    from formats.formulas.solutions import parse_answer
    from tests.support.formula_files import parse, source_of

    workshop = SOLUTIONS / "workshop.lp"
    formula = parse(WBO if target == "literals" else workshop.read_text())

    def read_answer(data):
        with suppress(MaxcertError):
            for offer in parse_answer(source_of(data), formula).offers:
                if offer.model is not None and priced(formula, offer, False).cost is not None:
                    for variable, value in enumerate(offer.model, 1):
                        low, high = formula.range_of(variable)
                        assert low <= value <= high

    def read_condition(data):
        with suppress(MaxcertError):
            asked = with_conditions(formula, [data.decode(errors="surrogateescape")])
            assert asked.rows[: len(formula.rows)] == formula.rows

    if target == "conditions":
        return read_condition, CONDITIONS
    files = [path.read_text() for path in sorted(SOLUTIONS.iterdir()) if path != workshop]
    return read_answer, LITERALS if target == "literals" else files + LISTS


def main():
    parser = argparse.ArgumentParser(description="Fuzzes a reader of solutions or conditions.")
    parser.add_argument("target", choices=["files", "literals", "conditions"])
    parser.add_argument("seconds", type=int)
    arguments = parser.parse_args()
    with atheris.instrument_imports(include=["formats", "certify.alternatives"]):
        function, texts = load(arguments.target)
    plant(corpus := ROOT / "build" / "fuzz" / f"solutions-{arguments.target}", texts)
    options = [f"-max_total_time={arguments.seconds}", "-timeout=10", f"-artifact_prefix={corpus}-"]
    atheris.Setup([sys.argv[0], *options, str(corpus)], function)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
