"""Turns the runs of the suite `comparison` into times, ratios and faults for each file."""

from decimal import Decimal
from math import inf
from statistics import geometric_mean, median

from tests.benchmarks.bench import short_name
from tests.benchmarks.instances import INTEGER_KINDS, MAXSAT_KINDS
from tests.benchmarks.peers import PEERS
from tests.benchmarks.runs import OURS

KINDS = "start-up", "large", *MAXSAT_KINDS, *INTEGER_KINDS
SLOW = 1  # On runs of this many seconds or more, Python's start-up no longer decides a ratio.
TOLERANCE = Decimal("1e-6")  # It is relative, and only for peers that print an optimum as a float.
# The columns of every table. A family is new if the engines were not run on it before the split.
GROUPS = {
    "All": lambda row: True,
    "Tuning": lambda row: row["half"] == "tuning",
    "Held out": lambda row: row["half"] == "held out",
    "New, tuning": lambda row: row["half"] == "tuning" and row["seen"] == "no",
    "New, held out": lambda row: row["half"] == "held out" and row["seen"] == "no",
}


class Result:
    """All the runs on one file."""

    def __init__(self, row, runs):
        self.row, self.runs, self.name = row, runs, short_name(row)

    def tried(self, solver):
        return any(run.solver == solver for run in self.runs)

    def median(self, solver, *columns):
        """The median of the sum of these columns. A run that does not finish counts as infinite."""
        sums = [
            sum(getattr(run, column) for column in columns) if run.outcome == "solved" else inf
            for run in self.runs
            if run.solver == solver
        ]
        return median(sums) if sums else inf

    def seconds(self, solver):
        return self.median(solver, "seconds")

    def ratio(self, peer):
        """Our time over the peer's. Against a peer with a certificate, both include checking."""
        is_checked = peer in PEERS and PEERS[peer].checker
        columns = ("seconds", "check_seconds") if is_checked else ("seconds",)
        return self.median(OURS, *columns) / self.median(peer, *columns)

    def check_ratio(self):
        return self.median(OURS, "check_seconds") / self.seconds(OURS)

    def fault(self):
        """Describes a refused certificate, or answers that contradict each other. Else None."""
        for run in self.runs:
            if run.outcome == "refused":
                return f"the certificate of {run.solver} with seed {run.seed} is refused"
        claims = [(run.solver, *self._bounds(run)) for run in self.runs if run.lower]
        if self.row["optimum"] != "unknown":
            claims.append(("the list", *[Decimal(self.row["optimum"])] * 2))
        for one, lower, _ in claims:
            for other, _, upper in claims:
                if lower > upper:
                    return f"{one} has at least {lower}, but {other} has at most {upper}"
        return None

    def _bounds(self, run):
        lower, upper = Decimal(run.lower), Decimal(run.upper)
        is_float = self.row["kind"] in INTEGER_KINDS and run.solver in PEERS
        if not (is_float and lower.is_finite()):
            return lower, upper
        margin = TOLERANCE * (1 + abs(lower))
        return lower - margin, upper + margin


def results_of(rows, runs):
    """The results of the rows on which maxcert was run."""
    results = [Result(row, [run for run in runs if run.file == row["file"]]) for row in rows]
    return [result for result in results if result.tried(OURS)]


def of_kinds(results, *kinds):
    return [result for result in results if result.row["kind"] in kinds]


def solved_by(results, solver, least_seconds=0):
    return [result for result in results if least_seconds <= result.seconds(solver) < inf]


def ratios_to(peer, results):
    """Our ratios on the files that both we and the peer finish."""
    return [result.ratio(peer) for result in solved_by(solved_by(results, peer), OURS)]


def mean_text(ratios):
    return f"{geometric_mean(ratios):.2f} on {len(ratios)}" if ratios else None


def share_text(part, whole):
    return f"{len(part)} of {len(whole)}" if whole else None


def for_each_group(figure, results):
    return [figure([each for each in results if fits(each.row)]) for fits in GROUPS.values()]
