"""The tables and the picture that summarise the suite `comparison`."""

from functools import partial
from math import inf

from tests.benchmarks.bench import table
from tests.benchmarks.instances import HALVES, INTEGER_KINDS, MAXSAT_KINDS
from tests.benchmarks.peers import PEERS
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
from tests.benchmarks.runs import OURS
from tests.benchmarks.targets import targets

KINDS = *MAXSAT_KINDS, *INTEGER_KINDS
LOSSES_LISTED = 6  # for each half
# The README's rows: a kind's title there, and its peers, of which the first that was run is shown.
HEADLINE = {
    "application": ("MaxSAT applications", "UWrMaxSat"),
    "dense": ("Max-Cut, spin glasses", "MaxSatz"),
    "wcsp": ("WCSP", "toulbar2", "pytoulbar2"),
    "decision": ("Budgets, kidney exchanges, rosters", "HiGHS"),
    "library": ("MIPLIB and pseudo-Boolean files", "HiGHS"),
    "generated": ("Textbook integer programs", "HiGHS"),
}


def summary(results):
    """The paragraphs of the section Results in docs/benchmarks.md."""
    for result in results:
        if fault := result.fault():
            yield f"**On {result.row['file']}, {fault}.**"
    yield "![Files solved against time](cactus.png)"
    yield "The targets. A figure in bold misses its target, and a dash was not measured."
    yield targets(results).table
    yield "Files certified, of all that were run:"
    yield _for_each_kind(_certified, results)
    yield "Files certified, of those that the peer solves:"
    yield _for_each_peer(_certified_of_solved, results)
    yield "maxcert's time divided by the peer's, and the files on which maxcert is slower:"
    yield _for_each_peer(_ratio_and_slower, results)
    yield f"The same ratio, on the files that take the peer {SLOW} s or more:"
    yield _for_each_peer(_slow_ratio, results)
    yield f"The time to check divided by the time to solve, where solving takes {SLOW} s or more:"
    yield _for_each_kind(_check_ratio, results)
    yield "The largest losses in each half, in seconds:"
    yield _losses(results)


def headline(results):
    """The README's table."""
    body = []
    for kind, (title, *peers) in HEADLINE.items():
        files = of_kinds(results, kind)
        for peer in [name for name in peers if solved_by(files, name)][:1]:
            _, tuning, held_out, _, new = for_each_group(partial(_ratio, peer), files)
            certified, slow = _certified_of_solved(peer, files), _slow_ratio(peer, files)
            body.append([title, peer, certified, tuning, held_out, new, slow])
    head = "Files", "Peer", "Certified, of those it solves", "Tuning half", "Held-out half"
    return table((*head, "New held-out families", f"Where it takes {SLOW} s or more"), body)


def _certified(files):
    return share_text(solved_by(files, OURS), files)


def _certified_of_solved(peer, files):
    return _certified(solved_by(files, peer))


def _ratio(peer, files):
    return mean_text(ratios_to(peer, files))


def _ratio_and_slower(peer, files):
    slower = sum(ratio > 1 for ratio in ratios_to(peer, files))
    return _ratio(peer, files) and f"{_ratio(peer, files)}, slower on {slower}"


def _slow_ratio(peer, files):
    return _ratio(peer, solved_by(files, peer, SLOW))


def _check_ratio(files):
    return mean_text([result.check_ratio() for result in solved_by(files, OURS, SLOW)])


def _for_each_kind(figure, results):
    body = [[kind, *for_each_group(figure, of_kinds(results, kind))] for kind in KINDS]
    return table(("Kind", *GROUPS), [line for line in body if line[1]])


def _for_each_peer(figure, results):
    body = [
        [kind, peer, *for_each_group(partial(figure, peer), of_kinds(results, kind))]
        for kind in KINDS
        for peer in PEERS
    ]
    return table(("Kind", "Peer", *GROUPS), [line for line in body if line[2]])


def _losses(results):
    losses = []
    for result in results:
        peer = min(PEERS, key=result.seconds)
        ours, theirs = result.seconds(OURS), result.seconds(peer)
        if ours > theirs:
            losses.append((ours - theirs, result, ours, peer, theirs))
    losses.sort(key=lambda loss: -loss[0])
    body = []
    for half in HALVES:
        own = [loss for loss in losses if loss[1].row["half"] == half]
        for _, result, ours, peer, theirs in own[:LOSSES_LISTED]:
            group = half + (", new" if result.row["seen"] == "no" else "")
            body.append([result.name, group, "unfinished" if ours == inf else ours, peer, theirs])
    return table(("File", "Half", "maxcert", "Fastest peer", "Its time"), body)


def draw(results, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 5.5), layout="constrained")
    for place, kind in enumerate(KINDS, 1):
        axes, files = figure.add_subplot(2, 4, place), of_kinds(results, kind)
        if not files:
            continue
        # Only the shortest limit holds for every solver on every file.
        limit = min(run.limit for result in files for run in result.runs)
        for index, solver in enumerate([OURS, *PEERS]):
            times = sorted(time for result in files if (time := result.seconds(solver)) <= limit)
            if times:
                steps = [0.001, *times, limit], [*range(len(times) + 1), len(times)]
                colour = f"C{index - 1}" if index else "black"
                axes.step(*steps, where="post", label=solver, color=colour)
        axes.set(xscale="log", xlim=(0.01, limit), ylim=(0, len(files)), title=kind)
        axes.yaxis.get_major_locator().set_params(integer=True)
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left", fontsize="small")
    figure.supxlabel("Seconds to solve, as a whole process on one CPU")
    figure.supylabel("Files solved")
    figure.savefig(path, dpi=90)
