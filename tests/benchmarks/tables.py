"""Summarises the figures of the suite `comparison`, which docs/benchmarks.tsv records.

A line of the data describes one file. A solver's entry is its time in seconds, or else a string:
empty if it was not run, `-` if it did not finish, and `failed` if it ended without an answer.
"""

import csv
from math import inf
from statistics import geometric_mean

from tests.benchmarks.bench import table
from tests.support.commands import ROOT

DATA = ROOT / "docs/benchmarks.tsv"
LIMIT = 10  # seconds for each run, unless the suite says otherwise
SLOW = 1  # On runs of more seconds than this, Python's start-up no longer decides a ratio.
LOSSES_LISTED = 6  # The files in the table of the largest losses.
# The peers for each kind of file. The first is the one that maxcert is chiefly compared with.
PEERS = {
    "application": ("UWrMaxSat", "WMaxCDCL"),
    "operations research": ("HiGHS", "UWrMaxSat"),
    "dense": ("MaxSatz",),
    "wcsp": ("toulbar2",),
}
NAMES = "UWrMaxSat", "WMaxCDCL", "HiGHS", "toulbar2", "MaxSatz"
FIELDS = "file", "kind", "maxcert", "check", "check_mb", "lower", "cost", "best_known", *NAMES


def read_data():
    with open(DATA, encoding="utf-8", newline="") as file:
        lines = list(csv.DictReader(file, delimiter="\t"))
    for line in lines:
        for name in "maxcert", "check", *NAMES:
            if line[name] not in ("", "-", "failed"):
                line[name] = float(line[name])
    return lines


def write_data(lines):
    with open(DATA, "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, FIELDS, delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(lines)


def summary(lines):
    """The paragraphs of the section Comparison in docs/benchmarks.md."""
    kinds = {kind: own for kind in PEERS if (own := [x for x in lines if x["kind"] == kind])}
    yield "![Files solved against time](cactus.png)"
    yield f"Against the fastest peer on each file, within {LIMIT} s:"
    yield _against_fastest(kinds)
    yield "Against one peer, on the files that it solves:"
    yield _against_first(kinds)
    yield "The largest losses, in seconds. Files that only a peer finished come first."
    yield _losses(lines)


def seconds(line, name):
    """Infinite unless the solver finished."""
    return line[name] if isinstance(line[name], float) else inf


def _fastest_peer(line):
    return min(NAMES, key=lambda name: seconds(line, name))


def _mean_on_files(ratios):
    return f"{geometric_mean(ratios):.2f} on {len(ratios)}" if ratios else None


def _against_fastest(kinds):
    body = []
    for kind, lines in kinds.items():
        ours = [line for line in lines if seconds(line, "maxcert") <= LIMIT]
        theirs = [line for line in lines if seconds(line, _fastest_peer(line)) <= LIMIT]
        ratios = [line["maxcert"] / line[_fastest_peer(line)] for line in ours if line in theirs]
        slow = [line for line in lines if SLOW < seconds(line, "maxcert") < inf]
        checks = [line["check"] / line["maxcert"] for line in slow]
        counts = len(lines), len(ours), len(theirs)
        body.append([kind, *counts, _mean_on_files(ratios), _mean_on_files(checks)])
    head = "Kind", "Files", "Certified", "Solved by a peer", "Time ÷ the peer's"
    return table((*head, f"Check ÷ solve, where solving takes over {SLOW} s"), body)


def _against_first(kinds):
    body = []
    for kind, lines in kinds.items():
        peer = PEERS[kind][0]
        solved = [line for line in lines if seconds(line, peer) < inf]
        both = [line for line in solved if seconds(line, "maxcert") < inf]
        ratios = [line["maxcert"] / line[peer] for line in both]
        slow = [line["maxcert"] / line[peer] for line in both if line[peer] > SLOW]
        body.append(
            [
                kind,
                peer,
                f"{len(both)} of {len(solved)}",
                f"{sum(ratio > 1 for ratio in ratios)} of {len(both)}",
                _mean_on_files(ratios),
                _mean_on_files(slow),
                max(ratios, default=None),
            ]
        )
    head = "Kind", "Peer", "Certified", "maxcert is slower on", "Time ÷ the peer's"
    return table((*head, f"The same, where the peer takes over {SLOW} s", "Worst ratio"), body)


def _losses(lines):
    def lost(line):
        return seconds(line, "maxcert") - seconds(line, _fastest_peer(line))

    solved = [line for line in lines if seconds(line, _fastest_peer(line)) < inf]
    worst = sorted((line for line in solved if lost(line) > 0), key=lost, reverse=True)
    body = []
    for line in worst[:LOSSES_LISTED]:
        ours = line["maxcert"] if lost(line) < inf else "unfinished"
        body.append([line["file"], ours, _fastest_peer(line), line[_fastest_peer(line)]])
    return table(("File", "maxcert", "Fastest peer", "Its time"), body)
