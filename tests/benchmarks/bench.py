"""Times whole processes, and sets figures out as tables."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import NamedTuple

from tests.support.commands import ENVIRONMENT, lines_of

# Without PYTHONPATH, each command imports the maxcert of its own environment.
VARIABLES = {name: value for name, value in ENVIRONMENT.items() if name != "PYTHONPATH"}
GRACE = 60  # Seconds that an interrupted process has to write its certificate.


class Timing(NamedTuple):
    seconds: float
    megabytes: float | None
    output: str


class Certified(NamedTuple):
    solving: Timing
    checking: Timing
    megabytes: float
    verdict: str

    @property
    def solved(self):
        return not self.verdict.startswith("VERIFIED BOUNDS")

    @property
    def bounds(self):
        """The lower and the upper bound, as text."""
        costs = self.verdict.split()[2:] or ["inf"]
        return costs[0], costs[-1]


class Bench:
    """Runs and times processes in one scratch folder, each pinned to the CPUs in `cpus`."""

    def __init__(self, folder, arguments, cpus=(0,)):
        self.cpus = cpus
        self.folder = folder
        self.arguments = arguments
        self.certificate = folder / "proof.mcert"
        self.command = arguments.environment / "bin/maxcert"
        self.python = arguments.environment / "bin/python"
        self.measures_memory = True
        self.missed_target = False

    def map(self, measure, items):
        """Calls `measure(bench, item)` for each item, with one bench on each of `--cpus` CPUs."""
        benches = SimpleQueue()
        for cpu in range(self.arguments.cpus):
            (self.folder / str(cpu)).mkdir(exist_ok=True)
            benches.put(Bench(self.folder / str(cpu), self.arguments, (cpu,)))

        def on_a_free_cpu(item):
            bench = benches.get()
            try:
                return measure(bench, item)
            finally:
                benches.put(bench)

        with ThreadPoolExecutor(self.arguments.cpus) as pool:
            return list(pool.map(on_a_free_cpu, items))

    def time(self, words, limit=600, runs=1, interrupt=False):
        """Returns the fastest of `runs` runs, or None if one is killed after `limit` seconds.

        With `interrupt`, a run gets Ctrl-C at its limit, and is killed only if it does not end.
        """
        timings = []
        while len(timings) < runs and None not in timings:
            timings.append(self._run(words, limit, interrupt))
        return None if None in timings else min(timings, key=lambda timing: timing.seconds)

    def maxcert(self, *words, **options):
        return self.time([self.command, *words], **options)

    def in_turn(self, commands, runs):
        """The fastest run of each command. Taking turns spreads the machine's noise evenly."""
        rounds = [[self.maxcert(*words) for words in commands] for _ in range(runs)]
        return [min(timings) for timings in zip(*rounds, strict=True)]

    def certify(self, row, *options, runs=1, limit=None):
        """Solves and checks. A certificate that is refused, or a wrong optimum, ends the run."""
        path = row["local"]
        limited = [] if limit is None else ["--time-limit", limit]
        solving = self.maxcert("solve", path, "-o", self.certificate, *options, *limited, runs=runs)
        checking = self.maxcert("check", path, self.certificate, runs=runs)
        (verdict,) = lines_of(checking.output, "s")
        known = row["optimum"]
        stopped = limit is not None and verdict.startswith("VERIFIED BOUNDS")
        if "NOT" in verdict or not (stopped or known in ("unknown", verdict.split()[-1])):
            sys.exit(f"{row['file']}: expected {known}\n{checking.output}")
        return Certified(solving, checking, self.certificate.stat().st_size / 1e6, verdict)

    def _run(self, words, limit, interrupt):
        # This pins the calling thread alone, and the process inherits its CPUs.
        unpinned = os.sched_getaffinity(0)
        os.sched_setaffinity(0, self.cpus)
        # A child's peak memory starts from its parent's, so GNU time, which is small, is made the
        # parent.
        memory = self.folder / "memory"
        if self.measures_memory:
            words = "time", "--quiet", "--format=%M", f"--output={memory}", *words
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, words)),
            cwd=self.folder,
            env=VARIABLES,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        ends = {signal.SIGINT: limit} if interrupt else {}
        ends[signal.SIGKILL] = limit + GRACE * interrupt
        timers = [threading.Timer(ends[number], _send, [process, number]) for number in ends]
        for timer in timers:
            timer.start()
        output = process.communicate()[0].decode(errors="replace")
        seconds = time.perf_counter() - started
        for timer in timers:
            timer.cancel()
        os.sched_setaffinity(0, unpinned)
        if process.returncode == -signal.SIGKILL:
            return None
        megabytes = int(memory.read_text()) / 1024 if self.measures_memory else None
        return Timing(seconds, megabytes, output)


def _send(process, number):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, number)


def best_known(row):
    """The optimum, or the best cost of the MaxSAT Evaluations, or None."""
    return row["optimum"] if row["optimum"] != "unknown" else row["best_known"] or None


def short_name(row):
    name = re.sub(r"(\.(w?cnf|wcsp|lp|mps|opb))+$", "", row["file"].split("/")[-1])
    name = name.removeprefix("normalized-") if row["file"].startswith("integer/") else name
    return name if len(name) <= 32 else f"{name[:30]}…"


def table(head, rows):
    def line(cells):
        texts = ["–" if c is None else f"{c:,.2f}" if isinstance(c, float) else c for c in cells]  # noqa: RUF001
        return f"| {' | '.join(f'{t:,}' if isinstance(t, int) else t for t in texts)} |"

    return "\n".join([line(head), "|---|" + "---:|" * (len(head) - 1), *map(line, rows)])


def put_between_markers(page, name, text):
    """Replaces what a page has between `<!-- name -->` and `<!-- /name -->`, if it has them."""
    parts = re.split(f"<!-- /?{name} -->", page.read_text(encoding="utf-8"))
    if len(parts) == 3:
        marked = f"<!-- {name} -->\n{text}\n<!-- /{name} -->"
        page.write_text(parts[0] + marked + parts[2], encoding="utf-8")


def statistic(timing, name):
    return int(re.search(rf"{name}: (\d+)", timing.output)[1])
