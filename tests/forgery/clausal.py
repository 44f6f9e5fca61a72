"""Damages DRAT and LRAT proofs, and compares our verdicts with the truth and with other checkers.

    python -m tests.forgery.clausal 20000 [--seed N]

It needs cake_lpr and drat-trim on the PATH. The run fails if a satisfiable formula is refuted, or
if a peer differs in a way that docs/other-tools.md does not explain.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from copy import deepcopy
from itertools import count, islice, takewhile
from pathlib import Path
from typing import NamedTuple

from tests.support import clausal
from tests.support.third_party import plain_cnf, verdict_on

FORGERIES_PER_PROOF = 9
SMALL_HEAP = {**os.environ, "CML_HEAP_SIZE": "8", "CML_STACK_SIZE": "8"}  # in megabytes


class Case(NamedTuple):
    kind: str
    clauses: list
    steps: list
    proof: bytes
    is_intact: bool


def cases(seed):
    for index in count():
        rng = random.Random(f"{seed} {index}")
        variables = rng.randint(3, 7)
        clauses = clausal.barely_unsatisfiable(rng, variables)
        drat = clausal.random_drat(rng, clauses, variables)
        lrat = clausal.lrat_lines(clausal.elaborated(clauses, clausal.drat_text(drat))[1])
        kinds = (
            ("DRAT", drat, _damage_drat, (clausal.drat_text, clausal.drat_binary)),
            ("LRAT", lrat, _damage_lrat, (clausal.lrat_text, clausal.lrat_binary)),
        )
        for kind, steps, damage, spellings in kinds:
            # Input clauses with repeated literals must not trouble the LRAT that we write.
            repeats = [[*each, *each[: kind == "DRAT" and rng.random() < 0.1]] for each in clauses]
            yield Case(kind, repeats, steps, rng.choice(spellings)(steps), True)
            for _ in range(FORGERIES_PER_PROOF):
                formula, forged = deepcopy(clauses), deepcopy(steps)
                for _ in range(rng.choice((1, 1, 2))):
                    if rng.random() < 0.4:  # The last clause is one that the formula needs.
                        _damage_list(rng, rng.choice([formula[-1], rng.choice(formula)]), variables)
                    elif len(forged) > 1 and rng.random() < 0.3:
                        _damage_order(rng, forged)
                    else:
                        damage(rng, forged, formula, variables + 2)
                yield Case(kind, formula, forged, rng.choice(spellings)(forged), False)


def _damage_list(rng, numbers, largest):
    """Adds, removes, negates or moves a number, and never repeats one, not even negated."""
    move, fresh = rng.randrange(4), rng.choice((1, -1)) * rng.randint(1, largest)
    if move == 0 and not {fresh, -fresh} & set(numbers):
        numbers.insert(rng.randint(0, len(numbers)), fresh)
    elif move == 1 and len(numbers) > 1:
        numbers.pop(rng.randrange(len(numbers)))
    elif move == 2:
        rng.shuffle(numbers)
    elif numbers:
        numbers[rng.randrange(len(numbers))] *= -1


def _damage_order(rng, steps):
    step = steps.pop(rng.randrange(len(steps)))
    for _ in range(rng.randrange(3)):
        steps.insert(rng.randint(0, len(steps)), deepcopy(step))


def _damage_drat(rng, steps, clauses, variables):
    move, place = rng.randrange(4), rng.randrange(len(steps))
    if move == 0:
        steps.insert(place, (True, list(rng.choice(clauses))))
    elif move == 1:
        steps.insert(place, (False, clausal.random_clause(rng, variables, rng.randint(1, 2))))
    else:
        _damage_list(rng, steps[place][1], variables)


def _damage_lrat(rng, lines, clauses, variables):
    line, largest = rng.choice(lines), max(each[0] for each in lines)
    if line[1] == b"d":
        line.insert(2, rng.randint(1, largest))
        return
    middle = line.index(0)
    literals, hints = line[1:middle], line[middle + 1 : -1]
    _damage_list(rng, *rng.choice([(literals, variables), (hints, largest), (hints, largest)]))
    line[1:] = [*literals, 0, *hints, 0]


def true_verdict(case, interpreted=False):
    """Our verdict, once it is known to be no lie."""
    verdict = verdict_on(plain_cnf(case.clauses), case.proof, interpreted)
    assert not (verdict and clausal.is_satisfiable(case.clauses)), case
    assert verdict or not case.is_intact, (case, verdict.refusal)
    if case.kind == "DRAT" and not verdict and not clausal.deletes_a_reason(*case[1:3]):
        is_complete = (False, []) in case.steps
        assert clausal.invalid_lemmas(case.clauses, case.steps) or not is_complete, case
    return verdict


class Peers:
    def __init__(self, folder):
        self.cnf, self.proof = Path(folder, "f.cnf"), Path(folder, "proof")

    def accepts(self, command, clauses, proof, *options):
        self.cnf.write_text(clausal.cnf_text(clauses))
        self.proof.write_bytes(proof)
        words = [command, self.cnf, self.proof, *options]
        output = subprocess.run(words, env=SMALL_HEAP, capture_output=True, timeout=60).stdout
        return b"s VERIFIED" in output

    def compare(self, case, verdict):
        """Says how the peer's verdict relates to ours. An unknown difference is None."""
        if case.kind == "DRAT":
            peer = self.accepts("drat-trim", case.clauses, clausal.drat_text(case.steps), "-I")
        else:
            peer = self.accepts("cake_lpr", case.clauses, clausal.lrat_text(case.steps))
        if case.kind == "DRAT" and verdict:
            lrat = clausal.elaborated(case.clauses, case.proof)[1]
            if not self.accepts("cake_lpr", case.clauses, lrat):
                return None
        if peer == bool(verdict):
            return "both accept" if peer else "both refuse"
        explain = _drat_difference if case.kind == "DRAT" else self.lrat_difference
        reason = explain(case, verdict)
        return reason and f"only {'we accept' if verdict else 'the peer accepts'}: {reason}"

    def lrat_difference(self, case, verdict):
        if not verdict:
            if "is not free" in verdict.refusal.reason:
                return "a clause number is used again"
            if "deleted or never added" in verdict.refusal.reason:
                return "a hint that is never reached names no clause"
            return None
        for reason, lines in _repairs(case):
            if self.accepts("cake_lpr", case.clauses, clausal.lrat_text(lines)):
                return reason
        if _has_satisfied_candidate(case):
            return "a satisfied candidate lacks its name or its hints"
        return None


def _repairs(case):
    """The proof without what we allow and cake_lpr does not."""
    lines = case.steps
    last = next(index for index, line in enumerate(lines) if line[1] == 0)
    yield "the empty clause is deleted", lines[: last + 1]
    held = dict(enumerate(case.clauses, 1))
    strict = []
    for line in lines[: last + 1]:
        if line[1] != b"d":
            middle = line.index(0)
            held[line[0]] = literals = line[1:middle]
            line = [*line[: middle + 1], *_unit_hints(held, literals, line[middle + 1 : -1]), 0]
        strict.append(line)
    yield "a hint is satisfied", strict


def _unit_hints(held, literals, hints):
    true = shared = {-literal for literal in literals}
    for hint in hints:
        if hint < 0:
            true = shared | {-x for x in held[-hint] if [-x] != literals[:1]}
        else:
            rest = {x for x in held[hint] if -x not in true}
            if len(rest) > 1:
                continue
            true |= rest
        yield hint


def _has_satisfied_candidate(case):
    held = dict(enumerate(case.clauses, 1))
    for number, *rest in case.steps:
        if rest[0] == b"d":
            held = {key: clause for key, clause in held.items() if key not in rest}
            continue
        literals, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 :]
        assumed = {-literal for literal in literals}
        shared = [held.get(hint, []) for hint in takewhile(lambda hint: hint > 0, hints)]
        true = set(assumed)
        for clause in shared:
            if len(open_literals := {x for x in clause if -x not in true}) == 1:
                true |= open_literals
            elif not open_literals:
                break
        else:
            for key, clause in held.items():
                satisfying = true - assumed if -key in hints else true
                if (
                    literals
                    and -literals[0] in clause
                    and satisfying & set(clause) - {-literals[0]}
                ):
                    return True
        held[number] = literals
    return False


def _drat_difference(case, verdict):
    if clausal.deletes_a_reason(case.clauses, case.steps):
        return "the deletion of a reason is ignored"
    if clausal.invalid_lemmas(case.clauses, case.steps):
        return "an invalid lemma is needed by one checker alone"
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("proofs", type=int)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if not (shutil.which("cake_lpr") and shutil.which("drat-trim")):
        sys.exit("this needs cake_lpr and drat-trim on the PATH")
    tally = Counter()
    with tempfile.TemporaryDirectory() as folder:
        peers = Peers(folder)
        for case in islice(cases(arguments.seed), arguments.proofs):
            verdict = true_verdict(case)
            relation = peers.compare(case, verdict)
            if relation is None:
                print(f"UNEXPLAINED: {case}\n{verdict.refusal}")
            tally[case.kind, relation or "UNEXPLAINED"] += 1
            tally[case.kind, "(satisfiable, among these)"] += clausal.is_satisfiable(case.clauses)
    for (kind, relation), number in sorted(tally.items()):
        print(f"{kind} {number:6} {relation}")
    return any(relation == "UNEXPLAINED" for _, relation in tally)


if __name__ == "__main__":
    sys.exit(main())
