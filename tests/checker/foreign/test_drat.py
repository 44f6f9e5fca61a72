"""DRAT from real solvers and from the definition, and what the commands do with it."""

import errno
import io
import json
import random
import shutil
import subprocess
import sys
from itertools import islice
from types import SimpleNamespace

import cnfgen
import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import checker
from certify.conversion.converting import convert
from checker.__main__ import main
from checker.clausal.conclusion import HAS_RAT
from checker.foreign.drat import elaborating, vector
from checker.foreign.recognition import Format, recognise
from formats import FileError, Formula, limits, read_formula
from tests.forgery.clausal import SMALL_HEAP, cases, true_verdict
from tests.support import clausal
from tests.support.corpus import INSTANCES, needs_corpus
from tests.support.engines import verdict_of
from tests.support.formula_files import parse
from tests.support.oracle import optimum
from tests.support.third_party import plain_cnf, random_clauses, source_of, verdict_on

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
# The unit -1 is RAT here and not RUP, and a refutation needs one more unit.
CUBE = [[1, 2, -3], [-1, -2, 3], [2, 3, -4], [-2, -3, 4], [1, 3, 4], [-1, -3, -4], [-1, 2, 4]]
CUBE += [[1, -2, -4]]

ACCEPTED = {
    "plain": "1 0\n0\n",
    "no empty clause": "1 0\n",
    "no line end": "1 0\n0",
    "a negative literal first": "-1 0\n0\n",
    "a deletion first": "d 7 8 0\n1 0\n0\n",
    "steps that share a line, or span several": "1 2 0 d 1 2 0 1\n0 0\n",
    "comments and solvers' lines": "o proof DRUP\nc a comment\n\n 1\t0 \n0\ns UNSATISFIABLE\n",
    "a repeated literal": "1 1 0\nd 2 1 2 0\n0\n",
    "a lemma that is wrong and not needed": "9 0\n-9 8 0\n-8 7 6 0\n1 0\n0\n",
    "steps after the empty clause": "1 0\n0\nd 1 0\n2 0\n",
    "one of two copies is deleted": "1 2 0\nd 2 1 0\n1 0\n0\n",
    "a huge variable": "2147483647 1 0\n1 0\n0\n",
    "binary": b"a\x02\0d\x02\x04\0a\0",
    "binary, with no empty clause": b"a\x03\0",
    "binary, a deletion first": b"d\x0f\x10\0a\x02\0a\0",
    "UTF-16": "1 0\r\n0\r\n".encode("utf-16"),
}
REFUSED = {
    "the empty clause too early": ("c\n0\n1 0\n", 2, "empty clause does not follow"),
    "no conflict": ("1 2 0\n-1 2 3 0\n", 2, "ends here with no empty clause"),
    "a needed clause is deleted": ("d 2 1 0\nd -1 2 0\n1 0\n0\n", 4, "does not follow"),
    "a wrong lemma": ("d 2 1 0\n2 0\n0\n", 2, "neither by unit propagation (RUP) nor by RAT"),
    "cut short": ("1 0\n-2\n", 2, "ends inside this step"),
    "a word": ("1 0\n0\nthe end\n", 3, "cannot read 'the end' at column 1"),
    "a decimal": ("-1 0\n2.5 0\n", 2, "cannot read '2.5 0'"),
    "minus zero": ("1 -0\n", 1, "cannot read '-0' at column 3"),
    "a `d` inside a step": ("1 0\n2 3 d 0\n0\n", 2, "cannot read 'd 0'"),
    "a variable beyond 31 bits": ("1 0\n2147483648 0\n", 2, "above the limit"),
    "a number beyond 63 bits": (f"1 0\n{2**63} 0\n", 2, "larger than the limit"),
    "binary, cut short": (b"a\x02\0a\0a\x82", 3, "ends inside this step"),
    "binary, unknown step": (b"a\x02\0a\x04\0a\0x\0", 4, "binary DRAT: a step begins with"),
}


@pytest.mark.parametrize("proof", ACCEPTED.values(), ids=ACCEPTED)
def test_accepted(proof):
    assert verdict_of(plain_cnf(SQUARE), proof).outcome == "unsatisfiable"


@pytest.mark.parametrize(("proof", "line", "reason"), REFUSED.values(), ids=REFUSED)
def test_refused(proof, line, reason):
    verdict = verdict_of(plain_cnf(SQUARE), proof)
    assert (verdict.refusal.line, verdict.judged) == (line, True)
    assert reason in verdict.refusal.reason


@pytest.mark.parametrize("deleted", ["3 0", "-3 4 0"], ids=["a unit", "a reason"])
def test_a_deletion_that_would_undo_an_assignment_is_ignored(deleted):
    clauses = [[3], [-3, 4], *([-4, *each] for each in SQUARE)]
    assert verdict_on(plain_cnf(clauses), f"d {deleted}\n1 0\n0\n")


def test_an_ignored_deletion_cannot_make_a_lemma_rat():
    assert not verdict_on(plain_cnf([[1]]), "d 1 0\n-1 0\n0\n")


def test_rat_is_tried_on_the_first_literal_and_then_on_the_others():
    assert HAS_RAT in verdict_on(plain_cnf(CUBE), "-1 0\n2 0\n0\n").notes
    # With 9 false, the clauses are those of CUBE, and -1 is the only pivot of the first lemma.
    clauses = [*([*each, 9] for each in CUBE), [-9, 7, 8], [-9, 7, -8], [-9, -7, 8], [-9, -7, -8]]
    verdict, lrat = clausal.elaborated(clauses, "9 -1 0\n9 2 0\n9 0\n7 0\n0\n")
    assert verdict and b"13 -1 9 0 -1 " in lrat


def test_valid_and_damaged_proofs_against_the_definitions():
    """`true_verdict` fails on a false verdict, and on the refusal of a valid proof."""
    verdicts = []
    for case in islice(cases(seed=1), 400):
        verdicts.append(true_verdict(case))
        interpreted = true_verdict(case, interpreted=True)
        assert (interpreted.refusal, interpreted.notes) == (
            verdicts[-1].refusal,
            verdicts[-1].notes,
        )
    assert 50 < sum(map(bool, verdicts)) < 350
    assert sum(HAS_RAT in verdict.notes for verdict in verdicts) > 20


@pytest.mark.parametrize(
    ("text", "proof", "outcome", "lower"),
    [
        ("3 1 2 0\n4 1 -2 0\n5 -1 2 0\n6 -1 -2 0\n1 3 0\n", "1 0\n0\n", "bounds", 3),
        ("h 1 2 0\nh 1 -2 0\nh -1 2 0\n6 -1 -2 0\n", "1 0\n0\n", "bounds", 6),
        # Propagation on the soft units alone would give only a bound.
        (
            "1 1 0\n1 -1 0\nh 1 2 0\nh 1 -2 0\nh -1 2 0\nh -1 -2 0\n",
            "1 0\n0\n",
            "unsatisfiable",
            None,
        ),
        ("0 1 0\n2 1 0\n3 -1 0\n", "0\n", "bounds", 2),
        ("0 1 0\n3 -1 0\n", "0\n", "refused", None),
        ("h 1 2 0\n5 -1 0\n", "1 0\n0\n", "refused", None),
        ("p rcnf 1 2 2\n1 1>=2 0\n1 1<=1 0\n", "0\n", "refused", None),
    ],
)
def test_formulas_with_weights(text, proof, outcome, lower):
    verdict = verdict_on(parse(text), proof)
    assert (verdict.outcome, verdict.lower) == (outcome, lower)


def test_bounds_from_rat_steps_hold_by_enumeration():
    for seed in range(30):
        rng = random.Random(seed)
        clauses = clausal.barely_unsatisfiable(rng, 4)
        proof = clausal.drat_text(clausal.random_drat(rng, clauses, 4))
        weighted = Formula.from_clauses(soft=[(rng.randint(1, 9), each) for each in clauses])
        assert 0 < verdict_on(weighted, proof).lower <= optimum(weighted)


def unsatisfiable_formulas():
    yield from (list(cnfgen.PigeonholePrinciple(n + 1, n)) for n in range(2, 7))
    yield from (list(cnfgen.OrderingPrinciple(n)) for n in range(4, 9))
    yield from (list(cnfgen.CountingPrinciple(n, 2)) for n in (5, 7))
    yield [[1], [-1, 2], [-2]]
    yield [[1], []]
    yield from (random_clauses(random.Random(n), 10 * n, 70 * n, [3]) for n in range(3, 9))


@pytest.mark.parametrize(
    "name", ["cadical195", "cadical300", "glucose4", "lingeling", "maplechrono"]
)
def test_pysats_list_of_lines(name):
    for clauses in unsatisfiable_formulas():
        with Solver(name=name, with_proof=True) as solver:
            for clause in clauses:
                solver.add_clause(clause)
            assert not solver.solve()
            verdict = checker.check(CNF(from_clauses=clauses), solver.get_proof())
        assert verdict.outcome == "unsatisfiable", (clauses, verdict.refusal)


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("cadical"), reason="cadical is not on the PATH")
@pytest.mark.parametrize("options", ["", "--no-binary", "--lrat", "--lrat --no-binary"])
def test_cadicals_own_files(options, tmp_path):
    cnf, proof, lrat = tmp_path / "f.cnf", tmp_path / "proof", tmp_path / "trimmed.lrat"
    for clauses in unsatisfiable_formulas():
        cnf.write_text(clausal.cnf_text(clauses))
        assert subprocess.run(["cadical", "-q", *options.split(), cnf, proof]).returncode == 20
        assert checker.check(cnf, proof).outcome == "unsatisfiable", clauses
        if not options and shutil.which("cake_lpr"):
            assert convert(read_formula(cnf), proof, lrat)
            assert b"s VERIFIED" in subprocess.check_output(["cake_lpr", cnf, lrat], env=SMALL_HEAP)


def test_a_list_has_lines_and_may_be_empty():
    refusal = checker.check(plain_cnf(SQUARE), ["c\n", "1 2 0\n", "0\n"]).refusal
    assert (refusal.file, refusal.line) == ("<lines>", 3)
    assert checker.check(plain_cnf([[1], [-1]]), []) and not checker.check(plain_cnf(SQUARE), [])
    assert checker.check(plain_cnf(SQUARE), ("1 0", "0"), semantic=True)


def test_an_empty_file_is_drat_by_its_name(tmp_path):
    for name, outcome in ("p.drat", "unsatisfiable"), ("p.mcert", "refused"):
        (tmp_path / name).write_text("")
        assert checker.check(plain_cnf([[1], [-1]]), tmp_path / name).outcome == outcome


@pytest.mark.long
def test_hints_wait_on_disk_and_come_back_in_order(monkeypatch):
    monkeypatch.setattr(elaborating, "BYTES_IN_MEMORY", 100)
    clauses = list(cnfgen.PigeonholePrinciple(8, 7))
    with Solver(name="glucose4", bootstrap_with=clauses, with_proof=True) as solver:
        solver.solve()
        lines = solver.get_proof()
    assert len(lines) > 4000 and checker.check(plain_cnf(clauses), lines)


def test_a_proof_too_large_for_the_elaborator_is_refused(monkeypatch):
    monkeypatch.setattr(vector, "MOST_ITEMS", 100)
    assert "limit" in verdict_on(plain_cnf(SQUARE), "1 2 3 0\n" * 50).refusal.reason


def test_a_step_may_not_grow_without_end(monkeypatch):
    monkeypatch.setattr(limits, "LINE_BYTES", 100)
    for proof in b"a\0a" + b"\x02" * 60, "-1 2\n" * 30:
        assert "longer than the limit" in verdict_on(plain_cnf(SQUARE), proof).refusal.reason


def test_a_full_disk_is_an_error_and_no_verdict(monkeypatch):
    def write(self, data):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(elaborating.SpooledTemporaryFile, "write", write)
    with pytest.raises(FileError, match=r"a temporary file.*No space"):
        verdict_of(plain_cnf(SQUARE), "1 0\n0\n")


def test_the_plain_checker_reads_a_pipe(monkeypatch, capsys, tmp_path):
    (tmp_path / "f.cnf").write_text(clausal.cnf_text(SQUARE))
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=io.BytesIO(b"a\x02\0a\0")))
    monkeypatch.setattr(sys, "argv", ["checker", str(tmp_path / "f.cnf"), "-", "--json"])
    assert main() == 0
    assert json.loads(capsys.readouterr().out)["judged"] is True


@pytest.mark.parametrize(
    ("proof", "found"),
    [
        ("5 1 0 1 2 0\n", Format.LRAT),
        ("4 d 1 0\n", Format.LRAT),
        ("5 1 0\n6 0 5 3 4 0\n", Format.LRAT),
        ("5 1 0\n", Format.DRAT),
        ("1 0 2 0 0\n", Format.DRAT),
        (b"a\x0a\x02\0\x02\x04\0", Format.BINARY_LRAT),
        (b"a\x0a\x02\0\0a\x0c\x03\0\0", Format.BINARY_LRAT),
        (b"a\x70\0d\x02\0", Format.BINARY_LRAT),  # The first hint is 50.
        (b"d\x02\x04\x06", Format.BINARY_LRAT),
        (b"d\x02\x04\0d\x03\x04\0", Format.BINARY_DRAT),
        (b"a\x70\0d\x02\0a\0", Format.BINARY_DRAT),
        (b"a\x02\0", Format.BINARY_DRAT),
        (b"a\x02\0d\x02\x04\0", Format.BINARY_DRAT),
        (b"a\x0a\x02\0\x02", Format.BINARY_LRAT),
        (b"a\x70\x02\0d\x02\0a\x72\x04\0d\x06\0a\x74\0\x70\x72\0", Format.BINARY_LRAT),
        (b"a\x70\x02\0d\x02\0a\x72\0d\x70\0", Format.BINARY_LRAT),
        (b"a\0", Format.BINARY_DRAT),
    ],
)
def test_lrat_and_drat_are_told_apart(proof, found):
    assert recognise(source_of(proof)) is found


@needs_corpus
@pytest.mark.parametrize("proof", sorted(INSTANCES.glob("proofs/*.?rat*")), ids=lambda p: p.name)
def test_published_proofs(proof):
    (formula,) = proof.parent.glob(proof.name.split(".")[0].removesuffix("-default") + ".cnf*")
    assert checker.check(formula, proof).outcome == "unsatisfiable"
