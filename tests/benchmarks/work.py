"""How near each engine's work clock comes to real time."""

import os
import time
from contextlib import suppress
from importlib import import_module
from statistics import quantiles

from certify.cubes.division import Division
from certify.engines.common.run import EngineError, Run, Stopped
from certify.engines.common.sink import MemorySink
from certify.engines.common.suitability import Shape
from certify.engines.common.work import SECOND
from certify.engines.common.writer import StepWriter
from certify.portfolio.entrants import ENGINES
from certify.portfolio.reporter import Dismissed
from formats import read_formula
from tests.benchmarks.bench import table
from tests.benchmarks.instances import MAXSAT_KINDS, available, listed

SECONDS = 0.7  # for each engine on each file
SHORTEST_SECONDS = 0.05  # a shorter run says more about loading than about the clock
EVERY = 2  # one file in so many of the tuning half is used


def work(bench):
    os.sched_setaffinity(0, bench.cpus)
    ratios = {name: [] for name in ENGINES}
    for name in ENGINES:
        import_module(f"certify.engines.{name}.driver")
    rows = [row for row in listed(*MAXSAT_KINDS) if row["half"] == "tuning"]
    for row in available(rows[::EVERY], bench.folder):
        formula = read_formula(row["local"])
        for name, found in ratios.items():
            found += filter(None, [_seconds_for_a_second_of_work(name, formula)])
    ratios = {name: each for name, each in ratios.items() if len(each) > 1}
    deciles = {name: quantiles(each, n=10, method="inclusive") for name, each in ratios.items()}
    lines = [[name, len(ratios[name]), *each[::4]] for name, each in deciles.items()]
    yield table(("Engine", "Files", "Lowest tenth", "Median", "Highest tenth"), lines)


def _seconds_for_a_second_of_work(name, formula):
    def leave_in_time():
        if time.process_time() > started + SECONDS:
            raise Dismissed

    engine = import_module(f"certify.engines.{name}")
    if engine.suitability(Shape(formula, lambda: False)) is None:
        return None
    run, started = Run(formula, StepWriter(MemorySink()), leave_in_time), time.process_time()
    with suppress(Dismissed, Stopped, EngineError):
        engine.prove(run, **({"divide": Division()} if engine.TRAITS.needs_cubes else {}))
    seconds = time.process_time() - started
    return seconds * SECOND / run.work if seconds > SHORTEST_SECONDS and run.work else None
