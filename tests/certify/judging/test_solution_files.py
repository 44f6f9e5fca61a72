"""`judge` on the solution files of MIP solvers.

The files in solutions/ were written for workshop.lp by HiGHS 1.16, SCIP 10, CBC 2.10 and Gurobi 14.
"""

import json
import lzma
from decimal import Decimal
from pathlib import Path

import highspy
import pytest

import certify
from certify import Finding
from certify.cli import main
from certify.judging.floats import stands_for
from formats import FormatError, MaxcertError, read_formula, write_formula
from formats.formulas.solutions import parse_answer
from tests.support.corpus import INSTANCES, known_optimum, needs_corpus, rows
from tests.support.formula_files import source_of

FOLDER = Path(__file__).parent / "solutions"
WORKSHOP = FOLDER / "workshop.lp"
FILES = sorted(path.name for path in FOLDER.iterdir() if path != WORKSHOP)
WITHOUT_STATUS = {"gurobi.sol", "gurobi.mst", "scip.sol", "scip-zeros.sol"}
BEST = {"chairs": 46, "shelves": 22, "tables": 0, "overtime": 0, "second_shift": 1, "surplus": -12}
OPTIMUM = Decimal("2023.933333333326")
THIRDS = (
    "Minimize\n obj: x\nSubject To\n whole: 0.33333333 x >= 1\nBounds\n x <= 10\nGeneral\n x\nEnd\n"
)


@pytest.fixture
def judged(tmp_path):
    def judge(text, formula=WORKSHOP, **options):
        if isinstance(formula, str):
            (tmp_path / "f").write_text(formula)
            formula = tmp_path / "f"
        (tmp_path / "answer").write_text(text)
        return certify.judge(formula, tmp_path / "answer", **options)

    return judge


def listed(**changes):
    return "".join(f"{name} {value}\n" for name, value in (BEST | changes).items())


def findings(judgement):
    return {claim.kind: claim.finding for claim in judgement.claims}


def solved_by_highs(path, solution, style=0):
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.readModel(str(path))
    solver.run()
    solver.writeSolution(str(solution), style)
    return solution


@pytest.mark.parametrize("name", FILES)
def test_a_real_solvers_right_answer_is_certified(name):
    judgement = certify.judge(WORKSHOP, FOLDER / name)
    assert judgement and judgement.cost == OPTIMUM and judgement.verdict.values == BEST
    assert ("optimum" in findings(judgement)) == (name not in WITHOUT_STATUS)
    assert any("--optimal" in note for note in judgement.notes) == (name in WITHOUT_STATUS)


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_is_cut_at_any_byte_is_refused_or_shows_that_it_may_be_cut(name):
    formula, whole = read_formula(WORKSHOP), (FOLDER / name).read_bytes()
    expected, refused = parse_answer(source_of(whole), formula), 0
    for end in range(len(whole)):
        try:
            answer = parse_answer(source_of(whole[:end]), formula)
        except FormatError:
            refused += 1
            continue
        if answer.offers and (answer.model, answer.cost) != (expected.model, expected.cost):
            # Only a format that omits zeros can lose whole lines unnoticed.
            assert answer.may_be_cut and whole[:end].endswith(b"\n"), whole[:end]
            assert name.startswith(("scip", "cbc"))
    assert refused > len(whole) / 2


@pytest.mark.parametrize("style", [0, 1, 4])
def test_an_answer_within_tolerance_is_refuted_in_the_rows_own_units(style, tmp_path, capsys):
    (path := tmp_path / "thirds.lp").write_text(THIRDS)
    answer = solved_by_highs(path, tmp_path / "thirds.sol", style)
    assert main(["judge", str(path), str(answer), "--json"]) == 1
    fields = json.loads(capsys.readouterr().out)
    assert fields["shortfall"] == "0.00000001"
    assert fields["claims"][0]["evidence"] == "it misses the row 'whole' by 0.00000001"


def test_a_value_past_an_inferred_bound_is_refuted_by_the_row(judged, capsys, tmp_path):
    formula = "Maximize\n x\nSubject To\n cap: 0.33333334 x <= 1\nGeneral\n x\nEnd\n"
    judgement = judged("x 3\n", formula)
    assert judgement.shortfall == Decimal("2e-8") and judgement.finding is Finding.REFUTED
    assert main(["solve", str(tmp_path / "f"), "--model", str(tmp_path / "answer")]) == 0
    assert "not used: it misses the row 'cap' by 0.00000002" in capsys.readouterr().out


def test_nearly_whole_values_are_rounded_and_that_is_said(judged):
    judgement = judged(listed(second_shift="0.9999999999", tables="1e-12", overtime="-0"))
    assert judgement and judgement.cost == OPTIMUM
    assert "integer: 2; at the furthest, 'second_shift' is 0.9999999999" in judgement.notes[0]


def test_rounding_does_not_let_a_tolerance_through_a_big_m(judged):
    formula = "Minimize\n 9 on - x\nSubject To\n link: x - 1000000 on <= 0\nBinaries\n x on\nEnd\n"
    judgement = judged("# Objective value = -0.999991\nx 1\non 1e-06\n", formula)
    assert judgement.claims[0].evidence == "it misses the row 'link' by 1"


@pytest.mark.parametrize(
    ("change", "evidence"),
    [
        ({"tables": "0.25"}, "'tables' is 0.25, which is 0.25 from an integer"),
        ({"tables": "0.00002"}, "which is 0.00002 from an integer"),
        ({"overtime": -2}, "'overtime' is -2, which is 2 below its lower bound 0"),
        ({"second_shift": 2}, "which is 1 above its upper bound 1"),
        ({"second_shift": 0}, "it misses the row 'carpentry' by 10"),
        ({"chairs": 47}, "it misses the row 'carpentry' by 1.5; it breaks 2 more"),
    ],
)
def test_an_infeasible_answer_is_refuted_with_its_cause(change, evidence, judged):
    (claim,) = judged(listed(**change)).claims
    assert claim.finding is Finding.REFUTED and evidence in claim.evidence


def test_a_false_optimum_is_refuted_with_the_margin(judged):
    answer = listed(shelves=21)
    assert judged(answer)
    judgement = judged(answer, optimal=True)
    assert findings(judgement) == {"feasible": Finding.CERTIFIED, "optimum": Finding.REFUTED}
    margin = judgement.verdict.cost - judgement.cost
    assert margin > 0 and f"better by {margin}" in judgement.claims[1].evidence


def test_a_false_objective_is_refuted(judged):
    judgement = judged("# Objective value = 2023.9334\n" + listed())
    assert findings(judgement) == {"feasible": Finding.CERTIFIED, "cost": Finding.REFUTED}


@pytest.mark.parametrize(
    ("printed", "exact", "decimals", "expected"),
    [
        ("3088.99999999", "3089", 0, True),
        ("1e-9", "0", 0, True),
        ("3088.9", "3089", 0, False),
        ("83034021", "83034022", 0, False),
        ("1000000000001", "1000000000000", 0, False),
        ("1000000000.26", "1000000000.25", 2, False),
        ("1.23456789012346e+19", "12345678901234567890", 0, True),
        ("1946", "1945.999999999991", 12, True),
        ("2e-7", "3e-7", 7, False),
    ],
)
def test_only_the_noise_of_floating_point_is_forgiven(printed, exact, decimals, expected):
    assert stands_for(Decimal(printed), Decimal(exact), decimals, 0) is expected


@pytest.mark.parametrize(
    "text",
    [
        "Model status\nInfeasible\n\n# Primal solution values\nNone\n",
        "solution status: infeasible\nno solution available\n",
        "Integer infeasible - objective value 0.50000000\n**    0 x   0.5   0\n",
        '{"SolutionInfo": {"Status": 3, "SolCount": 0}}',
    ],
)
def test_a_claim_of_infeasibility_is_judged(text, judged):
    assert findings(judged(text)) == {"unsatisfiable": Finding.REFUTED}
    assert judged(text, "Minimize\n x\nSubject To\n 2 x = 1\nGeneral\n x\nEnd\n")


def test_values_that_highs_calls_infeasible_count_only_if_it_calls_them_optimal(judged):
    text = (FOLDER / "highs.sol").read_text().replace("Feasible", "Infeasible")
    assert findings(judged(text.replace("chairs 46", "chairs 47")))["optimum"] is Finding.REFUTED
    with pytest.raises(MaxcertError, match="claims nothing"):
        judged(text.replace("Optimal", "Time limit reached"))


def test_a_claim_of_unboundedness_is_refuted(judged):
    assert findings(judged("Unbounded - objective value 0\n")) == {"optimum": Finding.REFUTED}


@pytest.mark.parametrize("status", ["Stopped on time", "Optimal (within gap tolerance)"])
def test_a_status_short_of_optimal_claims_no_optimum(status, judged):
    judgement = judged((FOLDER / "cbc.sol").read_text().replace("Optimal", status))
    assert judgement and "optimum" not in findings(judgement)


def test_digits_that_a_format_drops_are_pointed_out(judged):
    formula = "Minimize\n x\nSubject To\n x = 123456789\nGeneral\n x\nEnd\n"
    judgement = judged("Optimal - objective value 123456789\n  0 x  1.2345679e+08  1\n", formula)
    assert judgement.finding is Finding.REFUTED and "keeps 8 digits" in judgement.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        listed().replace(" ", " = "),
        listed().replace(" ", ",").replace("\n", "\r\n"),
        listed().rstrip().replace("surplus -12", "").replace("chairs", "surplus\t-12\nchairs"),
        "# Unlisted = 0\n" + listed().replace("tables 0\n", ""),
        f"=obj= {OPTIMUM}\n" + listed().replace("tables 0\n", ""),
    ],
)
def test_a_list_may_be_spelled_in_several_ways(text, judged):
    assert judged(text).cost == OPTIMUM


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (listed(stools=1), 7, "no variable 'stools'"),
        (listed() + "chairs 46\n", 7, "'chairs' is given twice"),
        (listed(tables="nan"), 3, "expected a value for 'tables'"),
        (listed(tables="0,5"), 3, "write decimals with a point"),
        (listed(surplus="1e10"), 6, "beyond the limit"),
        (listed().replace("tables 0\n", ""), 5, "no value for 'tables'"),
        (listed().rstrip(), 6, "no line end"),
        ("# Status = best\n" + listed(), 1, "expected optimal or feasible"),
        ((FOLDER / "scip.sol").read_text() * 2, 6, "one solution"),
        ((FOLDER / "highs.sol").read_text() * 2, 52, "one solution"),
        ("Model status\nOptimal!\n", 2, "none of this solver's statuses"),
        ("solution status: optimal\n", 1, "none of this solver's statuses"),
        ("Best - objective value 3\n", 1, "none of this solver's statuses"),
        ('{"Vars": [], "SolutionInfo": {"Status": NaN}}', 1, "none of this solver's statuses"),
        ("c Problem: f\ns mip 4 5 o 3\n", 1, "write_solution_style=0"),
        ('{"SolutionInfo": {"Status": 2, "ObjVal": 1}, "Vars": [7]}', 1, "`VarName`"),
    ],
)
def test_a_fault_is_named_with_its_line(text, line, cause, judged):
    with pytest.raises(FormatError, match=cause) as raised:
        judged(text)
    assert raised.value.line == line


def test_a_file_with_no_solution_and_no_status_claims_nothing(judged):
    with pytest.raises(MaxcertError, match="claims nothing"):
        judged("no solution available\n")


def test_variables_may_be_called_as_a_solvers_lines_are(judged):
    formula = "Minimize\n o + v + s + c\nSubject To\n o + 2 v >= 2\nGeneral\n o v s c\nEnd\n"
    assert judged("# Objective value = 1\no 0\nv 1\ns 0\nc 0\n", formula, optimal=True)
    assert judged("o 1\ns OPTIMUM FOUND\nv 0 1 0 0\n", formula)


QUICKEST = (
    "cap61-single cc-wroclaw gap1-1 kidney64-count kidney64-lex pb-grochow pb-mokotow pb-wroclaw"
    " review1 Side gap_10a30t_sd42_medium_uniform_uniform p0033 p0040 stein15 air01 lp4l bm23"
    " normalized-c8 normalized-cc garden9x9"
)


@needs_corpus
@pytest.mark.parametrize("name", QUICKEST.split())
def test_highss_own_solution_is_confirmed(name, tmp_path):
    (row,) = [each for each in rows("integer.tsv") if each["file"].startswith(f"integer/{name}.")]
    packed = INSTANCES / row["file"]
    (path := tmp_path / packed.stem).write_bytes(lzma.decompress(packed.read_bytes()))
    if path.suffix == ".opb":  # HiGHS cannot read OPB, so it gets the same problem as LP.
        write_formula(read_formula(path), path := path.with_suffix(".lp"))
    judgement = certify.judge(packed, solved_by_highs(path, tmp_path / "highs.sol"))
    assert findings(judgement) == dict.fromkeys(["feasible", "cost", "optimum"], Finding.CERTIFIED)
    assert judgement.cost == known_optimum(row)
