"""Writes the proofs of cuts and of failed literals."""

from collections.abc import Iterable

from certify.engines.common.vector import Vector
from certify.engines.linear.integer.cut import Cut, Probe, Split
from certify.engines.linear.integer.matrix import Matrix
from certify.engines.linear.integer.node import Node


def write_cut(node: Node, cut: Cut, number: int, spare: int) -> None:
    """Numbers from `spare` on are free."""
    proof, program = node.proof, node.program
    program.assume_negation(proof, (cut.columns, cut.coefficients, cut.bound, number))
    if cut.proof is None:
        proof.weigh(1, program.objective.softs, [(number, program.objective.unit)])
        proof.close(number)
        return
    if isinstance(cut.proof, Split) and not cut.proof.row[0]:
        proof.weigh(1, None, [(number, cut.proof.scale), *cut.proof.sides[1][1]])
        proof.close(number)
        return
    if isinstance(cut.proof, Split):
        columns, coefficients, bound = cut.proof.row
        proof.assume_row(spare, program.terms(proof, columns, coefficients), bound)
        # Closing the split's scope leaves its negation under the same number.
        for closed, (multiplier, terms) in zip((spare, number), cut.proof.sides, strict=True):
            proof.weigh(1, None, [(number, cut.proof.scale), (spare, multiplier), *terms])
            proof.close(closed)
        return
    # The ends at which the cut's negation is greatest are those that the probes must lower.
    ends = [2 * j + (a > 0) for j, a in zip(cut.columns, cut.coefficients, strict=True)]
    for offset, probe in enumerate(cut.proof):
        # The literals that are refuted stay open until the end, since two may be on one variable.
        moved = set(probe.moved)
        earlier = [spare + place for place in range(offset) if ends[place] not in moved]
        hints = [*_hints(probe, ends), *earlier, number]
        _refute(node, probe, hints, spare + offset)
    proof.fix(Vector([*range(spare, spare + len(cut.proof)), number]))
    proof.close(number)


def write_failure(node: Node, probe: Probe, number: int) -> None:
    """Fixes the opposite of a literal whose last fired row was a conflict."""
    if node.proof.enabled:
        row = probe.fired[-2]
        hints = _hints(probe, _greatest_ends(probe.matrix, row))
        _refute(node, probe, [*hints, probe.matrix.number(row)], number)
        node.proof.fix(Vector([number]))


def premises(proof: Split | list[Probe] | None) -> list[int]:
    """The numbers of the rows that this proof may cite."""
    if isinstance(proof, Split):
        return [number for _, terms in proof.sides for number, _ in terms]
    return [probe.matrix.number(row) for probe in proof or () for row in probe.fired[::2]]


def _refute(node: Node, probe: Probe, hints: list[int], number: int) -> None:
    proof = node.proof
    proof.assume(node.literals([probe[:2]]))
    proof.fix(Vector(hints))
    proof.close(number)


def _hints(probe: Probe, ends: Iterable[int]) -> list[int]:
    """The numbers of those of the probe's rows on which its narrowing of these ends rests."""
    needed, hints, fired = set(ends), [], probe.fired
    for place in reversed(range(0, len(fired), 2)):
        moved = probe.moved[fired[place - 1] if place else 0 : fired[place + 1]]
        if not needed.isdisjoint(moved):
            needed.update(_greatest_ends(probe.matrix, fired[place]))
            hints.append(probe.matrix.number(fired[place]))
    return hints[::-1]


def _greatest_ends(matrix: Matrix, row: int) -> list[int]:
    columns, coefficients, _, _ = matrix.row(row)
    return [2 * j + (a < 0) for j, a in zip(columns, coefficients, strict=True)]
