"""Expands a row into the clauses that it implies, where those are few."""

from certify.engines.common.sat.rows import LadderRow


def expansion(row: LadderRow, most: int) -> list[list[int]] | None:
    """Clauses that together say the same as the row, or None if they need over `most` literals.

    Each has steps of different ladders, which together lose more than the row's slack. So an
    at-most-one constraint gives its pairs.
    """
    _, slack, ladders = row
    beyond = [0] * (len(ladders) + 1)  # The most that the ladders from each place on can lose.
    for place in reversed(range(len(ladders))):
        beyond[place] = beyond[place + 1] + ladders[place][-1][1]
    clauses: list[list[int]] = []
    # Each unfinished clause comes with the first ladder that it may go on with, and the slack left.
    unfinished: list[tuple[list[int], int, int]] = [([], 0, slack)]
    while unfinished:
        clause, first, slack = unfinished.pop()
        for place in range(first, len(ladders)):
            if beyond[place] <= slack:
                break
            for literal, loss in ladders[place]:
                if loss > slack:
                    clauses.append([*clause, literal])
                    most -= len(clause) + 1
                    break
                if beyond[place + 1] > slack - loss:
                    unfinished.append(([*clause, literal], place + 1, slack - loss))
                    most -= 1
            if most < 0:
                return None
    return clauses if clauses else None
