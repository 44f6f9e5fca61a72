"""Two jobs beside one, and a simulation of many more."""

import heapq
import time
from collections import deque
from itertools import product
from statistics import median

from certify.cubes.division import Division
from certify.cubes.journal import open_journal
from certify.engines.common.work import SECOND
from formats import read_formula
from tests.benchmarks.bench import short_name, table
from tests.benchmarks.instances import available, named
from tests.support.commands import lines_of
from tests.support.engines import prove

FILES = "crafted/s2v140c1200-1.cnf", "crafted/s3v70c800-1.cnf"
# The runs whose median is taken. They differ, because the size of a tree depends on when its models
# are found.
JOB_RUNS = 3
WORKERS = 8, 64, 512  # The sizes of the simulated clusters.
# Each pair is the work after which a cube is split, in seconds of the work clock, and how many
# times longer each cube is taken to last in the simulation.
CUTS = (0.05, 1), (0.004, 1000)
NETWORK_SECONDS = 0.01  # assumed for each cube's trip to a worker and back


def jobs(bench):
    lines = []
    for row in available(named(FILES[0], "harder/auction-100-500.wcnf"), bench.folder):
        path, proof = row["local"], bench.certificate
        solves = {1: [], 2: []}
        for _, count in product(range(JOB_RUNS), solves):
            bench.cpus = tuple(range(count))
            solves[count].append(bench.maxcert("solve", path, "-o", proof, "--jobs", count).seconds)
        one, two = map(median, solves.values())
        checks = [("check", path, proof, "--jobs", count) for count in (1, 2)]
        alone, shared = bench.in_turn(checks, runs=5)
        for timing in alone, shared:
            assert lines_of(timing.output, "s") == [f"VERIFIED OPTIMUM {row['optimum']}"]
        solving = one, two, one / two
        checking = alone.seconds, shared.seconds, alone.seconds / shared.seconds
        lines.append([short_name(row), *solving, *checking])
    yield table(("File", "Solve s", "2 jobs", "Speed-up", "Check s", "2 jobs", "Speed-up"), lines)


def simulation(bench):
    columns = {}
    for row in available(named(*FILES), bench.folder):
        start = bench.maxcert("solve", row["local"], "--time-limit", 0).seconds
        for slice_seconds, scale in CUTS:
            seconds, children, handling = _measured_cubes(bench, row, slice_seconds)
            scaled = [each * scale for each in seconds]
            ends = [start + _schedule(scaled, children, count, handling) for count in WORKERS]
            title = f"{short_name(row)}, {'as it is' if scale == 1 else f'{scale:,} times as long'}"
            columns[title] = [f"{(start + sum(scaled)) / end:.1f}" for end in ends]
    yield table(("Workers", *columns), zip(WORKERS, *columns.values(), strict=True))


def _measured_cubes(bench, row, slice_seconds):
    """Each cube's seconds and children, and the coordinator's seconds for one cube."""
    formula, path = read_formula(row["local"]), bench.folder / short_name(row)
    path.unlink(missing_ok=True)
    started = time.process_time()
    slice_work = int(slice_seconds * SECOND)
    prove(formula, "search", divide=Division(resume=path, slices=(slice_work, slice_work)))
    coordinating = time.process_time() - started
    seconds, children, count = {}, {}, 1
    with open_journal(path, formula, None) as journal:
        for fields, _ in journal.records():
            if "cube" in fields:
                seconds[fields["cube"]] = fields["seconds"]
                children[fields["cube"]] = range(count, count + len(fields["holes"]))
                count += len(fields["holes"])
    return [seconds[cube] for cube in range(count)], children, coordinating / count


def _schedule(seconds, children, workers, handling):
    """Returns the simulated time of the search on so many workers.

    A cube can start once its parent's result is handled, and results are handled one at a time.
    """
    now, waiting, running = 0.0, deque([0]), []
    while waiting or running:
        while waiting and len(running) < workers:
            cube = waiting.popleft()
            heapq.heappush(running, (now + seconds[cube] + NETWORK_SECONDS, cube))
        end, cube = heapq.heappop(running)
        now = max(now, end) + handling
        waiting += children[cube]
    return now
