"""Every file of harder.tsv, with no options and on one CPU, beside the peers for its kind."""

import sys
from decimal import Decimal

from tests.benchmarks.bench import best_known, is_wcsp, short_name
from tests.benchmarks.tables import (
    FIELDS,
    LIMIT,
    NAMES,
    PEERS,
    read_data,
    seconds,
    summary,
    write_data,
)
from tests.support.commands import ROOT
from tests.support.corpus import rows

# Seconds for the leading peer on application and operations research files, and for maxcert where
# that peer finishes.
LONG_LIMIT = 60


def comparison(bench):
    if bench.arguments.recorded:
        return summary(read_data())
    kinds = bench.arguments.kinds or list(PEERS)
    found = bench.map(measure, [row for row in rows("harder.tsv") if kind_of(row) in kinds])
    if bench.arguments.write:
        found += [line for line in read_data() if line["kind"] not in kinds]
        found.sort(key=lambda line: list(PEERS).index(line["kind"]))
        write_data(found)
        _draw(found, ROOT / "docs/cactus.png")
    return summary(found)


def kind_of(row):
    """harder.tsv calls operations research `planning`, which suggests AI planning."""
    return "operations research" if row["kind"] == "planning" else row["kind"]


def measure(bench, row):
    """Measures maxcert and the peers on one file. A peer listed as too slow for it is not run."""
    line = dict.fromkeys(FIELDS, "") | {"file": short_name(row), "kind": kind_of(row)}
    peers = ("toulbar2",) if is_wcsp(row) else PEERS[kind_of(row)]
    patient = kind_of(row) in ("application", "operations research")
    optima = {}
    for name in peers:
        limit = LONG_LIMIT if patient and name == PEERS[kind_of(row)][0] else LIMIT
        listed = row[name.lower()]
        hopeless = listed.startswith(">") and int(listed[1:]) >= limit
        answer = None if hopeless else bench.peer(name, row, limit=limit)
        if answer is None:
            line[name] = "-"
        elif answer.optimum is None:
            line[name] = "failed"
        else:
            line[name], optima[name] = round(answer.seconds, 3), answer.optimum
    ours = bench.certify(row, limit=LIMIT)
    line["lower"], line["cost"] = ours.bounds
    if not ours.solved and patient and peers[0] in optima:
        ours = bench.certify(row, limit=LONG_LIMIT)
    lower, upper = map(Decimal, ours.bounds)
    for name, optimum in optima.items():
        if not lower <= optimum <= upper:
            sys.exit(f"{row['file']}: {name} answers {optimum}, but maxcert has {ours.verdict}")
    line["maxcert"] = round(ours.solving.seconds, 3) if ours.solved else "-"
    line["check"] = round(ours.checking.seconds, 3)
    line["check_mb"] = round(ours.checking.megabytes)
    line["best_known"] = best_known(row) or ""
    print(*line.values(), sep="\t", flush=True)
    return line


def _draw(found, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5.5), layout="constrained")
    for axes, (kind, peers) in zip(figure.subplots(2, 2).flat, PEERS.items(), strict=True):
        lines = [line for line in found if line["kind"] == kind]
        for name in "maxcert", *peers:
            times = sorted(line[name] for line in lines if seconds(line, name) <= LIMIT)
            steps = [0.004, *times, LIMIT], [*range(len(times) + 1), len(times)]
            colour = "black" if name == "maxcert" else f"C{NAMES.index(name)}"
            axes.step(*steps, where="post", label=name, color=colour)
        axes.set(xscale="log", xlim=(0.01, LIMIT), ylim=(0, len(lines)), title=kind)
        axes.yaxis.get_major_locator().set_params(integer=True)
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left", fontsize="small")
    figure.supxlabel("Seconds, as a whole process on one CPU")
    figure.supylabel("Files solved")
    figure.savefig(path, dpi=100)
