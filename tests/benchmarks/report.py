"""The time and the size of the audit report, beside their targets."""

from tests.benchmarks.bench import short_name, table
from tests.benchmarks.instances import available, named

CASES = {"harder/seat_table_7_28_7_6_3_7.wcnf": "cores", "crafted/s3v70c800-1.cnf": "search"}
DECISIONS = "pb-mokotow", "kidney128-count", "review3", "nurse2"
CASES |= {f"integer/{name}.lp": "auto" for name in DECISIONS}
# The target: a report takes at most so many times as long as a check, and these seconds more.
MOST_TIMES_CHECK, SPARE_SECONDS = 5, 1
MOST_BYTES = 1_000_000  # The target: a report is smaller than this.
RUNS = 3  # Each time is the best of this many runs.


def report(bench):
    lines, page = [], bench.folder / "page.html"
    for row in available(named(*CASES), bench.folder):
        megabytes = bench.certify(row, "--engine", CASES[row["file"]]).megabytes
        files = row["local"], bench.certificate
        commands = [("check", *files), ("explain", *files, "--html", page)]
        check, explain = (timing.seconds for timing in bench.in_turn(commands, RUNS))
        size = page.stat().st_size
        lines.append(
            [
                short_name(row),
                megabytes,
                check,
                explain,
                MOST_TIMES_CHECK * check + SPARE_SECONDS,
                size,
            ]
        )
        bench.missed_target |= explain > MOST_TIMES_CHECK * check + SPARE_SECONDS
        bench.missed_target |= size >= MOST_BYTES
    head = "File", "Certificate MB", "Check s", "Report s"
    targets = "Allowed s", f"Bytes, under {MOST_BYTES:,}"
    yield table((*head, *targets), lines)
