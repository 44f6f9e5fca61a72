"""Takes the words of a WCSP one by one: the part of reading it that has to be fast.

A ValueError from here is a fault of the file, at the line of the last word taken.
"""

from collections.abc import Callable, Iterator

from formats.formulas.tables import Node, TableCost
from formats.formulas.tokens import Tokens
from formats.formulas.tuples import Tuples
from formats.values.numerals import NOT_SMALL, Fixed, parse_integer, parse_weight, reaches
from formats.values.weight import HARD


class Words:
    """A cursor over the words after the problem's name. `tokens` is at the next word, if any."""

    def __init__(self, blocks: Iterator[tuple[int, bytes]], pulse: Callable[[], None]) -> None:
        self.blocks = blocks
        self.pulse = pulse
        self.tokens = Tokens(*next(blocks))
        self.has_more = self.tokens.advance()
        self.line = 0  # of the last word taken
        self.taken = 0
        self.top: Fixed = (0, 0)
        self.leaves: dict[TableCost, Node] = {}
        self.small_leaves: dict[int, Node] = {}  # by the integer that the file has
        self.advance()

    def advance(self) -> int:
        self.line = self.tokens.line
        self.taken += 1
        if self.taken % 1024 == 0:
            self.pulse()
        while True:
            if not self.tokens.advance():
                following = next(self.blocks, None)
                if following is None:
                    self.has_more = False
                    return 0
                self.tokens = Tokens(*following)
            elif not self.skip_remark():
                return 0

    def skip_remark(self) -> bool:
        """A function's name may begin with c, so only a lone `c` begins a comment in mid-line."""
        tokens = self.tokens
        initial = tokens.data[tokens.start]
        if initial == ord("#") or (
            initial == ord("c")
            and (tokens.line > tokens.previous_line or tokens.is_letter(initial))
        ):
            tokens.extend_to_line_end()
        elif initial == 0x1A:  # the end mark of DOS editors
            tokens.end = tokens.start + 1
        else:
            return False
        return True

    def upcoming(self) -> bytes:
        return self.tokens.text() if self.has_more else b""

    def take(self, what: str) -> bytes:
        if not self.has_more:
            raise ValueError(f"the file is cut short: expected {what}")
        word = self.tokens.text()
        self.advance()
        return word

    def integer(self, what: str) -> int:
        return parse_integer(self.take(what), what)

    def small(self) -> int:
        """The next word if it is a short integer, or NOT_SMALL. It is not taken."""
        tokens = self.tokens
        return tokens.integer(tokens.start, tokens.end) if self.has_more else NOT_SMALL

    def index(self, what: str, count: int) -> int:
        value = self.small()
        if 0 <= value < count:
            self.advance()
            return value
        unusual = self.integer(what)
        if not 0 <= unusual < count:
            raise ValueError(f"expected {what} from 0 to {count - 1}, found {unusual}")
        return unusual

    def cost(self, what: str) -> Node:
        value = self.small()
        leaf = self.small_leaves.get(value)
        if leaf is not None:
            self.advance()
            return leaf
        leaf = self.leaf(self.take(what))
        if value != NOT_SMALL:
            self.small_leaves[value] = leaf
        return leaf

    def leaf(self, word: bytes) -> Node:
        written = parse_weight(word, "cost")
        return self.leaf_of((HARD, 0) if reaches(written, self.top) else written)

    def leaf_of(self, cost: TableCost) -> Node:
        return self.leaves.setdefault(cost, Node((), cost))

    def tuples(self, sizes: list[int], count: int) -> Tuples:
        tuples = Tuples(len(sizes), self.pulse)
        for _ in range(count):
            for size in sizes:
                tuples.add(self.index("a value", size))
            leaf = self.cost("a tuple's cost")
            tuples.end_tuple(leaf, self.line)
        tuples.sort()
        if line := tuples.contradicting_line():
            self.line = line
            raise ValueError("this tuple is listed twice in its table, with different costs")
        return tuples
