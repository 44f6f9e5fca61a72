"""OPB, LP and MPS files that we write state the same problem, to us and to HiGHS."""

import random
from pathlib import Path

import attrs
import highspy
import pytest

from formats import Formula, Names, at_least, read_formula, write_formula
from formats.limits import UNBOUNDED
from formats.values.linear import Constraint, Goal, LinearModel
from formats.values.translation import formula_of
from formats.values.weight import HARD
from tests.support.formula_files import parse
from tests.support.rows import optimum_by_enumeration, random_row_formula, with_rows

INPUTS = Path(__file__).parent / "linear" / "inputs"


def optimum_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return pytest.approx(highs.getObjectiveValue(), abs=1e-5) if is_solved else None


@pytest.mark.parametrize("suffix", ["lp", "mps", "opb"])
def test_random_formulas_keep_their_optimum(tmp_path, suffix):
    for seed in range(40):
        formula = random_row_formula(random.Random(seed), boolean=suffix == "opb")
        formula = attrs.evolve(formula, decimals=0 if suffix == "opb" else seed % 3)
        write_formula(formula, path := tmp_path / f"f.{suffix}")
        again = read_formula(path, strict=True)
        variables = range(1, formula.variables + 1)
        assert [*map(again.range_of, variables)] == [*map(formula.range_of, variables)]
        if suffix == "opb":
            write_formula(again, path := tmp_path / "f.lp")
        optimum = optimum_by_enumeration(formula)
        assert optimum_by_highs(path) == (None if optimum is None else float(optimum))


@pytest.mark.parametrize("suffix", ["lp", "mps", "lp.gz"])
@pytest.mark.parametrize("name", ["product-mix.lp", "shift-cover.lp", "parity.lp", "thirds.lp"])
def test_a_plain_program_comes_back_with_its_names(tmp_path, name, suffix):
    formula = read_formula(INPUTS / name)
    write_formula(formula, tmp_path / f"f.{suffix}")
    again = read_formula(tmp_path / f"f.{suffix}", strict=True)
    assert Names(again).variables == Names(formula).variables
    assert Names(again).labels == Names(formula).labels
    for one, other in zip(again.rows, formula.rows, strict=True):
        assert (sorted(one.row.terms), *one[1:]) == (sorted(other.row.terms), *other[1:])
        assert one.row.bound == other.row.bound
    assert (again.ranges, again.objective) == (formula.ranges, formula.objective)


def test_opb_text(tmp_path):
    text = "* #variable= 3 #constraint= 2\nmin: -4 x1 +2 x3 ;\n+2 x1 -1 x2 >= 1 ;\n+1 x3 = 1 ;\n"
    write_formula(parse(text), tmp_path / "f.opb")
    assert (tmp_path / "f.opb").read_text() == text


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_names_become_distinct_words(tmp_path, suffix):
    names = ["a b", "a_b", "a:b", "x[1]", "end", "2nd", "inflow", "e1", "", "x9", "Zoë\n\\"]
    terms = [(x, x) for x in range(1, len(names) + 1)]
    constraints = [Constraint(terms, None, 9 + k, "at most") for k in range(2)]
    model = LinearModel(
        len(names), {}, dict(enumerate(names, 1)), [], constraints, [Goal(terms)], True
    )
    write_formula(formula_of(model), path := tmp_path / f"f.{suffix}")
    written = " ".join(Names(read_formula(path, strict=True)).variables.values())
    assert written == "a_b_2 a_b a_b_3 x(1) _end _2nd _inflow _e1 x9_2 x9 Zoë__"
    assert optimum_by_highs(path) == 9


@pytest.mark.parametrize(
    ("formula", "name", "cause"),
    [
        (Formula.from_clauses(ranges={1: (0, 2)}), "f.opb", "only variables that are 0 or 1"),
        (Formula.from_clauses(soft=[("0.5", [1])]), "f.opb", "no decimals"),
        (Formula.from_clauses(), "f.wbo", "WBO is not written"),
        (with_rows([(0, UNBOUNDED)], [(HARD, [(1, at_least(1, 3))], 1)]), "f.lp", "both ends"),
    ],
)
def test_what_a_format_cannot_hold_leaves_no_file(tmp_path, formula, name, cause):
    with pytest.raises(ValueError, match=cause):
        write_formula(formula, tmp_path / name)
    assert not list(tmp_path.iterdir())
