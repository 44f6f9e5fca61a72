"""The papers' variants of `search`, on the papers' families."""

import random
from itertools import combinations

from certify.engines.search.inference import INFERENCES
from formats import Formula, write_formula
from tests.benchmarks.bench import statistic, table
from tests.support.commands import lines_of
from tests.support.generate import max_k_sat

LIMIT = 10  # Seconds for each run.


def edges(vertices, count):
    return random.Random(1).sample(list(combinations(range(1, vertices + 1), 2)), count)


def max_cut(vertices, count):
    return Formula.from_clauses(
        soft=[(1, [sign * a, sign * b]) for a, b in edges(vertices, count) for sign in (1, -1)]
    )


def colouring(vertices, count):
    colours = {vertex: range(3 * vertex - 2, 3 * vertex + 1) for vertex in range(1, vertices + 1)}
    clauses = [list(own) for own in colours.values()]
    clauses += [[-a, -b] for own in colours.values() for a, b in combinations(own, 2)]
    for one, other in edges(vertices, count):
        clauses += [[-a, -b] for a, b in zip(colours[one], colours[other], strict=True)]
    return Formula.from_clauses(soft=[(1, clause) for clause in clauses])


def inference(bench):
    small = {
        "Max-2SAT 30/300": max_k_sat(1, 2, 30, 300),
        "Max-3SAT 28/280": max_k_sat(1, 3, 28, 280),
        "Max-Cut 24/120": max_cut(24, 120),
        "3-colouring 10/36": colouring(10, 36),
    }
    large = {
        "Max-2SAT 60/700": max_k_sat(1, 2, 60, 700),
        "Max-3SAT 50/500": max_k_sat(1, 3, 50, 500),
        "Max-Cut 40/300": max_cut(40, 300),
        "3-colouring 24/190": colouring(24, 190),
    }
    yield _variants(bench, small, list(INFERENCES))
    yield _variants(bench, large, [name for name in INFERENCES if INFERENCES[name].cores])


def _variants(bench, formulas, names):
    path, lines = bench.folder / "formula.wcnf", {name: [f"`{name}`"] for name in names}
    for formula in formulas.values():
        write_formula(formula, path)
        for name in names:
            options = "--inference", name, "--time-limit", LIMIT, "-o", bench.certificate
            timing = bench.maxcert("solve", path, *options)
            (verdict,) = lines_of(bench.maxcert("check", path, bench.certificate).output, "s")
            assert verdict.startswith("VERIFIED"), verdict
            cell = f"{statistic(timing, 'nodes'):,} / {timing.seconds:.2f}"
            lines[name].append(cell if "OPTIMUM" in verdict else f"over {LIMIT} s")
    return table(("Nodes / s", *formulas), lines.values())
