"""The targets for speed, each beside the figure that the runs of `comparison` give for it."""

from math import inf
from statistics import geometric_mean
from typing import NamedTuple

from tests.benchmarks.bench import table
from tests.benchmarks.results import (
    GROUPS,
    SLOW,
    for_each_group,
    mean_text,
    of_kinds,
    ratios_to,
    share_text,
    solved_by,
)
from tests.benchmarks.runs import EARLIER, OURS

SPIN_GLASS = "t5pm3-7777.spn"
LEAST_CERTIFIED, OF_SO_MANY = 42, 45  # The share of the integer programs to certify.


class Figure(NamedTuple):
    value: float
    text: str


class Targets(NamedTuple):
    table: str
    missed: bool


def targets(results):
    """A figure that misses its target is set in bold."""
    lines, missed = [], False
    for title, most, measure, files in _definitions(results):
        cells = []
        for figure in for_each_group(measure, files):
            is_miss = figure is not None and most is not None and figure.value > most
            cells.append(f"**{figure.text}**" if is_miss else figure and figure.text)
            missed |= is_miss
        goal = f"{LEAST_CERTIFIED} of {OF_SO_MANY}" if measure is _certified else most
        lines.append([title, None if goal is None else str(goal), *cells])
    return Targets(table(("Figure", "Target", *GROUPS), lines), missed)


def _definitions(results):
    """Each target's title, its largest allowed value, how it is measured, and on which files."""
    integer = [x for x in of_kinds(results, "decision", "library") if "HiGHS" in x.row["peers"]]
    seen = [x for x in integer if x.row["seen"] == "yes"]
    uncertified = (OF_SO_MANY - LEAST_CERTIFIED) / OF_SO_MANY
    yield "Integer programs that HiGHS solves: certified", uncertified, _certified, integer
    yield "The same, without the new families", uncertified, _certified, seen
    yield "Integer programs: time ÷ HiGHS's", 1, _mean_ratio("HiGHS"), integer
    yield "The same, without the new families", 1, _mean_ratio("HiGHS"), seen
    yield "Integer programs: time with checking ÷ SCIP's", 0.5, _mean_ratio("SCIP"), integer
    yield "The same, without the new families", 0.5, _mean_ratio("SCIP"), seen
    slow = solved_by(integer, OURS, SLOW)
    title = f"Integer programs that take {SLOW} s or more: check ÷ solve"
    yield title, 0.25, lambda files: _mean([x.check_ratio() for x in files]), slow
    yield "The same, on the worst file", 0.25, _worst(lambda x: x.check_ratio()), slow

    application = solved_by(of_kinds(results, "application"), "UWrMaxSat")
    title = f"Applications that take UWrMaxSat {SLOW} s or more: time ÷ its time"
    yield title, 0.6, _mean_ratio("UWrMaxSat"), solved_by(application, "UWrMaxSat", SLOW)
    title = "Applications that take over 1.5 times UWrMaxSat's time plus 0.3 s"
    yield title, 0, _over_allowed, application
    yield "The worst file's time ÷ that bound", 1, _worst(_share_of_allowed), application

    large = of_kinds(results, "large")
    title = "A million clauses: time ÷ UWrMaxSat's"
    yield title, 1.5, _one(lambda x: x.ratio("UWrMaxSat")), solved_by(large, "UWrMaxSat")
    yield "Ten million clauses ÷ a million: time", 12, _growth("seconds"), large
    yield "Ten million clauses ÷ a million: memory", 12, _growth("megabytes"), large

    start = solved_by(of_kinds(results, "start-up"), "python")
    yield "Three clauses: `solve` ÷ `python -c pass`", 4, _one(lambda x: x.ratio("python")), start
    checking = _one(lambda x: x.median(OURS, "check_seconds") / x.seconds("python"))
    yield "Three clauses: `check` ÷ `python -c pass`", None, checking, start

    glass = [x for x in solved_by(results, "MaxSatz") if x.name == SPIN_GLASS]
    yield f"{SPIN_GLASS}: time ÷ MaxSatz's", 2, _one(lambda x: x.ratio("MaxSatz")), glass
    others = [x for x in solved_by(results, EARLIER) if x.name != SPIN_GLASS]
    title = "Other `dense` and `wcsp` files: time ÷ an earlier maxcert's"
    yield title, 1, _mean_ratio(EARLIER), others
    yield "The same, on the worst file", 1, _worst(lambda x: x.ratio(EARLIER)), others


def _certified(files):
    """The value is the share that is not certified, so that for every target less is better."""
    solved = solved_by(files, OURS)
    if not files:
        return None
    return Figure((len(files) - len(solved)) / len(files), share_text(solved, files))


def _share_of_allowed(result):
    return result.seconds(OURS) / (1.5 * result.seconds("UWrMaxSat") + 0.3)


def _over_allowed(files):
    over = [result for result in files if _share_of_allowed(result) > 1]
    return Figure(len(over), share_text(over, files)) if files else None


def _plain(value):
    return Figure(value, f"{value:.2f}") if value < inf else Figure(inf, "unfinished")


def _mean(ratios):
    return Figure(geometric_mean(ratios), mean_text(ratios)) if ratios else None


def _mean_ratio(peer):
    return lambda files: _mean(ratios_to(peer, files))


def _one(ratio):
    return lambda files: _plain(ratio(files[0])) if files else None


def _worst(ratio):
    def measure(files):
        if not files:
            return None
        worst = max(files, key=ratio)
        value, text = _plain(ratio(worst))
        return Figure(value, f"{text}: {worst.name}")

    return measure


def _growth(column):
    def measure(files):
        sizes = {result.name: result.median(OURS, column) for result in files}
        if len(sizes) < 2:
            return None
        return _plain(sizes["large-1e7"] / sizes["large-1e6"] if sizes["large-1e6"] < inf else inf)

    return measure
