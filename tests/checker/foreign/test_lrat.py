import random
from decimal import Decimal

import cnfgen
import pytest

from checker.clausal.conclusion import HAS_RAT
from formats import Formula
from formats.io import files
from tests.support.engines import verdict_of
from tests.support.formula_files import parse
from tests.support.third_party import as_text, cadical_proof, plain_cnf, random_clauses, verdict_on

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
PROOF = "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n"
BINARY = b"a\x0a\x02\x00\x02\x04\x00d\x02\x04\x00a\x0c\x00\x0a\x06\x08\x00"

REFUSED = {
    "no empty clause": ("5 1 0 1 2 0\n", 1, "no empty clause"),
    "no conflict": ("c\n5 1 0 1 0\n", 2, "reach no conflict"),
    "hint not unit": ("5 0 1 2 0\n", 1, "not unit"),
    "deleted input": ("4 d 2 0\n5 1 0 1 2 0\n", 2, "clause 2 was deleted"),
    "deleted lemma": ("5 1 0 1 2 0\n5 d 5 0\n6 0 5 3 4 0\n", 3, "clause 5 was deleted"),
    "own hint": ("5 0 5 0\n", 1, "clause 5 was deleted or never added"),
    "number of a lemma": ("5 1 0 1 2 0\n5 2 0 5 3 0\n", 2, "5 is not free"),
    "number of an input": ("2 1 0 1 2 0\n", 1, "2 is not free"),
    "RAT with a candidate left out": ("5 1 0 -3 1 0\n", 1, "resolvent with clause"),
    "RAT on a lemma": ("50 3 0 0\n60 -3 0 -50 0\n", 2, "resolvent with clause 50"),
    "an earlier fault comes first": ("5 0 1 0\n6 0 9 0\nx\n", 1, "not unit"),
    "the number 0": (f"{PROOF}0 1 0 5 0\n", 4, "no number above 0"),
    "a negative deletion": ("4 d -1 0\n", 1, "-1 is not the number of a clause"),
    "a number beyond 63 bits": (f"{2**63} 1 0 1 2 0\n", 1, "larger than the limit"),
    "no hint list": ("5 1 0\n6 0 5 3 4 0\n", 1, "ends too early"),
    "words after the end": ("5 1 0 1 2 0 7\n", 1, "cannot read '7'"),
    "fault after the empty clause": (f"{PROOF}7 2 0 9 0\n", 4, "clause 9"),
    "binary, cut": (BINARY[:-1], 3, "ends inside this step"),
    "binary, no hint list": (BINARY[:-4], 3, "ends inside this step"),
    "binary, wrong hint": (BINARY.replace(b"\x06\x08", b"\x06\x02"), 3, "clause 1 was deleted"),
    "binary, RAT": (b"a\x0a\x02\x00\x07\x00", 1, "resolvent with clause 3"),
    "binary, unknown step": (BINARY + b"x\x00", 4, "neither `a` nor `d`"),
    "binary, endless number": (b"a\x02" + b"\xff" * 20 + b"\x01\x00", 1, "64 bits"),
    "binary, unfinished number": (b"a\x0a\x82\x00\x00", 1, "inside a number"),
}


@pytest.mark.parametrize("proof", [PROOF, BINARY, PROOF.encode("utf-16")])
def test_a_plain_cnf_is_read_as_hard_and_the_verdict_says_so(proof):
    verdict = verdict_on(plain_cnf(SQUARE), proof)
    assert verdict.outcome == "unsatisfiable"
    assert "every clause was read as hard" in verdict.notes[0]


def test_hard_clauses_need_no_note():
    verdict = verdict_on(Formula.from_clauses(hard=SQUARE), PROOF)
    assert (verdict.outcome, verdict.notes) == ("unsatisfiable", ())


@pytest.mark.parametrize(("proof", "line", "reason"), REFUSED.values(), ids=REFUSED)
@pytest.mark.parametrize("replay", ["reference", "fast"])
def test_refused(proof, line, reason, replay):
    refusal = verdict_of(plain_cnf(SQUARE), proof, replay=replay).refusal
    assert refusal.line == line
    assert reason in refusal.reason


@pytest.mark.parametrize(
    ("text", "lower"),
    [
        ("1 1 0\n1 -1 0\n", 1),
        ("3 1 0\n2 -1 0\n1 2 0\n", 2),
        ("2 1 0\n3 -1 0\n", 2),
        ("h 1 0\n7 -1 0\n", 7),
        ("0.1 1 0\n0.1 -1 0\n", Decimal("0.1")),
        ("p rcnf 1 2 2\n1 1>=2 0\n1 1<=1 0\n", None),
        ("0 1 0\n1 -1 0\n", None),
    ],
)
def test_elsewhere_it_proves_the_least_weight_that_it_cites(text, lower):
    verdict = verdict_on(parse(text), "4 0 1 2 0\n")
    assert (verdict.outcome, verdict.lower) == ("bounds" if lower else "refused", lower)


def test_a_proof_from_the_hard_clauses_alone_shows_unsatisfiability():
    verdict = verdict_on(parse("h 1 0\nh -1 0\n0 1 0\n5 1 0\n"), "4 d 3 4 0\n5 0 1 2 0\n")
    assert (verdict.outcome, verdict.notes) == ("unsatisfiable", ())


@pytest.mark.parametrize(
    ("clauses", "proof"),
    [
        ([[1], []], "3 0 2 0\n"),
        ([[1], [1, -1], [-1]], "4 0 2 1 3 0\n"),
        ([[1], [-1]], "3 1 -1 0 0\n4 0 3 1 2 0\n5 0 4 0\n5 d 4 0\n"),
    ],
)
def test_empty_clauses_and_tautologies_as_hints(clauses, proof):
    assert verdict_on(plain_cnf(clauses), proof).outcome == "unsatisfiable"


@pytest.mark.parametrize(
    "proof",
    [
        "4 d 9 0\n5 1 0 1 2 0\n5 d 1 1 0\n6 0 5 3 4 0\n6 d 6 0\n",
        f"{2**63 - 1} 1 0 1 2 0\n7 0 {2**63 - 1} 3 4 0\n",
        f"5 1 {10**18} 0 1 2 0\n6 1 -{10**18} 0 1 2 0\n7 1 0 5 6 0\n8 0 7 3 4 0\n",
        "5 1 0 1 2 0\n5 d 5 0\n5 -1 0 3 4 -1 0\n6 0 5 1 2 0\n",
    ],
    ids=["absent clauses are deleted", "huge numbers", "new variables", "a number is freed"],
)
@pytest.mark.parametrize("way", [{}, {"replay": "reference"}, {"semantic": True}], ids=str)
def test_accepted_and_followed_by_the_kernel(proof, way):
    verdict = verdict_of(plain_cnf(SQUARE), proof, **way)
    assert verdict.outcome == "unsatisfiable" and HAS_RAT not in verdict.notes


def test_rat_steps():
    proof = "5 3 -1 0 0\n6 -3 1 0 -5 0\n7 1 0 1 2 0\n8 3 0 7 5 0\n9 0 8 6 3 4 0\n"
    assert HAS_RAT in verdict_on(plain_cnf(SQUARE), proof).notes


def test_a_refusal_shows_the_cited_clauses_as_they_were_written():
    refusal = verdict_on(plain_cnf(SQUARE), "70 1 -900 0 1 2 0\n80 0 70 3 0\n").refusal
    assert refusal.reason.startswith("clause 70 is not unit")
    assert refusal.clauses == ("clause 70 is (1 -900)", "clause 3 is (-1 2)")


@pytest.mark.parametrize("size", [8, 9, 10])
def test_steps_may_straddle_blocks(size, monkeypatch):
    monkeypatch.setattr(files, "BLOCK_BYTES", size)
    proof = BINARY.replace(b"\x0a", b"\x8a\x81\x01")
    assert verdict_on(plain_cnf(SQUARE), proof).steps == 3
    assert verdict_on(plain_cnf(SQUARE), proof.replace(b"\x06\x08", b"\x06")).refusal.line == 3


@pytest.mark.parametrize(
    "clauses",
    [
        list(cnfgen.PigeonholePrinciple(7, 6)),
        list(cnfgen.OrderingPrinciple(9)),
        random_clauses(random.Random(1), 90, 460, lengths=[3]),
    ],
    ids=["pigeonhole", "ordering", "random"],
)
def test_cadical(clauses):
    proof = cadical_proof(clauses)
    assert verdict_on(plain_cnf(clauses), proof).outcome == "unsatisfiable"
    assert verdict_on(plain_cnf(clauses), as_text(proof)).outcome == "unsatisfiable"


def test_cadical_numbers_what_it_derives_while_loading_between_the_inputs():
    proved = 0
    for seed in range(200):
        clauses = random_clauses(random.Random(seed), 12, 40)
        if proof := cadical_proof(clauses):
            verdict = verdict_on(plain_cnf(clauses), proof)
            assert verdict.outcome == "unsatisfiable", (seed, verdict.refusal)
            proved += 1
    assert proved > 100
