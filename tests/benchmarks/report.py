"""The time and the size of the audit report, beside their targets."""

from tests.benchmarks.bench import short_name, table
from tests.benchmarks.engines import row_of
from tests.support.corpus import INSTANCES

CASES = {"harder/seat_table_7_28_7_6_3_7.wcnf.xz": "cores", "crafted/s3v70c800-1.cnf": "search"}
MOST_TIMES_CHECK = 5  # The target: a report takes at most this many times as long as a check.
MOST_BYTES = 1_000_000  # The target: a report is smaller than this.
RUNS = 3  # Each time is the best of this many runs.


def report(bench):
    lines, page = [], bench.folder / "page.html"
    for file, engine in CASES.items():
        row = row_of(file)
        megabytes = bench.certify(row, "--engine", engine).megabytes
        files = INSTANCES / file, bench.certificate
        commands = [("check", *files), ("explain", *files, "--html", page)]
        check, explain = (timing.seconds for timing in bench.in_turn(commands, RUNS))
        size = page.stat().st_size
        lines.append([short_name(row), megabytes, check, explain, explain / check, size])
        bench.missed_target |= explain > MOST_TIMES_CHECK * check or size >= MOST_BYTES
    head = "File", "Certificate MB", "Check s", "Report s"
    targets = f"÷ check, at most {MOST_TIMES_CHECK}", f"Bytes, under {MOST_BYTES:,}"
    yield table((*head, *targets), lines)
