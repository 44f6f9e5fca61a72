"""`refute` on rows that are clauses in disguise, and on certificates of version 3."""

import os
import random
from collections import Counter

import attrs
import pytest

import certify
from certify.cli import main
from certify.engines.common.rows.disguise import as_clause
from certify.refutation import refute
from checker.kernel.apply import apply
from checker.kernel.state import State
from formats import Formula, MaxcertError
from formats.limits import UNBOUNDED
from formats.proofs.spelling import spell
from formats.values.weight import HARD
from tests.support.engines import prove
from tests.support.resolution import check_refutation, read_cnf
from tests.support.rows import assignments, cost_by_hand, random_row_formula, with_rows
from tests.support.tight_steps import tight_steps

SQUARE = "+1 x1 +1 x2 = 1 ;\n+2 x1 +3 ~x2 >= 2 ;\n+1 x3 >= 0 ;\n-1 x1 +1 x2 >= 0 ;\n"


def refuted(folder, formula, certificate):
    """Runs `refute`, and checks the proof against the CNF and the CNF against the formula."""
    (folder / "p.mcert").write_bytes(certificate)
    result = refute(formula, folder / "p.mcert", folder / "p.lrat", cnf=folder / "p.cnf")
    assert result.verdict, result.verdict.refusal
    if result:
        clauses = read_cnf((folder / "p.cnf").read_text())
        _, used = check_refutation(clauses, (folder / "p.lrat").read_text(), False)
        assert result.core == tuple(number for number in used if number <= formula.entries)
        assert all(map(formula.weight, result.core))
        ranges = [formula.range_of(x) for x in range(1, formula.variables + 1)]
        for values in assignments(formula):
            pairs = zip(values, ranges, strict=True)
            bits = [value >= k for value, (a, b) in pairs for k in range(a + 1, b + 1)]
            true = {x if bit else -x for x, bit in enumerate(bits or [True], 1)}
            for number, (row, weight, _) in enumerate(formula.rows, len(formula) + 1):
                is_missed = row.shortfall((0, *values)) > 0
                assert not weight or true.isdisjoint(clauses[number - 1]) == is_missed
    return result


def disguised(rng):
    formula = random_row_formula(rng, 3, boolean=rng.random() < 0.5)
    rows = [each for each in formula.rows if as_clause(each.row, formula) is not None]
    return attrs.evolve(formula, rows=tuple(rows), top=HARD)


def test_random_formulas_are_refuted_exactly_if_they_cost(tmp_path):
    outcomes = Counter()
    for rng in map(random.Random, range(60)):
        formula = disguised(rng)
        best = min(cost_by_hand(formula, model) for model in assignments(formula))
        result = refuted(tmp_path, formula, prove(formula, "linear")[1])
        assert result.refuted == (best > 0)
        outcomes[result.refuted, result.extracted] += 1
    assert min(outcomes[True, True], outcomes[False, False]) > 5


def test_extraction_follows_any_steps_on_rows(tmp_path):
    extracted = 0
    for rng in map(random.Random, range(80)):
        formula, top = disguised(rng), rng.randint(1, 3)
        taken = tight_steps(rng, formula, top, attempts=60, assumes_rows=False)
        state = State(formula)
        for step in taken:
            apply(state, step)
        lines = ["maxcert 3", *map(spell, taken), f"conclude bounds {min(state.lower, top)} inf"]
        result = refuted(tmp_path, formula, "\n".join(lines).encode())
        assert result.refuted or state.lower == 0
        extracted += result.extracted
    assert extracted > 5


@pytest.mark.parametrize(
    ("certificate", "extracted"),
    [
        ("assume\nassume 9{1x1 >= 1}\nfix 9 1 2\nclose => 9\ncore w1 9 3\nclose => 0", False),
        ("assume\ncore w1 [1: 3] 1 2\nassume 9{>= 0}\nleave\nclose => 0", True),
        ("unfold x3 3 units 1 => 4\nassume\nassume 1\nfix 1 2\nclose => 7\nfix 7 4\ndrop 7 1\n"
         "core w1 6\nclose => 0", True),
    ],
)  # fmt: skip
def test_each_step_of_version_3(certificate, extracted, tmp_path):
    rows = [(HARD, [(-1, 1), (1, 2)], 0), (HARD, [(-1, 1), (-1, 2)], -1), (1, [(2, 1)], 2)]
    formula = with_rows([(0, 1)] * 2, rows)
    text = f"maxcert 3\ntop 1\n{certificate}\nconclude bounds 1 inf\n"
    result = refuted(tmp_path, formula, text.encode())
    assert (result.core, result.extracted) == ((1, 2, 3), extracted)


def test_a_cut_on_a_formula_of_clauses(tmp_path):
    formula = Formula.from_clauses(hard=[[1, 2], [-1], [-2]])
    steps = "assume 4{1x1 1x2 >= 1}\nfix 2 3 4\nclose => 4\nassume\nfix 4 1\nclose => 0"
    assert refuted(tmp_path, formula, f"maxcert 3\n{steps}\nconclude unsatisfiable\n".encode())


def test_an_opb_file_of_clauses(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.opb").write_text(SQUARE)
    assert main(["solve", "f.opb", "-o", "p.mcert"]) == 0
    assert main(["refute", "f.opb", "p.mcert", "-o", "p.lrat", "--cnf", "f.cnf"]) == 0
    clauses = read_cnf((tmp_path / "f.cnf").read_text())
    assert list(map(set, clauses)) == [{1, 2}, {-1, -2}, {1, -2}, {1, -1}, {-1, 2}]
    assert check_refutation(clauses, (tmp_path / "p.lrat").read_text(), False)[1] == [1, 2, 3, 5]

    (tmp_path / "f.opb").write_text("min: -3 x1 ;\n+1 x1 +1 x2 >= 1 ;\n")
    assert main(["solve", "f.opb", "-o", "p.mcert"]) == 0
    assert main(["refute", "f.opb", "p.mcert", "-o", "q.lrat"]) == 0
    assert "nothing to refute" in capsys.readouterr().out and "q.lrat" not in os.listdir()


@pytest.mark.parametrize(
    ("ranges", "row", "cause"),
    [
        ([(0, 1)] * 3, ([(1, 1), (1, 2), (1, 3)], 2), "row 1 is not equivalent to a clause"),
        ([(0, UNBOUNDED)], ([(1, 1)], 2), "the variable 'x1' has more than"),
        ([(0, 10**7)], ([(1, 1)], 2), "the variable 'x1' has more than"),
    ],
)
def test_it_says_why_it_cannot(ranges, row, cause, tmp_path):
    formula = with_rows(ranges, [(HARD, *row)])
    certify.solve(formula, tmp_path / "p.mcert")
    with pytest.raises(MaxcertError, match=cause):
        refute(formula, tmp_path / "p.mcert", tmp_path / "p.lrat")
    assert os.listdir(tmp_path) == ["p.mcert"]
