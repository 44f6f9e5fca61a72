"""What the commands print for a formula with an objective, and the solution by name."""

import json
import os
from decimal import Decimal
from html.parser import HTMLParser

import pytest

import certify
import checker
from certify.cli import main
from certify.cli.watch import Watch
from certify.solving.options import Options
from formats import Problem, read_formula, write_formula
from tests.support.commands import lines_of

MIX = """Maximize
 profit: 25 chairs + 41.5 shelves + 70 tables - 3 idle + 100
Subject To
 carpentry: 1.5 chairs + 2 shelves + 4 tables <= 103
 timber: 8 chairs + 19 shelves + 30 tables <= 790
Generals
 chairs shelves tables idle
End
"""
BEST = {"chairs": 30, "shelves": 27, "tables": 1, "idle": 0}
FILES = {
    "mix.lp": MIX,
    "gain.lp": "Minimize\n -2 a - 3 b\nSubject To\n a + b <= 1\nBinaries\n a b\nEnd\n",
    "min.opb": "min: -4 x1 +3 ~x2 +2 x3 ;\n+2 ~x1 +1 x3 +1 ~x2 >= 2 ;\n+1 x1 +1 x2 +1 x3 = 2 ;\n",
    "decide.opb": "+2 x1 +1 x2 = 2 ;\n",
    "soft.wbo": "soft: ;\n[5] +2 x1 +3 x2 >= 5 ;\n[3] -1 x2 >= 0 ;\n",
}
ODD = ["# a <b>&amp;", " [bold]x[/bold] $y$ ", "two\nlines\x1b[2J", "v", "7", "a = 1", "\\u{41} 夜"]


@pytest.fixture
def run(folder, capsys):
    for name, text in FILES.items():
        (folder / name).write_text(text)

    def run(command, code=0):
        assert main(command.split()) == code
        output = capsys.readouterr()
        return output.out + output.err

    return run


@pytest.fixture
def odd(folder):
    """A formula whose variables have awkward names. In its optimum they are all 1."""
    problem = Problem()
    for name in ODD:
        problem.prefer(problem.boolean(name), 1, name)
    write_formula(problem.formula(), "odd.wcnf")


def test_the_objective_and_the_names_are_the_users(run, folder):
    output = run("solve mix.lp -o c --check --solution solved.sol")
    assert "c check: VERIFIED OPTIMUM 2040.5\nc values that are not 0: 3 of 4\n" in output
    assert (
        "c   chairs = 30\nc   shelves = 27\nc   tables = 1\no 2040.5\ns OPTIMUM FOUND\n" in output
    )
    assert "chairs" not in run("check mix.lp c")
    output = run("check mix.lp c --values --solution checked.sol")
    assert output.endswith("c   tables = 1\ns VERIFIED OPTIMUM 2040.5\n")
    assert (folder / "solved.sol").read_text() == (folder / "checked.sol").read_text()
    assert (
        (folder / "solved.sol")
        .read_text()
        .endswith("= 2040.5\nchairs 30\nshelves 27\ntables 1\nidle 0\n")
    )
    assert "certified: the model is optimal" in run("judge mix.lp solved.sol")
    assert "has the objective value 2040.5 and is optimal" in run("solve mix.lp --model solved.sol")
    for command in "solve mix.lp --json", "check mix.lp c --json":
        fields = json.loads(run(command))
        assert fields["values"] == BEST
        assert {fields[key] for key in ("optimum", "cost", "lower", "upper")} == {"2040.5"}
    assert certify.solve("mix.lp").values == checker.check("mix.lp", "c").values == BEST


@pytest.mark.parametrize(("name", "bounds"), [("mix.lp", "-inf "), ("gain.lp", "-5 inf")])
def test_the_side_with_no_model_is_infinite(name, bounds, run, folder):
    result = certify.solve(read_formula(name), "c", time_limit=0)
    assert result.status is certify.Status.UNKNOWN
    output = run(f"check {name} c --solution none.sol", code=3)
    assert f"s VERIFIED BOUNDS {bounds}" in output and "none.sol was not written" in output
    assert not (folder / "none.sol").exists()


def test_a_given_model_is_the_lower_bound_of_a_maximum(run, folder):
    (folder / "idle.sol").write_text(
        "# Objective value = 90\nchairs 0\nshelves 0\ntables 0\nidle 1\n"
    )
    output = run("solve mix.lp --model idle.sol --time-limit 0 -o c", code=3)
    lower, upper = lines_of(output, "c bounds")[0].split()[1:]
    assert lower == "97" and Decimal(upper) >= Decimal("2040.5")
    assert "c the value 90 that came with it is false" in output
    assert f"s VERIFIED BOUNDS 97 {upper}" in run("check mix.lp c", code=3)


def test_an_objective_that_was_not_read_has_no_bound(run):
    os.mkfifo("silent.lp")
    assert "c bounds -inf inf\n" in run("solve silent.lp --time-limit 0", code=3)


def test_progress_climbs_towards_a_maximum(run):
    output = run("solve mix.lp --competition", code=30)
    values = [Decimal(each) for each in lines_of(output, "o")]
    bounds = [Decimal(each.split()[1]) for each in lines_of(output, "c UB")]
    assert values == sorted(set(values)) and bounds == sorted(set(bounds), reverse=True)
    assert values[-1] == bounds[-1] == Decimal("2040.5") and "c LB" not in output


@pytest.mark.parametrize(
    ("name", "progress", "detail"),
    [
        ("mix.lp", (None, None, 200), "upper bound 200, best model -inf"),
        ("mix.lp", (150, 150, 200), "upper bound 200, best model 150, gap 25.00%"),
        ("gain.lp", (-2, -5, -2), "lower bound -5, best model -2, gap 60.00%"),
        ("small.wcnf", (4, 1, 4), "lower bound 1, best model 4, gap 75.00%"),
    ],
)
def test_the_progress_line_is_in_the_users_terms(name, progress, detail, run):
    watch, (cost, lower, upper) = Watch(Options(), False, False), progress
    watch.read(name, strict=False)
    watch.show(certify.Progress(cost, lower, "linear", 0.0, None, upper))
    assert watch.activity.detail == detail


@pytest.mark.parametrize(
    ("name", "lines", "code"),
    [
        ("min.opb", "o 1\ns OPTIMUM FOUND\nv x1 -x2 x3\n", 30),
        ("decide.opb", "s SATISFIABLE\nv x1 -x2\n", 10),
        ("soft.wbo", "o 3\ns OPTIMUM FOUND\nv x1 x2\n", 30),
    ],
)
def test_pseudo_boolean_files_get_their_competitions_lines(name, lines, code, run, folder):
    output = run(f"solve {name}")
    assert "".join(line for line in output.splitlines(True) if line[0] != "c") == lines
    output = run(f"solve {name} --competition", code)
    assert ("\no " in f"\n{output}") == (code == 30)
    (folder / "ours.out").write_text(output)
    assert run(f"judge {name} ours.out").endswith("s CERTIFIED\n")


def test_resuming_is_refused_for_rows_that_search_cannot_take(run):
    assert "solve it without resuming" in run("solve mix.lp --resume cubes", code=2)


def test_a_maxsat_formula_gets_names_only_on_request(run):
    assert "values" not in json.loads(run("solve small.wcnf --json"))
    assert json.loads(run("solve small.wcnf --json --values"))["values"] == {"x1": 1, "x2": 0}
    assert certify.solve("small.wcnf").values is None


def test_a_refused_certificate_gives_no_solution(run, folder):
    (folder / "c").write_text("maxcert 1\nmodel bits 10\nconclude optimum 2\n")
    assert "x1" not in run("check small.wcnf c --values --solution s.sol", code=1)
    assert not (folder / "s.sol").exists()


@pytest.mark.parametrize("words", ["--solution mix.lp", "-o c --solution c", "-o - --solution -"])
def test_the_solution_file_replaces_no_other_file(words, run, folder):
    run(f"solve mix.lp {words}", code=2)
    assert (folder / "mix.lp").read_text() == MIX and not (folder / "c").exists()


def test_names_stay_text_and_are_read_back(odd, run, folder):
    output = run("solve odd.wcnf --values --solution odd.sol")
    assert "c   two\\nlines\\x1b[2J = 1\n" in output and "c    [bold]x[/bold] $y$  = 1\n" in output
    assert json.loads(run("solve odd.wcnf --values --json"))["values"] == dict.fromkeys(ODD, 1)
    assert len((folder / "odd.sol").read_text().splitlines()) == 3 + len(ODD)
    assert certify.judge("odd.wcnf", "odd.sol").verdict.values == dict.fromkeys(ODD, 1)


def test_variables_that_share_a_name_are_told_apart(run, folder):
    (folder / "f.wcnf").write_text(
        "c varname 1 a\nc varname 2 a\nc varname 3 a#1\n1 1 0\n1 -2 0\n1 3 0\n"
    )
    run("solve f.wcnf --solution f.sol")
    assert certify.judge("f.wcnf", "f.sol").verdict.values == {"a#1#1": 1, "a#2": 0, "a#1": 1}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, text):
        self.texts.append(text)


def test_a_notebook_shows_a_summary_with_names_as_text(odd, folder):
    result = certify.solve("odd.wcnf", "c")
    shown = {
        "The optimum is 0": result,
        "VERIFIED OPTIMUM 0": checker.check("odd.wcnf", "c"),
        "With these conditions the lowest cost is 1": certify.whatif("odd.wcnf", f"not {ODD[0]}"),
    }
    for title, each in shown.items():
        page = Page(each._repr_html_())
        assert page.texts[0].startswith(title) and ODD[0] in page.texts
        assert page.tags == {"div", "p", "strong", "bdi", "table", "tr", "td"}
        assert "\x1b" not in each._repr_html_()
    (folder / "<i>").write_text("maxcert 1\n<script>\n")
    page = Page(checker.check("odd.wcnf", "<i>")._repr_html_())
    assert page.texts[0] == "NOT VERIFIED" and not {"i", "script"} & page.tags
