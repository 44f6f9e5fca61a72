"""Rows, the objective and open ranges in rcnf."""

import random
from pathlib import Path

import attrs
import pytest

from formats import FormatError, Names, at_least, at_most, read_formula, write_formula
from formats.limits import UNBOUNDED
from formats.values.formula import Objective
from formats.values.weight import HARD
from tests.support.formula_files import SAMPLES, parse
from tests.support.rows import random_row_formula, with_rows

INPUTS = Path(__file__).parent / "inputs"


def round_trip(formula, path):
    write_formula(formula, path)
    again = read_formula(path)
    assert (again, again.rows, again.warnings) == (formula, formula.rows, ())
    before, after = Names(formula), Names(again)
    assert (after.variables, after.labels) == (before.variables, before.labels)
    return path.read_text()


def test_every_kind_of_line(tmp_path):
    formula = parse(SAMPLES["rows.rcnf"])
    expected = with_rows(
        [(0, UNBOUNDED), (-UNBOUNDED, 4), (0, 1)],
        [
            (HARD, [(-15, 1), (20, 2), (7, at_most(3, 0))], -103),
            (25, [(1, 1), (5, at_least(2, -2))], 9),
        ],
        soft=[(300, [3])],
        objective=Objective(True, -150),
        top=4000,
        decimals=2,
    )
    assert formula == expected and [row.scale for row in formula.rows] == [-10, 1]
    assert [(each.text, *each.clauses) for each in Names(formula).labels] == [("hours", 2)]
    assert round_trip(formula, tmp_path / "f") == SAMPLES["rows.rcnf"]


def test_random_formulas_come_back_equal(tmp_path):
    for seed in range(150):
        rng = random.Random(seed)
        formula = random_row_formula(rng, rng.choice((9, 2**70)))
        round_trip(attrs.evolve(formula, decimals=rng.choice((0, 0, 1, 3))), tmp_path / "f")


@pytest.mark.parametrize("name", ["indicator.lp", "product-mix.lp", "ranges.mps", "soft.wbo"])
def test_files_come_back_with_their_names(tmp_path, name):
    round_trip(read_formula(INPUTS / name), tmp_path / "f")


@pytest.mark.parametrize(
    "text",
    [
        "p rcnf 0 0 1 0\nobjective max 0\n",
        "p rcnf 1 1 3 0\ntop 2\n5 1>=2 0\n",
        "p rcnf 1 1 3 0\ndecimals 2\n5 1>=2 0\n",
        "p rcnf 1 0 1 1\nd 1 1 5000000\nr 0 {>= 0}\n",
    ],
)
def test_a_name_in_rcnf_keeps_everything(tmp_path, text):
    assert round_trip(parse(text), tmp_path / "f.rcnf") == text


def test_a_header_that_counts_no_rows_draws_a_warning():
    formula = parse("p rcnf 1 0 3\nr h {1x1 >= 2} c a comment\n")
    assert len(formula.rows) == 1 and "says 0 rows, but there are 1" in formula.warnings[0]


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("", 1, "cut short"),
        ("r h {1x1 >= 2", 2, "a row is written"),
        ("r h {1x1 <= 2}", 2, "a row is written"),
        ("r h {1x1 >= 2} 0", 2, "a row is written"),
        ("r h {1x1 >= 2} scale 3", 2, "a row is written"),
        ("r h {1 x1 >= 2}", 2, "expected a term"),
        ("r h {1.5x1 >= 2}", 2, "expected a term"),
        ("r h {1x1 >= 2.5}", 2, "integer bound"),
        ("r h {1x0 >= 2}", 2, "no variable 0"),
        ("r h {1[1>=1000000001] >= 2}", 2, "beyond the limit"),
        ("r -1 {1x1 >= 2}", 2, "negative"),
        ("r h {>= 0}\nh 1>=2 0", 3, "none may follow a row"),
        ("h 1>=2\nr h {>= 0}", 3, "no closing 0"),
        ("top 1\ntop 2", 3, "only one `top`"),
        ("objective most 1", 2, "objective min|max OFFSET"),
        ("objective max --1", 2, "number"),
        ("decimals 1001", 2, "0 to 1000"),
        ("d 1 inf 3", 2, "a lowest value"),
        ("d 1 0 1000000001", 2, "beyond the limit"),
        ("%\nr h {>= 0}", 3, "was closed"),
    ],
)
def test_faults(body, line, cause):
    with pytest.raises(FormatError, match=cause) as refusal:
        parse(f"p rcnf 1 0 3 1\n{body}")
    assert refusal.value.line == line


def test_only_a_formula_with_rows_has_open_ranges():
    with pytest.raises(FormatError, match=r"f:2: .*for a formula with no rows"):
        parse("p rcnf 1 0 3\nd 1 0 inf\n")
