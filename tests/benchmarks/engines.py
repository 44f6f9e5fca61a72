"""Each engine beside the peer that it must keep up with, and `auto` beside the engines."""

from statistics import geometric_mean

from tests.benchmarks.bench import short_name, statistic, table
from tests.support.corpus import INSTANCES, rows, solved_rows

ENGINES = ("eliminate", "search", "cores")


def row_of(name):
    return next(row for row in rows() if name in row["file"])


def eliminate(bench):
    def is_narrow(row):
        named = ("edge/", "regular/", "wcsp/warehouse", "wcsp/oconnell")
        return int(row["width"] or 99) <= 14 or row["file"].startswith(named)

    narrow = [r for r in solved_rows() if is_narrow(r) and "dense-20x5" not in r["file"]]
    times = {
        short_name(r): bench.certify(r, "--engine", "eliminate").solving.seconds for r in narrow
    }
    slowest = sorted(times, key=times.get)[:-3:-1]
    yield (
        f"All {len(narrow)} files of low width are certified. The slowest take"
        f" {' and '.join(f'{times[name]:.2f} s ({name})' for name in slowest)}."
    )
    lines = []
    for name, limit in ("band-2000-8", 5), ("band-20000-8", 20):
        ours = bench.certify(row_of(name), "--engine", "eliminate", runs=5)
        peer = bench.peer("toulbar2", row_of(name), "-p=-12", "-O=-3", runs=5, limit=limit)
        figures = *ours.solving[:2], *ours.checking[:2], ours.megabytes
        lines.append([name, peer and peer.seconds, *figures])
    lines.append(["Ratio", *(b and b / a for a, b in zip(lines[0][1:], lines[1][1:], strict=True))])
    head = "File", "toulbar2 s", "Solve s", "Solve MB", "Check s", "Check MB", "Certificate MB"
    yield table(head, lines)


def search(bench):
    lines = []
    others = [row_of("dense-20x5"), row_of("wcsp/example")]
    chosen = [row for row in rows() if row["maxsatz_seconds"]]
    for row in chosen + others:
        ours = bench.certify(row, "--engine", "search")
        peer = bench.peer("MaxSatz", row, runs=2) if row in chosen else None
        if peer and peer.seconds > 1:
            path = INSTANCES / row["file"]
            solve = "solve", path, "--engine", "search"
            commands = solve, (*solve, "-o", bench.certificate), ("check", path, bench.certificate)
            timings = bench.in_turn(commands, runs=2 if peer.seconds > 10 else 5)
            bare, solving, checking = (timing.seconds for timing in timings)
            times = peer.seconds, solving, solving / peer.seconds, solving / bare
            checks = checking, checking / solving, ours.checking.megabytes, ours.megabytes
            lines.append([short_name(row), statistic(ours.solving, "nodes"), *times, *checks])
    yield f"All {len(chosen + others)} files are certified. These take MaxSatz over 1 s:"
    means = [geometric_mean(column) for column in list(zip(*lines, strict=True))[2:]]
    head = "File", "Nodes", "MaxSatz s", "Solve s", "÷ MaxSatz", "÷ no certificate"
    head += "Check s", "÷ solve", "Check MB", "Certificate MB"
    yield table(head, [*lines, ["Geometric mean", "", *means]])


def cores(bench):
    totals, count = [0.0, 0.0, 0.0], 0
    for row in solved_rows():
        if row["file"].startswith("application/") and (peer := bench.peer("RC2", row, limit=60)):
            ours = bench.certify(row)
            times = peer.seconds, ours.solving.seconds, ours.checking.seconds
            totals, count = [sum(pair) for pair in zip(totals, times, strict=True)], count + 1
    peer, solving, checking = totals
    yield table(
        ("Files", "RC2 s", "Solve s", "÷ RC2", "Check s", "÷ solve"),
        [[count, peer, solving, solving / peer, checking, checking / solving]],
    )
    yield "With `--time-limit 20`, on the files with no known optimum:"
    lines = []
    for row in rows():
        if row["optimum"] == "unknown":
            ours = bench.certify(row, limit=20)
            lines.append(
                [short_name(row), ours.verdict, ours.solving.seconds, ours.checking.seconds]
            )
    yield table(("File", "Verdict", "Solve s", "Check s"), lines)


def auto(bench):
    """An engine is stopped as soon as it cannot be the best any more."""
    lines = []
    for row in solved_rows():
        ours = bench.certify(row).solving.seconds
        best, name = ours, "auto"
        for engine in ENGINES:
            words = "solve", INSTANCES / row["file"], "-o", bench.certificate, "--engine", engine
            timing = bench.maxcert(*words, limit=best)
            if timing and ("s OPTIMUM" in timing.output or "s UNSAT" in timing.output):
                best, name = timing.seconds, engine
        lines.append([short_name(row), ours, name, best, ours / (1.5 * best + 1)])
    yield (
        f"With no options all {len(lines)} files with a known optimum are certified, the slowest"
        f" in {max(line[1] for line in lines):.2f} s. These come closest to 1.5 times the best"
        " engine's time plus 1 s:"
    )
    lines.sort(key=lambda line: -line[-1])
    yield table(("File", "auto s", "Fastest", "Its s", "Share of that allowance"), lines[:4])
