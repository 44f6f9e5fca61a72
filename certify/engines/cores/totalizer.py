"""Incremental totalizers. Each node is a `sum` variable, and its outputs are literals on it."""

from certify.engines.cores.clauses import LINK, Clauses


class TotalizerNode:
    """A node of a totalizer, which counts how many of the soft literals below it are false.

    `outputs[k]` holds if more than k are. `units` are the certificate's numbers for the soft
    clauses which say that the count is at most 0, at most 1, and so on.
    """

    __slots__ = ("children", "first_links", "outputs", "units", "variable")

    def __init__(self, units: range, variable: int, children: tuple["TotalizerNode", ...]) -> None:
        self.units = units
        self.variable = variable
        self.children = children
        self.outputs: list[int] = []
        self.first_links = range(0)  # the indexes of the clauses that imply outputs[0]

    @staticmethod
    def of_literal(literal: int, number: int) -> "TotalizerNode":
        leaf = TotalizerNode(range(number, number + 1), 0, ())
        leaf.outputs.append(-literal)
        return leaf

    def extend(self, clauses: Clauses, wanted: int, both_ways: bool) -> None:
        """Encodes the first `wanted` outputs, or all if there are fewer.

        A count always forces its output. With `both_ways`, an output forces its count too, so that
        the solvers can propagate from the lower bounds that cores have proved for the sum.
        """
        wanted = min(wanted, len(self.units))
        if len(self.outputs) >= wanted:
            return
        for child in self.children:
            child.extend(clauses, wanted, both_ways)
        left, right = self.children[0].outputs, self.children[1].outputs
        for total in range(len(self.outputs) + 1, wanted + 1):
            output = clauses.new_atom(self.variable, total)
            self.outputs.append(output)
            if total <= len(left):
                clauses.add((-left[total - 1], output), LINK)
            if total <= len(right):
                clauses.add((-right[total - 1], output), LINK)
            for from_left in range(max(1, total - len(right)), min(len(left), total - 1) + 1):
                clauses.add((-left[from_left - 1], -right[total - from_left - 1], output), LINK)
            if total == 1:
                self.first_links = range(len(clauses) - 2, len(clauses))
            if both_ways:
                self._add_converses(clauses, total)

    def _add_converses(self, clauses: Clauses, total: int) -> None:
        """Adds that the count is below `total` if bounds on the children's counts add up to less.

        A child has no output for its greatest count, since that bound always holds.
        """
        left, right = self.children[0].outputs, self.children[1].outputs
        for in_left in range(max(0, total - 1 - len(right)), min(len(left), total - 1) + 1):
            in_right = total - 1 - in_left
            exceeded = left[in_left : in_left + 1] + right[in_right : in_right + 1]
            clauses.add((*exceeded, -self.outputs[total - 1]), LINK)

    def links_from_zero(self) -> list[int]:
        """The clauses that propagate a count of 0 down to every literal, in that order."""
        links: list[int] = []
        nodes = [self]
        for node in nodes:
            links += node.first_links
            nodes += node.children
        return links
