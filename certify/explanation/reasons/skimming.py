"""A quick pass over a verified certificate, which spares the kernel most of the steps.

Most steps are lemmas, or lie inside the scopes of a case split. For a lemma, the skimmer records
what it rests on, and keeps its literals unparsed until a step on the kernel cites it. A case that
cites only hard clauses is treated as a lemma too. The other steps are handed to the caller.

An outermost scope that assumes nothing is not a case, because its steps hold for every assignment.
"""

from certify.engines.common.vector import Vector
from certify.explanation.reasons.constants import (
    CASES,
    GIVEN,
    NO_POOL,
    NUMBERS_A_STEP,
    SOFT,
    SPARE_NUMBERS,
)
from certify.explanation.reasons.dependencies import DependencyGraph
from certify.scanning.constants import (
    ASSUME,
    CLOSE,
    CONCLUDE,
    COUNT,
    DELETE,
    FIX,
    KEYWORDS,
    LEARN,
    LEAVE,
    LINK,
    MODEL,
    TOP,
    WEIGH,
)
from certify.scanning.scanner import Scanner
from certify.scanning.summary import Literals, Summary
from formats.values.weight import HARD, Weight


class Skimmer:
    """Records the dependencies of lemmas and cases, and counts the steps and their citations."""

    def __init__(self, weights: list[Weight], graph: DependencyGraph, step: Summary) -> None:
        self.graph = graph
        self.step = step  # the current one, which the caller or the scanner fills
        self.nodes = Vector()  # The node in the graph for each clause number.
        # How often each input clause is cited. Once its number is reused for another clause, the
        # count is frozen, and stored as -1 - count.
        self.uses = Vector()
        self.is_cited = Vector()  # Whether any step cites an input's number, reused or not.
        self.tallies = Vector()  # by keyword
        self.assumes_row = Vector()  # for each open scope
        self.case_hints = Vector()
        self.nodes.push(SOFT)
        self.uses.push(-1)
        self.is_cited.push(0)
        for weight in weights:
            self.nodes.push(self.nodes.size if weight is HARD else SOFT)
            self.uses.push(0)
            self.is_cited.push(0)
        for _ in KEYWORDS:
            self.tallies.push(0)
        self.by_cases = graph.node([], CASES)
        # The lemmas that the kernel has not been given, by number: their literals, and whether
        # those must be negated, as a closed scope's assumptions must.
        self.unread: dict[int, tuple[Literals, bool]] = {}
        self.weighed_counts: dict[int, int] = {}  # how often, by variable
        self.deleted: list[int] = []  # Deleted clauses that the kernel may still hold.
        self.empty_lemma = SOFT  # The node of the latest empty lemma.
        self.assumed: Literals = ()
        self.case_is_hard = False
        self.is_lost = False  # Whether a clause number was too large for `nodes`.
        # `depth` counts the open scopes. `floor` is 1 inside an outermost scope that assumes
        # nothing, and 0 otherwise, so a step lies in a case exactly if depth > floor.
        self.steps = self.cases = self.cuts = self.depth = self.floor = 0

    def next_line(self, scanner: Scanner) -> bytes | None:
        """Skims up to the next step that the kernel must follow, and returns its line."""
        while scanner.next_step():
            if not self.takes():
                return scanner.line()
        return None

    def takes(self) -> bool:
        """Takes note of the current step. False if the kernel has to follow it too."""
        kind = self.step.kind
        self.steps += 1
        self.tallies.items[kind] += 1
        if kind in (MODEL, TOP, COUNT, CONCLUDE):
            return False
        if kind == ASSUME:
            return self.open_scope()
        if kind in (CLOSE, LEAVE):
            return self.end_scope(kind == CLOSE)
        if kind in (LEARN, LINK):
            return self.lemma()
        if kind == DELETE:
            for number in self.step.cited_numbers():
                if self.unread.pop(number, None) is None:
                    self.deleted.append(number)
            return True
        # A span in a `weigh` names soft clauses in bulk, which does not show which of them matter.
        # So only what has an explicit multiplier counts as used.
        self.note_uses(self.step.priced if kind == WEIGH else self.step.cited)
        if self.depth > self.floor and self.case_is_hard:
            self.case_is_hard = kind in (FIX, WEIGH) and self.push_nodes(self.case_hints)
        return self.depth > self.floor

    def lemma(self) -> bool:
        number, literals = self.step.number, self.step.literals
        self.note_uses(self.step.cited)
        node = GIVEN
        if self.step.cited.size and not self.is_lost:
            is_known = self.push_nodes(self.graph.parents)
            node = self.graph.end_node(NO_POOL if is_known else CASES)
        if not literals:
            self.empty_lemma = node
            return False
        self.define(number, node)
        self.unread[number] = literals, False
        return True

    def open_scope(self) -> bool:
        self.depth += 1
        self.assumes_row.push(self.step.row is not None)
        if self.step.row is not None:  # What a derived row rests on is not traced.
            self.case_is_hard = False
        elif self.depth == self.floor + 1:
            self.assumed = self.step.literals
            # Inside an outer scope, a case may also rest on values that were fixed there.
            self.case_is_hard = self.floor == 0
            self.case_hints.size = 0
            if self.floor == 0 and not self.assumed:
                self.floor = 1
                return False
        return True

    def end_scope(self, closes: bool) -> bool:
        self.depth -= 1
        assumed_row = self.assumes_row.pop()
        if self.depth < self.floor:
            self.floor = 0
            return False
        if assumed_row:
            self.cuts += closes and self.depth == self.floor
            if closes and self.depth == self.floor:
                self.define(self.step.number, self.by_cases)
            return True
        self.cases += closes and not self.case_is_hard
        if closes and self.depth == self.floor:
            number, node = self.step.number, self.by_cases
            if self.case_is_hard:
                self.graph.parents.push(GIVEN)
                for place in range(self.case_hints.size):
                    self.graph.parents.push(self.case_hints.items[place])
                node = self.graph.end_node(NO_POOL)
            self.define(number, node)
            self.unread[number] = self.assumed, True
        elif closes and self.case_is_hard:
            self.define(self.step.number, GIVEN)  # its hints are among those of the whole case
        return True

    def push_nodes(self, found: Vector) -> bool:
        """Adds the cited clauses' nodes to `found`. Returns False at the first that is not hard."""
        for place in range(self.step.cited.size):
            node = self.node_of(self.step.cited.items[place])
            if node == SOFT:
                return False
            found.push(node)
        return True

    def note_uses(self, numbers: Vector) -> int:
        for place in range(numbers.size):
            number = numbers.items[place]
            if number < 0:
                self.weighed_counts[-number] = self.weighed_counts.get(-number, 0) + 1
            elif number < self.uses.size:
                self.is_cited.items[number] = 1
                self.uses.items[number] += self.uses.items[number] >= 0
        return 0

    def node_of(self, number: int) -> int:
        return self.nodes.items[number] if number < self.nodes.size else SOFT

    def define(self, number: int, node: int) -> int:
        """Records that the number now holds a new clause, whose node is `node`."""
        # A lemma that reads as empty leaves its number free, though it was noted under it.
        self.unread.pop(number, None)
        if number < self.uses.size and self.uses.items[number] >= 0:
            self.uses.items[number] = -1 - self.uses.items[number]
        return self.set_node(number, node)

    def set_node(self, number: int, node: int) -> int:
        if number > SPARE_NUMBERS + NUMBERS_A_STEP * self.steps + 4 * self.uses.size:
            self.is_lost = True
            return 0
        while self.nodes.size <= number:
            self.nodes.push(SOFT)
        self.nodes.items[number] = node
        return 0

    def use_counts(self) -> dict[int, int]:
        counts = [self.uses.items[number] for number in range(self.uses.size)]
        return {n: max(count, -1 - count) for n, count in enumerate(counts) if count not in (0, -1)}

    def cited_inputs(self) -> list[int]:
        found = []
        for number in range(1, self.is_cited.size):
            if self.is_cited.items[number]:
                found.append(number)
        return found

    def step_counts(self) -> dict[str, int]:
        return {word: self.tallies.items[kind] for kind, word in enumerate(KEYWORDS)}
