"""Watches a replay and keeps what is shown of it, in memory that does not grow with the proof."""

from collections import Counter
from collections.abc import Callable

from certify.explanation.description import Before, Description, describe
from certify.explanation.notation import Notation
from checker.kernel.state import State
from formats.proofs import steps
from formats.values.weight import Weight

STEPS_KEPT = 40  # The most steps that are kept for the report.
COMMENTS_KEPT = 10  # The most comments that are kept for the report.


class Record:
    """An observer that passes each selected step, and the comments among them, to `show`."""

    def __init__(
        self,
        selected: range,
        notation: Notation,
        show: Callable[[Description | steps.Comment], None],
    ) -> None:
        self.selected = selected
        self.steps = 0  # the index of the latest
        self.counts: Counter[str] = Counter()  # of the selected steps, by rule
        self.kept: list[Description] = []  # the first of those
        self.comments: list[str] = []
        self._notation = notation
        self._show = show
        self._trail_length = 0
        self._lowers: list[Weight] = []  # the empty clause's weight outside and in each scope

    def start(self, state: State) -> None:
        self._lowers = [*(scope.lower for scope in state.scopes), state.lower]
        self._trail_length = len(state.domains.trail)

    def observe(self, line: int, step: steps.Step, state: State) -> None:
        if isinstance(step, steps.Comment):
            self._comment(step)
            return
        self.steps += 1
        lowers = self._lowers
        del lowers[len(state.scopes) + 1 :]
        if len(lowers) <= len(state.scopes):
            lowers.append(lowers[-1])
        if self.steps in self.selected:
            before = Before(lowers[-1], self._trail_length)
            description = describe(self.steps, line, step, state, before, self._notation)
            self.counts[description.rule] += 1
            self._show(description)
            if len(self.kept) < STEPS_KEPT:
                self.kept.append(description)
        lowers[-1], self._trail_length = state.lower, len(state.domains.trail)

    def _comment(self, comment: steps.Comment) -> None:
        if comment.text and self.steps + 1 in self.selected:
            self._show(comment)
            if len(self.comments) < COMMENTS_KEPT:
                self.comments.append(comment.text)
