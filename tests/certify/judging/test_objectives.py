"""`judge` on formulas with rows and an objective, and on pseudo-Boolean solvers' output."""

import random

import pytest

import certify
from certify import Finding
from formats import FormatError, read_formula
from formats.formulas.solutions import parse_answer
from formats.values.weight import HARD
from tests.support.formula_files import source_of
from tests.support.rows import assignments, cost_by_hand, optimum_by_enumeration, random_row_formula

OPB = "* #variable= 12 #constraint= 2\nmin: -4 x1 +3 x2 +2 x11 ;\n"
OPB += "-2 x1 +1 x11 -1 x2 >= -1 ;\n+1 x1 +1 x2 +1 x11 = 2 ;\n"
WBO = "soft: 9 ;\n[5] +2 x1 +3 x2 +4 x3 >= 7 ;\n[3] -1 x2 >= 0 ;\n[4] +1 x1 +1 x3 = 1 ;\n"
WBO += "+1 x1 +1 x2 +1 x3 >= 2 ;\n"


@pytest.fixture
def judged(tmp_path):
    def judge(formula, text):
        if isinstance(formula, str):
            (tmp_path / "f.opb").write_text(formula)
            formula = tmp_path / "f.opb"
        (tmp_path / "answer").write_text(text)
        return certify.judge(formula, tmp_path / "answer")

    return judge


@pytest.mark.parametrize("seed", range(40))
def test_each_finding_agrees_with_enumeration(seed, judged):
    formula = random_row_formula(rng := random.Random(seed))
    models, optimum = list(assignments(formula)), optimum_by_enumeration(formula)
    feasible = [each for each in models if cost_by_hand(formula, each) is not HARD]
    model = rng.choice(feasible if feasible and seed % 4 else models)
    value = formula.value(cost_by_hand(formula, model))
    claimed = (value or 0) + rng.choice((0, 0, 1, -1))
    judgement = judged(formula, f"o {claimed}\ns OPTIMUM FOUND\nv {' '.join(map(str, model))}\n")
    truths = [value is not None, value == claimed, value is not None and value == optimum]
    assert [claim.finding is Finding.CERTIFIED for claim in judgement.claims] == truths
    assert Finding.OPEN not in {claim.finding for claim in judgement.claims}
    assert (judgement.better_model is not None) == (value not in (None, optimum))
    is_reached = optimum is not None and formula.cost_at(optimum) <= formula.cost_at(claimed)
    assert bool(judged(formula, f"o {claimed}\n")) == is_reached
    assert bool(judged(formula, "s UNSATISFIABLE\n")) == (optimum is None)


@pytest.mark.parametrize(
    "lines", ["v x1 -x2 x11", "v x11\nv -x3 x1\nv ~x2", "v -x1 x2 x11\nv x1 -x2 x11"]
)
def test_literals_by_name_are_read(lines, judged):
    judgement = judged(OPB, f"c a solver\ns OPTIMUM FOUND\n{lines}\n")
    assert judgement and judgement.cost == -2


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("v x1 -x2", "no value to 'x11'"),
        ("v x1 -x2 x11 x13", "'x13' is no literal"),
        ("v x1 -x2 x11 -x1", "both values"),
    ],
)
def test_a_wrong_line_of_literals_is_an_error(lines, cause, judged):
    with pytest.raises(FormatError, match=cause):
        judged(OPB, f"s OPTIMUM FOUND\n{lines}\n")


def test_a_cut_at_any_byte_of_literals_gives_no_other_model(tmp_path):
    (tmp_path / "f.opb").write_text(OPB)
    formula, text = read_formula(tmp_path / "f.opb"), "o -2\ns OPTIMUM FOUND\nv -x2 x11 x1 x12\n"
    for end in range(len(text) + 1):
        model = parse_answer(source_of(text[:end]), formula).model
        assert model is None or [model[0], model[1], model[10]] == [1, 0, 1]
    assert model is not None
    assert parse_answer(source_of("v x1 -x2 x11"), formula).model is not None


def test_a_broken_constraint_is_named_by_its_place_in_the_file(judged):
    assert judged(OPB, "v x1 x2 x11\n").claims[0].evidence.startswith("it misses constraint 1 by 1")


@pytest.mark.parametrize(
    ("model", "cost"),
    [
        ("-x1 x2 x3", 3),
        ("x1 x2 x3", 7),
        ("x1 x2 -x3", 8),
        ("x1 -x2 x3", None),
        ("x1 -x2 -x3", None),
    ],
)
def test_helper_variables_get_their_best_values(model, cost, judged):
    judgement = judged(WBO, f"o {cost or 9}\nv {model}\n")
    assert judgement.cost == cost and bool(judgement) == (cost is not None)
