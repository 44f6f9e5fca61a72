"""Damages valid third-party proofs and their formulas. Whatever is accepted must be true.

MAXCERT_FORGERIES raises the number of forgeries of each kind.
"""

import os
import random
import re
from collections import Counter
from itertools import count, islice

import pytest

from formats import Formula
from tests.support.generate import random_formula
from tests.support.oracle import optimum
from tests.support.third_party import (
    as_text,
    cadical_proof,
    msres_proof,
    plain_cnf,
    random_clauses,
    require_truth,
)

pytestmark = pytest.mark.long

FORGERIES = int(os.environ.get("MAXCERT_FORGERIES", "300"))
FORMATS = ["msres", "lrat", "binary lrat"]
PER_PROOF = 20


def valid_proofs(kind):
    """Each proves a cost above 0. LRAT's formulas cost 1, so one change can make them free."""
    for seed in count():
        rng = random.Random(seed)
        if kind == "msres":
            formula = random_formula(rng, rng.choice(("weighted", "partial")), 3, 8)
            text, lower = msres_proof(rng, formula, 10)
            proof = text.encode() if lower and "\no " in text else None
        else:
            clauses = random_clauses(rng, 4, 12, lengths=(2, 2, 3))
            formula = plain_cnf(clauses)
            proof = cadical_proof(clauses) if optimum(formula) == 1 else None
            proof = as_text(proof).encode() if proof and kind == "lrat" else proof
        if proof:
            assert require_truth(formula, proof)
            yield rng, formula, proof


def damaged_proof(rng, proof):
    is_text = b"\0" not in proof
    lines = proof.splitlines(True) if is_text else re.findall(rb"a.*?\0.*?\0|d.*?\0", proof, re.S)
    one, other = rng.randrange(len(lines)), rng.randrange(len(lines))
    match rng.randrange(6):
        case 0:
            del lines[one]
        case 1:
            lines.insert(one, lines[other])
        case 2:
            lines[one], lines[other] = lines[other], lines[one]
        case 3:
            place = rng.randrange(len(lines[one]))
            lines[one] = lines[one][:place] + bytes([rng.randrange(58)]) + lines[one][place + 1 :]
        case _:
            words = lines[one].split(b" ") if is_text else [bytes([byte]) for byte in lines[one]]
            number = rng.randint(-4, 14)
            new = [b"%d" % number, b"h"] if is_text else [bytes([2 * abs(number) + (number < 0)])]
            words[rng.randrange(len(words))] = rng.choice([*new, *new, b""])
            lines[one] = (b" " if is_text else b"").join(words)
    return b"".join(lines)


def damaged_formula(rng, formula):
    clauses = [[clause.weight, list(clause.literals)] for clause in formula]
    victim = rng.choice([clause for clause in clauses if clause[1]])
    match rng.randrange(5):
        case 0:
            clauses.remove(victim)
        case 1:
            victim[0] = rng.randint(0, 2)
        case 2:
            victim[1].append(rng.choice(victim[1]).negated())
        case 3:
            victim[1].append(rng.choice((1, -1)) * rng.randint(1, formula.variables))
        case 4:
            victim[1][0] = victim[1][0].negated()
    return Formula.from_clauses(
        hard=[literals for weight, literals in clauses if weight is None],
        soft=[(weight, literals) for weight, literals in clauses if weight is not None],
    )


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("target", ["proof", "formula", "both"])
def test_whatever_is_accepted_is_true(kind, target):
    accepted = Counter()
    for rng, formula, proof in islice(valid_proofs(kind), -(-FORGERIES // PER_PROOF)):
        for _ in range(PER_PROOF):
            other_formula = formula if target == "proof" else damaged_formula(rng, formula)
            other_proof = proof if target == "formula" else damaged_proof(rng, proof)
            accepted[require_truth(other_formula, other_proof)] += 1
    assert accepted[False] > FORGERIES / 3 and accepted[True] > 0


@pytest.mark.parametrize("kind", FORMATS)
def test_cut_at_every_byte(kind):
    for _, formula, proof in islice(valid_proofs(kind), max(3, FORGERIES // 500)):
        accepted = [require_truth(formula, proof[:end]) for end in range(len(proof))]
        assert accepted.count(False) > len(proof) // 2
