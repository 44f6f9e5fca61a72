"""Runs a certificate's lines, block by block, until one is declined."""

from checker.fast.definitions import Definitions
from checker.fast.domains import Domains
from checker.fast.layout import Declined
from checker.fast.lexer import Lexer
from checker.fast.linear import Linear
from checker.fast.models import Models
from checker.fast.multiset import Multiset
from checker.fast.propagation import Propagation
from checker.fast.resolution import Resolution
from checker.fast.rows import Rows
from checker.fast.scopes import Scopes
from checker.verdict import Outcome
from formats.limits import STEP_ROOM, first_room
from formats.values.formula import Formula

COMPILED = not __file__.endswith(".py")


class Machine:
    """The compiled replay's whole state, and the loop that hands each line to its rule."""

    def __init__(self, formula: Formula) -> None:
        """Raises Declined for a formula that does not fit in 64-bit words."""
        self.lexer = Lexer()
        self.multiset = Multiset(Domains(), first_room(formula.entries, formula.size), formula)
        self.rows = Rows(self.lexer, self.multiset)
        propagation = Propagation(self.rows)
        self.models = Models(self.rows, formula)
        self.resolution = Resolution(self.lexer, self.multiset)
        self.scopes = Scopes(self.rows, propagation)
        self.definitions = Definitions(self.rows, propagation, formula.variables)
        self.linear = Linear(self.rows, self.definitions)
        self.version = 0  # It stays 0 until the header has been read.
        self.outcome: Outcome | None = None
        self.steps = 0
        self.step_line = 1  # The line of the last accepted step.
        self.line = 1
        self.line_start = 0
        self.outlined = False
        # The values from before the current line, which are restored if it is declined.
        self.journal_size = self.trail_size = self.lower = self.room = 0

    def run(self, first_line: int, block: bytes | memoryview) -> int:
        """Returns the number of bytes accepted. Do not call it again after a declined line."""
        self.lexer.start(block)
        self.line = first_line
        try:
            self.run_lines()
            self.line_start = len(block)
        except Declined:
            self.multiset.undo(self.journal_size)
            self.multiset.domains.undo(self.trail_size)
            self.multiset.lower, self.multiset.room = self.lower, self.room
        return self.line_start

    def run_outline(self, outline: bytes) -> bool:
        """Runs an outline, in which closed scopes are emptied, and says if it was accepted.

        Each `close` is taken on trust, so the caller must have the scopes' contents checked too.
        """
        self.outlined = True
        accepted = self.run(1, outline) == len(outline)
        self.outlined = False
        self.steps, self.step_line = 0, 1
        return accepted

    def run_lines(self) -> int:
        while self.lexer.at < len(self.lexer.text):
            if self.scopes.frames.size == 0:
                self.multiset.settle()
            self.line_start = self.lexer.at
            self.journal_size = self.multiset.journal.size
            self.trail_size = self.multiset.domains.trail.size
            self.lower, self.room = self.multiset.lower, self.multiset.room
            self.multiset.room += STEP_ROOM
            self.lexer.skip_blanks()
            if self.version and self.outcome is None and self.step():
                self.steps += 1
                self.step_line = self.line
            else:
                self.multiset.room = self.room
                self.other_line()
            self.lexer.at += 1
            self.line += 1
        return 0

    def other_line(self) -> int:
        if self.lexer.takes(b"c"):
            return self.lexer.skip_line()
        if self.version or self.lexer.at_line_end():
            return self.lexer.end_line()
        self.lexer.expect(b"maxcert")
        version = self.lexer.number()
        self.lexer.end_line()
        if version not in (1, 2, 3):
            raise Declined
        self.version = version
        return 0

    def step(self) -> bool:
        """Runs one step, or returns False if none begins here. Common steps are tried first."""
        if self.lexer.takes(b"core"):
            self.scopes.core()
        elif self.lexer.takes(b"chain"):
            self.resolution.chain()
        elif self.lexer.takes(b"assume"):
            if self.version >= 3 and self.lexer.at_row():
                self.scopes.assume_row()
            else:
                self.scopes.assume()
        elif self.lexer.takes(b"close"):
            self.scopes.close(self.outlined)
        elif self.lexer.takes(b"fix"):
            self.scopes.fix()
        elif self.version >= 2 and self.lexer.takes(b"weigh"):
            self.scopes.innermost()
            self.linear.weigh()
        elif self.lexer.takes(b"harden"):
            self.scopes.harden()
        elif self.lexer.takes(b"merge"):
            self.resolution.merge()
        elif self.lexer.takes(b"resolve"):
            self.resolution.resolve()
        else:
            return (self.scopes.frames.size == 0 and self.unscoped_step()) or self.rare_step()
        return True

    def unscoped_step(self) -> bool:
        if self.lexer.takes(b"learn"):
            self.definitions.learn()
        elif self.lexer.takes(b"delete"):
            self.definitions.delete()
        elif self.lexer.takes(b"link"):
            self.definitions.link()
        elif self.lexer.takes(b"sum"):
            self.definitions.sum()
        elif self.lexer.takes(b"relax"):
            self.definitions.relax()
        elif self.version >= 2 and self.lexer.takes(b"count"):
            self.definitions.count()
        elif self.version >= 3 and self.lexer.takes(b"unfold"):
            self.definitions.unfold()
        elif self.lexer.takes(b"conclude"):
            self.outcome = self.models.conclude(self.definitions)
        else:
            return False
        return True

    def rare_step(self) -> bool:
        if self.lexer.takes(b"absorb"):
            self.scopes.absorb()
        elif self.lexer.takes(b"split"):
            self.resolution.split()
        elif self.lexer.takes(b"leave"):
            self.scopes.leave()
        elif self.lexer.takes(b"model"):
            self.models.model()
        elif self.lexer.takes(b"top"):
            self.scopes.top()
        elif self.version >= 3 and self.lexer.takes(b"drop"):
            self.scopes.drop()
        else:
            return False
        return True
