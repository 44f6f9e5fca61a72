"""Takes a verified certificate, and gives the account of its bound."""

from typing import NamedTuple, cast

from certify.explanation.kernel_state import first_state
from certify.explanation.reasons.account import Account
from certify.explanation.reasons.dependencies import DependencyGraph
from certify.explanation.reasons.following import Follower
from certify.explanation.reasons.provenance import WeightProvenance
from certify.explanation.reasons.skimming import Skimmer
from certify.scanning.constants import LARGEST
from certify.scanning.parsed import summarise
from certify.scanning.scanner import Scanner
from certify.scanning.summary import Literals
from checker.kernel.boxes import Refused
from checker.kernel.state import EMPTY, Entry, State
from checker.meaning import READ_AS_HARD
from checker.verdict import Outcome, Verdict
from formats import limits
from formats.io.files import Listener, PathLike, open_input
from formats.proofs import steps
from formats.proofs.certificate import parse_line
from formats.values.formula import Formula
from formats.values.literal import Literal
from formats.values.weight import HARD, Weight

# The kernel is slow, so tracing stops at either of two limits, and reports the rest of the bound as
# not traced. The first counts the steps that move weight into new clauses, other than `sum`.
MOST_DERIVATIONS = 2000
# The second counts the bytes of text that the kernel follows. It does not apply to a translated
# certificate, all of which goes through the kernel anyway.
MOST_BYTES = 8 << 20
TERM_BYTES = 4  # Each term of a row that a step cites counts as this many bytes.
POINTS_KEPT = 400  # The plot of the bounds is thinned to about this many points at most.


class Point(NamedTuple):
    """The bounds that hold for every assignment, after a step."""

    step: int
    lower: Weight
    upper: Weight


class Tracer:
    """Reads a file in our own format, or watches the replay of one that has to be translated."""

    def __init__(self, formula: Formula, follows: bool = True) -> None:
        """Unless it `follows`, it only counts the steps and their citations, in compiled code."""
        self._formula = formula
        self._state = first_state(formula)
        # The checker has already enforced the limit on the state's size.
        self._state.room = LARGEST
        graph = DependencyGraph(formula.entries)
        weights = [*formula.weights, *(row.weight for row in formula.rows)]
        self._scanner = Scanner()
        self._summary = self._scanner.summary
        self._skimmer = Skimmer(weights, graph, self._summary)
        self._provenance = WeightProvenance(weights, graph)
        self._follower = Follower(self._state, self._skimmer, graph, self._provenance)
        self._bytes = 0
        self._points = [Point(0, min(self._state.lower, formula.top), HARD)]
        self._gave_up = not follows

    @property
    def resolves(self) -> bool:
        """Whether the proof passes weight from clause to clause, and has no cases."""
        return self._follower.derivations > 0 and not self._skimmer.cases

    def start(self, state: State) -> None:
        pass

    def observe(self, line: int, step: steps.Step, state: State) -> None:
        if not isinstance(step, steps.Comment):
            summarise(step, self._summary)
            if not self._skimmer.takes() and not self._gave_up:
                self._take(step)

    def read(self, path: PathLike, progress: Listener | None = None) -> None:
        with open_input(path, limits.CERTIFICATE_BYTES, progress) as source:
            for _, block in source.blocks():
                self._scanner.open(block)
                while (line := self._skimmer.next_line(self._scanner)) is not None:
                    if not self._gave_up:
                        self._bytes += len(line)
                        self._take(cast(steps.Step, parse_line(line.decode().strip(" \t"))))

    def account(self, verdict: Verdict) -> Account:
        bound = self._scaled(verdict)[0]
        reasons, unlisted = self._provenance.reasons(bound)
        traced = sum(reason.amount for reason in reasons) + unlisted
        rest = 0 if traced is HARD else HARD if bound is HARD else bound - traced
        return Account(
            bound=bound,
            reasons=tuple(reasons),
            unlisted=unlisted,
            rest=rest,
            cases=self._skimmer.cases + self._follower.cases,
            uses=self._follower.uses() if rest else {},
            prices=self._follower.first_prices,
            cuts=self._skimmer.cuts,
        )

    def cited_inputs(self) -> list[int]:
        """The numbers of the formula's entries that the proof may rest on."""
        return self._skimmer.cited_inputs()

    def points(self, verdict: Verdict) -> list[Point]:
        """Returns the points to plot, or none if the bounds were not followed to the end."""
        points = self._points
        first_model = next((point for point in points if point.upper is not HARD), points[0])
        kept = {*points[:: len(points) // POINTS_KEPT + 1], first_model, points[-1]}
        last = Point(self._skimmer.steps, *self._scaled(verdict))
        return [] if self._gave_up else [*sorted(kept, key=lambda point: point.step), last]

    def step_counts(self) -> dict[str, int]:
        return self._skimmer.step_counts()

    def _scaled(self, verdict: Verdict) -> tuple[Weight, Weight]:
        if verdict.outcome is Outcome.UNSATISFIABLE:
            return 1 if READ_AS_HARD in verdict.notes else self._formula.top, HARD
        low, high = map(self._formula.cost_at, (verdict.lower, verdict.upper))
        return (high, low) if self._formula.objective.maximised else (low, high)

    def _take(self, step: steps.Step) -> None:
        state = self._state
        try:
            if isinstance(step, steps.Model):
                self._follower.follow(step)
            elif state.lower is not HARD and not isinstance(step, steps.Conclusion):
                self._follow(step)
        except Refused:
            self._gave_up = True
        self._bytes += TERM_BYTES * sum(len(each.row.terms) for each in state.cited_rows.values())
        self._gave_up |= self._bytes > MOST_BYTES or self._follower.derivations > MOST_DERIVATIONS
        point = Point(self._skimmer.steps, min(state.lower, state.top), state.best_cost)
        if point[1:] != self._points[-1][1:]:
            self._points.append(point)

    def _follow(self, step: steps.Step) -> None:
        splits_bound = isinstance(step, steps.Split) and step.premise == EMPTY
        if splits_bound or isinstance(step, steps.Leave) or self._skimmer.is_lost:
            self._gave_up = True  # weight that goes back from the bound could be counted twice
        elif isinstance(step, steps.Weigh) and self._formula.rows:
            self._gave_up = True  # It is slow on the kernel, and the rules' prices say more.
        elif isinstance(step, steps.Close):
            self._state.lower = HARD
        elif isinstance(step, steps.Learn | steps.Link):
            self._follower.refute(self._skimmer.empty_lemma)
        else:
            self._read_lemmas()
            self._follower.follow(step)

    def _read_lemmas(self) -> None:
        """Brings the kernel's clauses up to date, as far as the next step cites them."""
        state, skimmer = self._state, self._skimmer
        while skimmer.deleted:
            number = skimmer.deleted.pop()
            state.clauses.pop(number, None)
            state.rows.pop(number, None)
        for number in self._summary.cited_numbers():
            if number in skimmer.unread:
                written, negated = skimmer.unread.pop(number)
                literals = _parsed(written)
                box = state.domains.box(each.negated() if negated else each for each in literals)
                state.clauses[number] = Entry(box, HARD, learned=not negated)


def _parsed(literals: Literals) -> tuple[Literal, ...]:
    if isinstance(literals, bytes):  # The grammar reads whole lines, and `assume` takes any list.
        return cast(steps.Assume, parse_line(f"assume {literals.decode()}".strip())).literals
    return literals
