"""Proves cuts in the certificate, by means of `count` variables.

A cut says that at least so many of its literals are true. The proof defines a variable that counts
the cut's false literals, assumes that this count is too high, and refutes that. The result is a
hard unit clause that bounds the count. Only the cuts that some step cites are proved.
"""

from collections.abc import Iterable

from certify.engines.common.vector import Vector
from certify.engines.common.writer import StepWriter
from certify.engines.linear.cliques import Cliques
from certify.engines.linear.constants import LADDER
from certify.engines.linear.program import Program
from formats import limits

MOST_CUTS = 200_000  # the most cuts in a run; a clause number is reserved for each


class Counts:
    """The pool of cuts, with what is needed to prove each of them later."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.cliques = Cliques(program)
        self.parts: list[list[int] | None] = []  # the rows that each cut sums; None for a clique
        self.known: set[tuple[int, ...]] = set()
        self.spare_number = program.next_number + MOST_CUTS  # the first that no cut reserves

    def add_clique(self, members: list[int]) -> None:
        self.add([member ^ 1 for member in members], len(members) - 1, None)

    def add(self, literals: list[int], need: int, parts: list[int] | None) -> None:
        """Adds the cut that `need` of the literals are true, if it is new and within limits."""
        key = need, *literals
        fits = 0 < need <= len(literals) <= limits.RANGE_SIZE and len(self.parts) < MOST_CUTS
        if fits and key not in self.known:
            self.known.add(key)
            self.program.rows.add(literals, need, -self.program.next_variable - len(self.parts))
            self.parts.append(parts)

    def write(self, proof: StepWriter, variables: Iterable[int]) -> list[int]:
        """Proves the cuts on these variables, and gives the numbers of their bounds."""
        program = self.program
        wanted = {variable - program.next_variable for variable in variables}
        for cut in reversed(range(len(self.parts))):
            if cut in wanted:
                wanted.update(self._cuts_among(self.parts[cut] or ()))
        for cut in sorted(wanted):
            self._write_cut(proof, cut)
        return [program.next_number + cut for cut in sorted(wanted)]

    def _cuts_among(self, rows: Iterable[int]) -> list[int]:
        return [row - self.program.clauses for row in rows if row >= self.program.clauses]

    def _write_cut(self, proof: StepWriter, cut: int) -> None:
        program, parts = self.program, self.parts[cut]
        literals, need, name = program.rows.row(program.clauses + cut)
        proof.count(-name, program.literals_for(proof, literals))
        proof.assume(Vector([proof.at_least(-name, len(literals) - need + 1)]))
        if parts is None:
            self._exclude_each(proof, [literal ^ 1 for literal in literals], name)
            self._weigh(proof, [(name, -1)])
        else:
            proof.fix(Vector(program.next_number + each for each in self._cuts_among(parts)))
            self._weigh(proof, [(name, -2), *((program.rows.row(row)[2], 1) for row in parts)])
        proof.close(program.next_number + cut)

    def _exclude_each(self, proof: StepWriter, members: list[int], name: int) -> None:
        """Refutes each member of a clique but the last, assuming that two members are true.

        With the earlier members false, a true member makes all the later ones false, which leaves
        no second true one.
        """
        clauses = self.cliques.clauses_among(members)
        for place, member in enumerate(members[:-1]):
            proof.assume(self.program.literals_for(proof, [member]))
            proof.fix(Vector(clauses[place]))
            self._weigh(proof, [(name, -1)])
            proof.close(self.spare_number + place)
            proof.fix(Vector([self.spare_number + place]))

    def _weigh(self, proof: StepWriter, terms: list[tuple[int, int]]) -> None:
        """Leaves out the rows of the order encoding, which have no name in the certificate."""
        proof.weigh(1, None, [term for term in terms if term[0] != LADDER])
