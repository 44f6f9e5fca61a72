"""Times whole processes: ours, with their certificates checked, and the peers'."""

import lzma
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from formats import read_formula
from formats.values.weight import HARD
from tests.support.commands import ENVIRONMENT, MAXCERT, lines_of
from tests.support.corpus import INSTANCES

PROVED = r"^o (\d+)(?=(?s:.*)^s OPTIMUM FOUND)"
UNSATISFIABLE = r"^(s UNSATISFIABLE|No solution in)"  # The second is toulbar2's wording.
INFINITE = Decimal("inf")  # the optimum of an unsatisfiable formula
# Each peer's command, with its options, and the pattern of its optimum.
PEERS = {
    "UWrMaxSat": (["uwrmaxsat", "-v0", "-no-bin", "-no-sat", "-m", "-nm"], PROVED),
    "WMaxCDCL": (["wmaxcdcl"], PROVED),
    "HiGHS": ([sys.executable, Path(__file__).with_name("highs.py")], PROVED),
    "toulbar2": (["toulbar2"], r"^Optimum: (\d+)"),
    "MaxSatz": (["maxsatz"], r"^c Optimal Solution = (\d+)"),
}


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    output: str


class Answer(NamedTuple):
    seconds: float
    optimum: Decimal | int | None  # None if the peer ended without an answer, as in a crash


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

    def time(self, words, limit=600, runs=1):
        """Returns the fastest of `runs` runs, or None if one takes over `limit` seconds."""
        timings = []
        while len(timings) < runs and None not in timings:
            timings.append(self._run(words, limit))
        return None if None in timings else min(timings)

    def maxcert(self, *words, **options):
        return self.time([*MAXCERT, *words], **options)

    def in_turn(self, commands, runs):
        """The fastest run of each command. Taking turns spreads the machine's noise evenly."""
        rounds = [[self.maxcert(*words) for words in commands] for _ in range(runs)]
        return [min(timings) for timings in zip(*rounds, strict=True)]

    def certify(self, row, *options, runs=1, limit=None):
        """Solves and checks. A certificate that is refused, or a wrong optimum, ends the run."""
        path = INSTANCES / row["file"]
        limited = [] if limit is None else ["--time-limit", limit]
        solving = self.maxcert("solve", path, "-o", self.certificate, *options, *limited, runs=runs)
        checking = self.maxcert("check", path, self.certificate, runs=runs)
        (verdict,) = lines_of(checking.output, "s")
        known = row["optimum"].replace("UNSAT", "UNSATISFIABLE")
        stopped = limit is not None and verdict.startswith("VERIFIED BOUNDS")
        if "NOT" in verdict or not (stopped or known in ("unknown", verdict.split()[-1])):
            sys.exit(f"{row['file']}: expected {known}\n{checking.output}")
        return Certified(solving, checking, self.certificate.stat().st_size / 1e6, verdict)

    def peer(self, name, row, limit):
        """None if the peer runs out of time. An answer that is not the known one ends the run."""
        (command, *options), pattern = PEERS[name]
        if not shutil.which(command):
            sys.exit(f"this suite needs {command} on the PATH")
        formula = read_formula(INSTANCES / row["file"])
        words = [command, *options, self._plain_copy(formula, row), *["-l"] * (name == "MaxSatz")]
        timing = self.time(words, limit)
        if timing is None:
            return None
        if found := re.findall(pattern, timing.output, re.M):
            optimum = formula.cost(int(found[-1]))
        elif re.search(UNSATISFIABLE, timing.output, re.M):
            optimum = INFINITE
        else:
            print(f"{row['file']}: {name} gave no answer\n{timing.output}", file=sys.stderr)
            return Answer(timing.seconds, None)
        known = row["optimum"]
        if known != "unknown" and optimum != (INFINITE if known == "UNSAT" else Decimal(known)):
            sys.exit(f"{row['file']}: {name} answers {optimum}, but {known} is known")
        return Answer(timing.seconds, optimum)

    def _plain_copy(self, formula, row):
        """Writes the formula uncompressed, with whole weights and a correct header, for a peer."""
        if is_wcsp(row):
            stored = (INSTANCES / row["file"]).read_bytes()
            path = self.folder / "plain.wcsp"
            path.write_bytes(lzma.decompress(stored) if row["file"].endswith(".xz") else stored)
            return path
        top = 1 + sum(weight for weight in formula.weights if weight is not HARD)
        words, starts = list(map(str, formula.signed)), formula.starts
        lines = [
            f"{top if weight is HARD else weight} {' '.join(words[starts[i] : starts[i + 1]])} 0"
            for i, weight in enumerate(formula.weights)
            if weight != 0
        ]
        path = self.folder / "plain.wcnf"
        path.write_text("\n".join([f"p wcnf {formula.variables} {len(lines)} {top}", *lines, ""]))
        return path

    def _run(self, words, limit):
        # A child's peak memory starts from its parent's, so GNU time, which is small, is made the
        # parent.
        memory = self.folder / "memory"
        pinned = "taskset", "--cpu-list", ",".join(map(str, self.cpus))
        started = time.perf_counter()
        process = subprocess.Popen(
            [*pinned, "time", "--quiet", "--format=%M", f"--output={memory}", *map(str, words)],
            cwd=self.folder,
            env=ENVIRONMENT,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        timer = threading.Timer(limit, _kill, [process])
        timer.start()
        output = process.communicate()[0].decode(errors="replace")
        seconds = time.perf_counter() - started
        timer.cancel()
        if process.returncode == -signal.SIGKILL:
            return None
        return Timing(seconds, int(memory.read_text()) / 1024, output)


def _kill(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


def is_wcsp(row):
    return row["file"].removesuffix(".xz").endswith(".wcsp")


def best_known(row):
    """The optimum, or the best cost of the MaxSAT Evaluations, or None.

    The list's other best costs come from our own runs, so they say nothing of a model's quality.
    """
    is_fair = row["optimum"] != "unknown" or "Evaluation" in row["confirmed_by"]
    return row["best_cost"] if is_fair else None


def short_name(row):
    name = re.sub(r"(\.(xz|gz|w?cnf|rcnf|wcsp|lp|mps|opb))+$", "", row["file"].split("/")[-1])
    name = name.removeprefix("normalized-") if row["file"].startswith("integer/") else name
    folder = "wcsp/" if row["file"].startswith("wcsp/") else ""
    return folder + (name if len(name) <= 32 else f"{name[:30]}…")


def table(head, rows):
    def line(cells):
        texts = ["–" if c is None else f"{c:,.2f}" if isinstance(c, float) else c for c in cells]  # noqa: RUF001
        return f"| {' | '.join(f'{t:,}' if isinstance(t, int) else t for t in texts)} |"

    return "\n".join([line(head), "|---|" + "---:|" * (len(head) - 1), *map(line, rows)])


def statistic(timing, name):
    return int(re.search(rf"{name}: (\d+)", timing.output)[1])
