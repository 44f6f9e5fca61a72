"""Three suites: models under a time limit, `auto` against single engines, and scaling."""

from statistics import geometric_mean

from formats import Formula, read_formula, write_formula
from tests.benchmarks.bench import best_known, short_name, table
from tests.benchmarks.instances import MAXSAT_KINDS, available, listed, named

ENGINES = ("eliminate", "search", "cores", "linear")
ANYTIME_FILES = (
    "harder/ItalyInstance1.xml.wcnf",
    "application/BrazilInstance1.xml.wcnf",
    "harder/scpcyc10_maxsat.wcnf",
    "harder/scen06.wcsp",
    "harder/s620-p30-tgs10-mt8-tabs6-4-6.wcnf",
    "harder/mm-2dlx_cc_mc_ex_bp_f2_bug049.wcnf",
)
ANYTIME_SEEDS = 5
# Seconds within which some engine must certify a file for the suite `auto` to count it.
AUTO_LIMIT = 5


def anytime(bench):
    def measure(bench, row):
        runs = [bench.certify(row, "--seed", seed, limit=60) for seed in range(ANYTIME_SEEDS)]
        lowers, costs = zip(*(run.bounds for run in runs), strict=True)
        proved = sum(run.solved for run in runs)
        return [short_name(row), ", ".join(lowers), ", ".join(costs), best_known(row), proved]

    lines = bench.map(measure, available(named(*ANYTIME_FILES), bench.folder))
    yield table(("File", "Lower bounds", "Models", "Best known", "Optimum proved"), lines)


def auto(bench):
    """An engine is stopped as soon as it cannot be the best any more."""

    def measure(bench, row):
        ours = bench.certify(row, limit=AUTO_LIMIT)
        best, (likeliest,) = None, ours.solving.output.split("engine: ")[1].split(";")[:1]
        for engine in sorted(ENGINES, key=lambda each: each != likeliest):
            words = "solve", row["local"], "-o", bench.certificate, "--engine", engine
            timing = bench.maxcert(*words, limit=best or min(ours.solving.seconds, AUTO_LIMIT))
            if timing and "s OPTIMUM" in timing.output:
                best = timing.seconds
        if best and not ours.solved:
            ours = bench.certify(row, limit=4 * best + 2)
        seconds = ours.solving.seconds
        print(short_name(row), seconds, best, flush=True)
        return short_name(row), seconds, best or seconds

    known = [row for row in listed(*MAXSAT_KINDS) if row["optimum"] != "unknown"]
    known = available(known, bench.folder)
    lines = [line for line in bench.map(measure, known) if line[2] < AUTO_LIMIT]
    name, seconds, best = max(lines, key=lambda line: line[1] / (4 * line[2] + 1))
    yield (
        f"On the {len(lines)} files that some engine certifies in {AUTO_LIMIT} s, `auto` takes"
        f" {geometric_mean(line[1] / line[2] for line in lines):.2f} times the best single"
        f" engine. It trails most on {name}: {seconds:.2f} s against {best:.2f} s."
    )


def growth(bench):
    def figures(paths):
        proofs = {path: bench.folder / f"{path.name}.mcert" for path in paths}
        timings = bench.in_turn([("solve", path, "-o", proofs[path]) for path in paths], runs=5)
        for path in paths:
            checking = bench.maxcert("check", path, proofs[path])
            assert "s VERIFIED OPTIMUM" in checking.output, checking.output
        return [(timing.seconds, timing.megabytes) for timing in timings]

    lines, pairs = [], {}
    bands = available(named(*(f"generated/band-{n}-8.wcnf" for n in (2000, 20000))), bench.folder)
    if len(bands) == 2:
        pairs[short_name(bands[0])] = [row["local"] for row in bands]
    copied = named("harder/C170_FR_SZ_96.p.wcnf", "harder/course_40_50_3_6.wcnf")
    for row in available(copied, bench.folder):
        name, formula = short_name(row), read_formula(row["local"])
        pairs[name] = [bench.folder / f"{name}-{count}.wcnf" for count in (1, 10)]
        for path, count in zip(pairs[name], (1, 10), strict=True):
            write_formula(_copies(formula, count), path)
    for name, paths in pairs.items():
        (seconds, megabytes), tenfold = figures(paths)
        lines.append([name, seconds, megabytes, tenfold[0] / seconds, tenfold[1] / megabytes])
    yield table(("File", "Solve s", "MB", "Tenfold: time ÷", "Memory ÷"), lines)


def _copies(formula, count):
    hard, soft = [], []
    for offset in range(0, count * formula.variables, formula.variables):
        for clause in formula:
            moved = [each._replace(variable=each.variable + offset) for each in clause.literals]
            hard += [moved] if clause.weight is None else []
            soft += [] if clause.weight is None else [(clause.weight, moved)]
    return Formula.from_clauses(hard=hard, soft=soft)
