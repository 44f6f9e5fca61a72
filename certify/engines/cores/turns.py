"""How the internal solver and CaDiCaL share a hard SAT call.

The two do not exchange lemmas, so the turns of the one that does not answer are lost. One of them
therefore leads, and the other gets only enough to show whether the call is easy for it. The
internal solver leads at first. It has the lemmas of all earlier calls, it can minimise only those
cores whose lemmas it has, and it spends nothing on simplifying the formula. CaDiCaL's
simplification pays in a long call, so CaDiCaL takes over where a call is far harder than those
before it. After that, the solver that answered the last hard call leads.
"""

from collections.abc import Iterator
from itertools import count

from certify.engines.cores.internal_solver import InternalSolver

# The conflicts that the internal solver gets at the start of a call, while CaDiCaL leads.
INTERNAL_CONFLICTS = 3000
# While the internal solver leads, each of its turns is this many times as long, the first included.
LEADING_FACTOR = 6
# After its first turn in a call, the internal solver leads for at least LEAST_LEADING_TURNS more.
# Its earlier work earns it further turns, worth HEAD_START times the conflicts of all earlier
# calls, up to MOST_LEADING_TURNS in all. A large formula gets fewer.
LEAST_LEADING_TURNS = 1
MOST_LEADING_TURNS = 8
HEAD_START = 2
# The conflicts in CaDiCaL's first turn in the lead. Each later turn is longer by half of this.
CADICAL_CONFLICTS = 60_000
# CaDiCaL's conflicts in a turn while it does not lead. They reach past its first simplification.
TRAILING_CONFLICTS = 3000
# While CaDiCaL leads, the internal solver gets CaDiCaL's conflicts divided by this.
INTERNAL_DIVISOR = 12


class Turns:
    def __init__(self, internal: InternalSolver) -> None:
        self.internal = internal
        self.cadical_leads = False

    def first(self) -> int:
        """The conflicts that the internal solver gets before a call counts as hard."""
        factor = 1 if self.cadical_leads else LEADING_FACTOR
        return INTERNAL_CONFLICTS * max(factor, self.internal.size_factor())

    def rounds(self) -> Iterator[tuple[int, int]]:
        """The conflicts for CaDiCaL and then for the internal solver, in each round of a call."""
        for _ in range(self._leading_turns()):
            yield TRAILING_CONFLICTS, LEADING_FACTOR * INTERNAL_CONFLICTS
        for conflicts in count(CADICAL_CONFLICTS, CADICAL_CONFLICTS // 2):
            yield conflicts, conflicts // INTERNAL_DIVISOR

    def record(self, answered_by_cadical: bool) -> None:
        self.cadical_leads = answered_by_cadical

    def _leading_turns(self) -> int:
        """A larger formula has more to gain from simplification, so it gets fewer."""
        if self.cadical_leads:
            return 0
        first = self.first()
        earned = HEAD_START * max(0, self.internal.solver.conflicts - first) // max(1, first)
        return min(LEAST_LEADING_TURNS + earned, MOST_LEADING_TURNS) // self.internal.size_factor()
