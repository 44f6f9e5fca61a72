"""A week's on-call rota, modelled in Python, solved with a proof and checked.

    python examples/rota.py [FOLDER]

Five teams cover seven days and nights. The teams' wishes cannot all be met, and the certificate
shows each of them that no better rota exists. It writes rota.wcnf and rota.mcert to FOLDER.
"""

import sys
from itertools import combinations, product
from pathlib import Path

import certify
import checker
import formats

TEAMS = ["network", "storage", "payments", "search", "mobile"]
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
SHIFTS = [f"{day} {part}" for day in DAYS for part in ("day", "night")]
REST = 3  # free shifts after each one on call
AWAY = {"network": ["Mon", "Tue"], "payments": ["Thu", "Fri", "Sat"], "mobile": ["Sun"]}
# What a team pays, in points of annoyance, for a shift whose name holds the word.
DISLIKES = {
    "network": {"night": 2, "Sat": 3},
    "storage": {"Sun": 5, "Fri night": 4},
    "payments": {"night": 3, "Mon": 1},
    "search": {"Sat": 4, "Sun": 4, "Wed": 1},
    "mobile": {"night": 1, "Fri": 3, "Sat": 2},
}
ON_CALL = {pair: number for number, pair in enumerate(product(TEAMS, SHIFTS), 1)}


def rules() -> list[list[int]]:
    clauses = []
    for shift in SHIFTS:
        clauses.append([ON_CALL[team, shift] for team in TEAMS])
        clauses += [[-ON_CALL[a, shift], -ON_CALL[b, shift]] for a, b in combinations(TEAMS, 2)]
    for team in TEAMS:
        own = [ON_CALL[team, shift] for shift in SHIFTS]
        clauses += [[-a, -b] for i, a in enumerate(own, 1) for b in own[i : i + REST]]
        clauses += [[-ON_CALL[team, shift]] for shift in SHIFTS if shift[:3] in AWAY.get(team, [])]
    return clauses


def wishes() -> list[tuple[int, str, str]]:
    return [
        (points, team, shift)
        for team, shift in ON_CALL
        for word, points in DISLIKES[team].items()
        if word in shift
    ]


def main(folder: Path) -> None:
    hard, wished = rules(), wishes()
    soft = [(points, [-ON_CALL[team, shift]]) for points, team, shift in wished]
    formula = formats.Formula.from_clauses(hard=hard, soft=soft)
    formats.write_formula(formula, folder / "rota.wcnf")

    result = certify.solve(formula, certificate=folder / "rota.mcert")
    verdict = checker.check(formula, folder / "rota.mcert")
    if verdict.optimum is None or result.model is None:
        sys.exit(f"no optimal rota: {verdict.refusal or verdict.outcome}")

    for shift, team in product(SHIFTS, TEAMS):
        if result.model[ON_CALL[team, shift] - 1]:
            print(f"{shift:10} {team}")
    for number in result.falsified:  # the soft clauses are numbered after the hard ones
        points, team, shift = wished[number - len(hard) - 1]
        print(f"{team} would rather not have {shift}: {points}")
    print(f"Verified: no rota costs less than {verdict.optimum}.")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
