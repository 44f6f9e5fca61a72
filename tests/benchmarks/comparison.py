"""Every instance, with no options, beside RC2, toulbar2 and MaxSatz."""

from tests.benchmarks.bench import short_name, table
from tests.support.commands import ROOT
from tests.support.corpus import rows

LIMIT = 5
FOLDERS = ("application/", "crafted/", "generated/", "wcsp/")
PEERS = ("RC2", "toulbar2", "MaxSatz")
OURS, CHECKED = "maxcert, with a certificate", "maxcert, solved and checked"


def comparison(bench):
    times = {name: [] for name in (OURS, CHECKED, *PEERS)}
    lines, losses = [], []
    for row in rows():
        if not row["file"].startswith(FOLDERS):
            continue
        ours = bench.certify(row, limit=LIMIT)
        solving = ours.solving.seconds if ours.solved else None
        takers = ("toulbar2",) if row["file"].startswith("wcsp/") else PEERS
        timings = {name: bench.peer(name, row, limit=LIMIT) for name in takers}
        peers = {name: timing.seconds for name, timing in timings.items() if timing}
        both = solving and solving + ours.checking.seconds
        for name, seconds in ({OURS: solving, CHECKED: both} | peers).items():
            times[name] += [seconds] if seconds and seconds <= LIMIT else []
        proof = (ours.megabytes, ours.checking.seconds) if solving else (None, None)
        others = [peers.get(name) if name in takers else "" for name in PEERS]
        lines.append([short_name(row), solving, *proof, *others])
        if peers:
            best = min(peers, key=peers.get)
            losses.append([short_name(row), solving, best, peers[best]])
    if bench.arguments.write:
        _cactus(times, ROOT / "docs/cactus.png")
    yield "![Instances solved against time](cactus.png)"
    counts = [
        [name, *(sum(s <= t for s in times[name]) for t in (0.1, 1, LIMIT))] for name in times
    ]
    yield table((f"Of {len(lines)} files, solved within", "0.1 s", "1 s", f"{LIMIT} s"), counts)
    losses.sort(key=lambda loss: loss[3] - (loss[1] or LIMIT))
    yield "The largest losses, in seconds:"
    yield table(("File", "maxcert s", "Fastest peer", "Its s"), losses[:5])
    yield "<details><summary>Every file</summary>"
    yield table(("File", "Solve s", "Certificate MB", "Check s", *PEERS), lines)
    yield "</details>"


def _cactus(times, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, seconds in times.items():
        style = {"color": "black", "linestyle": "-" if name == OURS else ":"}
        steps = [*sorted(seconds), LIMIT], [*range(1, len(seconds) + 1), len(seconds)]
        axes.step(*steps, where="post", label=name, **({} if name in PEERS else style))
    axes.set(xscale="log", xlim=(0.005, LIMIT), xlabel="Seconds, as a whole process")
    axes.set(ylim=(0, None), ylabel="Instances solved")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(path, dpi=110)
