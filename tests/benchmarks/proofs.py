"""Extracting refutations, and reading a very large formula."""

import random
import shutil
import sys

from tests.benchmarks.bench import table
from tests.benchmarks.engines import ENGINES
from tests.support.commands import lines_of
from tests.support.corpus import INSTANCES, solved_rows

LARGEST_CERTIFICATE = 2e6  # The suite `refute` skips certificates of more bytes than this.
READERS = {
    "maxcert": "import formats, sys; formats.read_formula(sys.argv[1])",
    "PySAT": "import pysat.formula, sys; pysat.formula.WCNF(from_file=sys.argv[1])",
}


def refute(bench):
    if not shutil.which("lrat-trim"):
        sys.exit("this suite needs lrat-trim on the PATH")
    chosen = [
        row
        for row in solved_rows()
        if row["optimum"] != "0" and (INSTANCES / row["file"]).stat().st_size < 20_000
    ]
    lines = []
    for engine in ENGINES:
        ratios = [ratio for row in chosen if (ratio := _extraction_ratio(bench, row, engine))]
        lines.append([f"`{engine}`", len(ratios), sorted(ratios)[len(ratios) // 2], max(ratios)])
    head = "Engine", "Accepted by lrat-trim", "Median ÷ `check --reference`", "Worst"
    yield table(head, lines)


def _extraction_ratio(bench, row, engine):
    """The time of `refute` over that of the reference check. None without a quick, small proof."""
    path, proof = INSTANCES / row["file"], bench.certificate
    solving = bench.maxcert("solve", path, "-o", proof, "--engine", engine, limit=0.5)
    finished = solving and set(lines_of(solving.output, "s")) & {"OPTIMUM FOUND", "UNSATISFIABLE"}
    if not finished or proof.stat().st_size > LARGEST_CERTIFICATE:
        return None
    checking = bench.maxcert("check", path, proof, "--reference")
    refuting = bench.maxcert("refute", path, proof, "-o", "proof.lrat", "--cnf", "plain.cnf")
    assert "refuted in" in refuting.output, refuting.output
    trimmed = bench.time(["lrat-trim", "plain.cnf", "proof.lrat"])
    assert "s VERIFIED" in trimmed.output, f"{row['file']}: {trimmed.output}"
    return refuting.seconds / checking.seconds


def reading(bench):
    path, lines, rng = bench.folder / "large.wcnf", [], random.Random(1)
    for clauses in 500_000, 5_000_000:
        literals = [str(x) for x in range(-clauses // 5, clauses // 5 + 1) if x]
        with open(path, "w") as file:
            for _ in range(clauses):
                weight = "h" if rng.random() < 0.8 else rng.randint(1, 1000)
                file.write(f"{weight} {' '.join(rng.choices(literals, k=3))} 0\n")
        timings = [bench.time([sys.executable, "-c", c, path], runs=3) for c in READERS.values()]
        lines.append([f"{clauses:,}", *(figure for timing in timings for figure in timing[:2])])
    lines.append(["Ratio", *(b / a for a, b in zip(lines[0][1:], lines[1][1:], strict=True))])
    yield table(("Clauses", "maxcert s", "MB", "PySAT s", "MB"), lines)
