"""Reads another solver's output. Each line that looks like a claim is read, or is an error."""

import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from itertools import chain, islice

from formats import limits
from formats.errors import FormatError, excerpt
from formats.formulas.answers import Answer, Costing, Cut, Offer, called_optimal, paired
from formats.formulas.literal_lines import LiteralLines, names_literals
from formats.formulas.model_lines import ModelLines
from formats.formulas.models import are_bits
from formats.formulas.naming import PSEUDO_BOOLEAN_FORMATS
from formats.formulas.output_lines import (
    TOULBAR2_SOLUTION,
    CostLine,
    Outcome,
    Unfinished,
    Values,
    statements_of,
)
from formats.formulas.solution_files.recognition import read_solution_file
from formats.formulas.solution_files.sheet import Line
from formats.io.files import PathLike, Source, display_name, open_input
from formats.values.formula import Formula

HEAD_LINES = 200  # The kind of output is told from this many lines.
STOPPED = "the run was stopped before the output was read to its end"
# After a stop, what a pipe has already delivered is still read for this long.
GRACE_SECONDS = 0.2


def read_answer(
    path: PathLike,
    formula: Formula,
    cost_of: Costing | None = None,
    until: Callable[[], bool] = lambda: False,
) -> Answer:
    """Raises FormatError for a claim that it cannot read, unless the output ends within that claim.

    `cost_of` gives a model's true cost, for an output that can be paired in two ways. Once `until`
    is true the reading ends, and the answer is cut there.
    """
    stop = _Stop(until)
    with closing(_lines_until(path, stop)) as lines:
        return _read(display_name(path), formula, cost_of, lines, stop)


def parse_answer(source: Source, formula: Formula, cost_of: Costing | None = None) -> Answer:
    return _read(source.name, formula, cost_of, _lines(source), _Stop(lambda: False))


def _read(
    name: str, formula: Formula, cost_of: Costing | None, lines: Iterator[Line], stop: "_Stop"
) -> Answer:
    head = list(islice(lines, HEAD_LINES))
    lines = chain(head, lines)
    try:
        answer = read_solution_file(name, formula, head, lines)
    except FormatError as error:
        if not stop.has_cut:
            raise
        return Answer(cut=Cut(error.line, STOPPED))
    if answer is None:
        return _Reader(name, formula, cost_of).read(lines, stop)
    return Answer(cut=Cut(len(head), STOPPED)) if stop.has_cut else answer


def _lines(source: Source) -> Iterator[Line]:
    return ((number, text, not source.lacks_last_newline) for number, text in source.lines())


def _lines_until(path: PathLike, stop: "_Stop") -> Generator[Line, None, None]:
    try:
        with open_input(path, limits.FORMULA_BYTES, until=stop) as source:
            for line in _lines(source):
                if stop.is_overdue():
                    break
                yield line
            else:
                if source.stored_bytes is not None:
                    return
    except FormatError:
        if not stop.has_come:  # Otherwise a compressed pipe was cut off, which looks like damage.
            raise
    stop.has_cut = stop.has_come


class _Stop:
    """Polls `until` at most every POLL_SECONDS, and remembers when it first returned true."""

    POLL_SECONDS = 0.01

    def __init__(self, until: Callable[[], bool]) -> None:
        self._until = until
        self._next_poll = 0.0
        self._since = math.inf
        self.has_cut = False  # whether it kept a part of the output from being read

    def __call__(self) -> bool:
        if not self.has_come and (now := time.monotonic()) >= self._next_poll:
            self._next_poll = now + self.POLL_SECONDS
            if self._until():
                self._since = now
        return self.has_come

    @property
    def has_come(self) -> bool:
        return self._since < math.inf

    def is_overdue(self) -> bool:
        return self() and time.monotonic() > self._since + GRACE_SECONDS


class _Reader:
    def __init__(self, name: str, formula: Formula, cost_of: Costing | None) -> None:
        self.name = name
        self.models: ModelLines | LiteralLines = ModelLines(name, formula)
        self.has_values = False
        self.formula = formula
        self.cost_of = cost_of
        self.costs: list[Offer] = []
        self.outcomes: dict[Outcome, list[int]] = {}  # with their lines
        self.chatter: list[int] = []
        self.cut: Cut | None = None
        self.last_claim = 0
        self.unfinished: tuple[int, bytes] | None = None  # a `v` line that has no line end
        self.is_maxsat = False  # it has a line that no SAT solver prints
        self.infinite_line = 0  # of an `o inf` that no cost has followed
        self.model_due = 0  # the line on which toulbar2 may show its new solution
        # A solution file holds nothing but numbers. These are the first line of bare numbers and
        # the first line with words. An output that has both is refused.
        self.bare_line = self.worded_line = 0

    def read(self, lines: Iterable[Line], stop: _Stop) -> Answer:
        line = 1
        for line, text, is_finished in lines:
            try:
                self._take(line, text, is_finished)
            except Unfinished as claim:
                self.cut = Cut(line, f"it ends within {claim}, with no line end")
            except ValueError as error:
                raise FormatError(self.name, line, str(error)) from None
        cut = self.models.end(self.unfinished, self.last_claim) or self.cut
        if stop.has_cut:
            cut = Cut(line, STOPPED)
        elif self.cut is None and self.unfinished is None:
            self._refuse_lack_of_model(cut)
        return self._answer(cut)

    def _take(self, line: int, text: bytes, is_finished: bool) -> None:
        statements = statements_of(text, is_finished)
        if text.startswith(TOULBAR2_SOLUTION):
            self.model_due = line + 1
        for statement in statements:
            if isinstance(statement, Values) and statement.is_bare and line != self.model_due:
                self.bare_line = self.bare_line or line
                self.is_maxsat |= are_bits(statement.text.split())  # toulbar2's solution file
            else:
                self.worded_line = self.worded_line or line
            if self.bare_line and self.worded_line:
                if self.bare_line == line and not is_finished:
                    raise Unfinished("a line of numbers")
                cause = "this line of numbers looks like a model, but does not begin with `v`"
                raise FormatError(self.name, self.bare_line, cause)
            if isinstance(statement, Values):
                self._take_values(line, statement.text, is_finished)
            elif isinstance(statement, CostLine | Outcome):
                self._take_claim(line, statement)
            elif line == self.model_due and text.startswith(b" "):
                raise ValueError(f"expected the values of a model, found {excerpt(text.strip())}")
            else:
                self.chatter.append(line)

    def _take_values(self, line: int, text: bytes, is_finished: bool) -> None:
        if self.infinite_line and text.strip():
            raise FormatError(self.name, self.infinite_line, "a model's cost cannot be infinite")
        self.last_claim = line
        if not self.has_values and text.strip():
            self.has_values = True
            if self.formula.format in PSEUDO_BOOLEAN_FORMATS and names_literals(text):
                self.models = LiteralLines(self.name, self.formula)
        if is_finished:
            self.models.take(line, text)
        else:
            self.unfinished = line, text

    def _take_claim(self, line: int, claim: CostLine | Outcome) -> None:
        self.last_claim = line
        self.models.pause()
        if isinstance(claim, Outcome):
            self.outcomes.setdefault(claim, []).append(line)
            self.is_maxsat |= claim is Outcome.OPTIMUM
            return
        self.is_maxsat = True
        self.infinite_line = line if claim.cost is None else 0
        if claim.cost is not None:
            self.costs.append(Offer(cost=claim.cost, cost_line=line))

    def _answer(self, cut: Cut | None) -> Answer:
        models = self.models.models
        if self.infinite_line and (models or self.costs):
            cause = "an infinite cost contradicts the model or the cost before it"
            raise FormatError(self.name, self.infinite_line, cause)
        # One line of toulbar2's holds a cost and then its model, and the sort keeps that order.
        singles = sorted([*self.costs, *models], key=lambda offer: offer.line)
        offers = paired(singles, self.cost_of, self.formula.objective.maximised)
        optimal: list[Offer] = []
        if lines := self.outcomes.get(Outcome.OPTIMUM):
            has_more = len(models) > 1 or any(lines[0] < o.line <= lines[-1] for o in self.costs)
            if len(lines) > 1 and has_more:
                cause = f"line {lines[0]} has claimed an optimum too: give one run's output alone"
                raise FormatError(self.name, lines[1], cause)
            optimal = called_optimal(offers, lines[0], cut is not None)
        # What is cut off may be the line that shows a MaxSAT solver.
        may_be_maxsat = self.is_maxsat or self.cut or (cut and not self.outcomes)
        return Answer(
            offers=offers,
            outcomes=[outcome for outcome in self.outcomes if outcome is not Outcome.UNKNOWN],
            optimal=optimal,
            is_sat_answer=self.formula.format == "CNF" and not may_be_maxsat,
            cut=cut,
            chatter=self.chatter,
        )

    def _refuse_lack_of_model(self, cut: Cut | None) -> None:
        """An output of whole lines that begins a model must have a complete one."""
        if self.models.models:
            return
        if cut is not None:
            raise FormatError(self.name, cut.line, f"{cut.cause}; the output may be cut short")
        if self.models.empty_line and Outcome.UNSATISFIABLE not in self.outcomes:
            raise FormatError(
                self.name, self.models.empty_line, "the model is incomplete: it is empty"
            )
