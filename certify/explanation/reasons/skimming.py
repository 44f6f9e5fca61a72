"""The light pass over a verified certificate. It takes the bulk itself, and hands out the rest.

The bulk is lemmas and cases. Of a lemma it keeps what that rests on, and its literals for when a
step cites it. A case that cites only hard clauses is a lemma too. A scope that assumes nothing,
outside all others, is no case: its steps hold for every assignment.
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
    def __init__(self, weights: list[Weight], graph: DependencyGraph, step: Summary) -> None:
        self.graph = graph
        self.step = step  # the current one, which the caller or the scanner fills
        self.nodes = Vector()  # by clause number
        self.uses = Vector()  # of each input clause, negative once its number holds another
        self.tallies = Vector()  # by keyword
        self.case_hints = Vector()
        self.nodes.push(SOFT)
        self.uses.push(-1)
        for weight in weights:
            self.nodes.push(self.nodes.size if weight is HARD else SOFT)
            self.uses.push(0)
        for _ in KEYWORDS:
            self.tallies.push(0)
        self.by_cases = graph.node([], CASES)
        self.unread: dict[int, tuple[Literals, bool]] = {}  # with whether they are negated
        self.weighed_counts: dict[int, int] = {}  # how often, by variable
        self.deleted: list[int] = []  # of clauses that were not unread
        self.empty_lemma = SOFT  # the node of the one that was last handed out
        self.assumed: Literals = ()
        self.case_is_hard = False
        self.is_lost = False  # a number was too large to keep
        self.steps = self.cases = self.depth = self.floor = 0

    def next_line(self, scanner: Scanner) -> bytes | None:
        """The scanner's next step that is not taken here."""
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
        # A span in a `weigh` names wishes wholesale, which says nothing of what it leans on.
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
        if self.depth == self.floor + 1:
            self.assumed = self.step.literals
            self.case_is_hard = self.floor == 0  # or else it may rest on what the root has fixed
            self.case_hints.size = 0
            if self.floor == 0 and not self.assumed:
                self.floor = 1
                return False
        return True

    def end_scope(self, closes: bool) -> bool:
        self.depth -= 1
        if self.depth < self.floor:
            self.floor = 0
            return False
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
        """False as soon as a cited clause is not hard."""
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
            elif number < self.uses.size and self.uses.items[number] >= 0:
                self.uses.items[number] += 1
        return 0

    def node_of(self, number: int) -> int:
        return self.nodes.items[number] if number < self.nodes.size else SOFT

    def define(self, number: int, node: int) -> int:
        """The number now holds a new clause."""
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

    def step_counts(self) -> dict[str, int]:
        return {word: self.tallies.items[kind] for kind, word in enumerate(KEYWORDS)}
