"""What an auditor can see: the decision, a budget that is kept, and a rule under a false label."""

import json
import re
import shlex

import pytest

import certify
from formats import FormatError, Problem, count_true, write_formula
from formats.values.linear import Constraint, Goal, LinearModel
from formats.values.translation import formula_of
from tests.support.commands import EXAMPLES, maxcert
from tests.support.reports import Document

PROJECTS = {  # The cost and the votes of each.
    "New park": (1_900_000, 900),
    "Library": (1_500_000, 600),
    "Cycle lane": (1_200_000, 500),
    "Playground": (700_000, 330),
    "Street trees": (450_000, 210),
}
BUDGET = "Spend at most 4000000 PLN"
MARKUP = "<img src=x>&amp;</code><script>"


def budget_formula(names=tuple(PROJECTS), label=BUDGET, goal="votes"):
    costs, votes = ([(each[i], x) for x, each in enumerate(PROJECTS.values(), 1)] for i in (0, 1))
    model = LinearModel(variables=len(names), names=dict(enumerate(names, 1)), maximised=True)
    model.constraints.append(Constraint(costs, None, 4_000_000, label))
    model.goals.append(Goal(votes, 0, goal))
    return formula_of(model)


@pytest.fixture
def audit(tmp_path):
    """Solves a formula or the text of one, and gives the explanation and the page."""

    def run(formula, **options):
        path, proof, page = tmp_path / "problem.rcnf", tmp_path / "proof", tmp_path / "page"
        path.write_text(formula) if isinstance(formula, str) else write_formula(formula, path)
        certify.solve(path, proof)
        explanation = certify.explain(path, proof, html=page, strict=True, **options)
        return explanation, Document(page.read_text("utf-8"))

    return run


def with_a_ban(formula, folder, label=BUDGET):
    """The formula's text with one more clause, which bans the first project under `label`."""
    write_formula(formula, folder / "honest.rcnf")
    lines = (folder / "honest.rcnf").read_text().splitlines(keepends=True)
    header = next(n for n, line in enumerate(lines) if line.startswith("p "))
    words = lines[header].split()
    lines[header] = " ".join([*words[:3], str(int(words[3]) + 1), *words[4:]]) + "\n"
    first = next(n for n, line in enumerate(lines) if line.startswith("c label"))
    lines.insert(first, f"c label {label}\nh 1<=0 0\n")
    return "".join(lines)


def test_the_page_leads_with_the_decision_in_the_users_terms(audit):
    _, page = audit(budget_formula())
    assert "|Verified: 1730 votes is the maximum|" in page.text
    order = ["The decision", "The rules that bind", "Why not better?", "All the rules"]
    assert re.findall("<h2>(.*?)</h2>", page.html)[:4] == order
    assert page.section("The decision").startswith("\n|New park|yes, adds 900|Cycle lane|")


def test_a_reader_can_add_up_that_the_budget_is_kept(audit):
    explanation, page = audit(budget_formula())
    card = page.section("The rules that bind")
    assert "|1900000 “New park”| |+ 1500000 “Library”| |+ " in card and "|≤ 4000000|" in card
    spent = {name: int(cost) for name, cost in re.findall(r"\|“([^”]*)”\|([0-9]+)(?=\|)", card)}
    values = explanation.data["values"]
    assert spent == {name: cost for name, (cost, _) in PROJECTS.items() if values[name]}
    assert f"|value {sum(spent.values())}|slack {4_000_000 - sum(spent.values())}|" in card


def test_a_ban_under_the_budgets_label_is_seen_and_gets_the_blame(audit, tmp_path):
    explanation, page = audit(with_a_ban(budget_formula(), tmp_path))
    assert explanation.verdict.optimum == 1640 and not explanation.data["values"]["New park"]
    card = page.section("The rules that bind")
    assert (
        f"|{BUDGET}|This label covers 2 constraints|not “New park”|true|slack 0|price 900|" in card
    )
    assert card.count("|price ") == 1  # The budget itself does not bind any more.
    assert "One label covers more than one constraint" in page.section("All the rules")
    assert "not “New park”  [true; slack 0; price 900]" in explanation.text
    shown = maxcert("show", tmp_path / "problem.rcnf").stdout
    assert f"“{BUDGET}” (this label covers 2 constraints)\n" in shown
    assert "\n    clause 1: not “New park”\n" in shown


def test_the_example_cannot_hide_a_ban_of_a_winning_project(audit):
    label = "c label Spend at most 1,500,000\n"
    text = (EXAMPLES / "budget.rcnf").read_text("utf-8")
    honest, _ = audit(text)
    text = text.replace("p rcnf 15 16 ", "p rcnf 15 17 ")
    explanation, page = audit(text.replace(label, f"{label}h 1<=0 0\n"))
    assert explanation.verdict.optimum < honest.verdict.optimum
    seen = "This label covers 2 constraints|not “Riverside cycle path”|true|slack 0|price "
    assert f"|Spend at most 1,500,000|{seen}" in page.section("The rules that bind")


def test_a_ban_under_the_objectives_label_is_seen(audit, tmp_path):
    _, page = audit(with_a_ban(budget_formula(), tmp_path, "votes"))
    warning = "|votes|This label covers the objective, and also 1 constraint|not “New park”|"
    assert warning in page.section("The rules that bind")


def test_a_ban_among_the_clauses_of_an_encoding_comes_first(audit, tmp_path):
    problem = Problem()
    funded = [problem.boolean(f"Project {number}") for number in range(12)]
    problem.require(count_true(funded) <= 4, BUDGET)
    for votes, project in enumerate(reversed(funded), 1):
        problem.reward(project, votes, f"Votes for {project.name}")
    explanation, page = audit(with_a_ban(problem.formula(), tmp_path))
    assert "|Verified: the highest possible gain is 38|" in page.text
    warning = r"This label covers \d+ constraints, with \d+ helper variables"
    assert re.search(rf"{BUDGET}\|price \d+\|{warning}\|not “Project 0”\|", page.text)
    decision = page.section("The decision")
    assert "helper variables, with no name" in decision and not re.search(r"\bx[0-9]", decision)
    assert list(explanation.data["values"]) == [each.name for each in funded]


@pytest.mark.long
def test_the_question_that_the_page_suggests_can_be_asked(audit, tmp_path):
    _, page = audit(budget_formula())
    words = shlex.split(re.search(r"\|maxcert (whatif .*?)\|", page.text)[1])
    assert words[2] == "Library>=1"
    assert maxcert(*words, cwd=tmp_path).stdout.endswith("s VERIFIED OPTIMUM 1710\n")


def test_a_range_that_bans_a_choice_is_listed(audit):
    _, page = audit("p rcnf 2 2 1\nd 1 0 0\nd 2 0 1\nc varname 1 park\n3 1>=1 0\n2 2 0\n")
    assert "|park|fixed at 0|x2|yes (1) or no (0)|" in page.section("All the rules and wishes")


def test_no_name_can_pass_for_another_or_for_a_term(audit):
    names = "a", "a", "x5", "b” + 9 “c", "n" * 70
    explanation, _ = audit(budget_formula(names))
    (rule,) = explanation.data["rules"]
    assert rule["constraints"][0]["says"] == (
        r"1900000 “a” (x1) + 1500000 “a” (x2) + 1200000 “x5” (x3) + 700000 “b\u201d + 9 \u201cc”"
        f" + 450000 “{'n' * 60}…” ≤ 4000000"
    )
    assert len(explanation.data["values"]) == len(names)


def test_names_stay_text_in_every_output(audit, tmp_path):
    hostile = f"{MARKUP}\x1b[2J\ns VERIFIED OPTIMUM 0"
    formula = budget_formula([f"{hostile}{n}" for n in range(5)], hostile, hostile)
    explanation, page = audit(formula, full=True)
    assert not (page.tags | Document(explanation._repr_html_()).tags) & {"img", "script"}
    assert page.text.count(MARKUP) > 20
    files = tmp_path / "problem.rcnf", tmp_path / "proof"
    for text in explanation.text, maxcert("show", files[0]).stdout:
        assert MARKUP in text and "\x1b" not in text and "\ns VERIFIED OPTIMUM 0" not in text
    printed = maxcert("explain", *files, "--json", "--full").stdout
    assert printed.count("\n") == 1 and json.loads(printed) == json.loads(
        json.dumps(explanation.data)
    )
    assert explanation.data["rules"][0]["label"] == hostile


@pytest.mark.long
def test_a_large_problem_gets_a_small_page_and_a_way_to_see_everything(tmp_path):
    count = 2500
    names = {x: f"choice number {x} of a long list" for x in range(1, count + 1)}
    model = LinearModel(variables=count, names=names)
    for x in range(1, count + 1):
        terms = [(2, x), (3, x % count + 1)]
        model.constraints.append(
            Constraint(terms, None, 5, "twice" if x >= count - 1 else f"rule {x}")
        )
    formula, proof, page = formula_of(model), tmp_path / "proof", tmp_path / "page"
    proof.write_text(f"maxcert 1\nmodel bits {'1' * count}\nconclude optimum 0\n")
    certify.explain(formula, proof, html=page)
    text = page.read_text("utf-8")
    assert len(text.encode()) < 800_000 and "of the 2,499 rules are not on this page" in text
    assert "It comes first.</p>\n" in text and text.index("<span>twice<") < text.index('id="rule1"')
    explanation = certify.explain(formula, proof, html=page, full=True)
    assert page.read_text("utf-8").count('<article class="rule" id=') == count - 1
    assert len(explanation.data["rules"]) == count - 1
    assert explanation.text.count("≤ 5  [value 5; slack 0]") == count


@pytest.mark.parametrize(
    ("steps", "headline"),
    [
        ("conclude bounds 0 inf", "the maximum of “votes” is at most 2540, if there is a solution"),
        ("model bits 00001\nconclude bounds 0 2330", "the maximum of “votes” is from 210 to 2540"),
        ("model bits 11111\nconclude optimum 0", "this certificate proves nothing"),
    ],
)
def test_other_verdicts_are_in_the_users_terms(steps, headline, tmp_path, capsys):
    (tmp_path / "proof").write_text(f"maxcert 3\n{steps}\n")
    explanation = certify.explain(budget_formula(), tmp_path / "proof", html=tmp_path / "page")
    assert explanation.data["headline"].endswith(headline)
    assert bool(explanation) == ("maximum" in headline) and not capsys.readouterr().out
    assert headline in Document((tmp_path / "page").read_text("utf-8")).text


def test_a_sum_is_an_objective_and_a_lone_preference_is_a_wish(tmp_path):
    problem = Problem()
    sites = [problem.boolean(name) for name in "ab"]
    problem.require(sites[0] | sites[1], "one site")
    problem.minimize(3 * sites[0] + 5 * sites[1], "rent")
    certify.solve(problem, tmp_path / "proof")
    assert "the minimum of “rent” is 3." in certify.explain(problem, tmp_path / "proof").text
    problem.prefer(sites[1], 2, "b is nicer", priority=2)
    certify.solve(problem, tmp_path / "proof")
    text = certify.explain(problem, tmp_path / "proof").text
    assert "; then the minimum is 2." in text and "  - b is nicer (2 at level 2)\n" in text


LEVELS = """p rcnf 2 3 1 1
objective max 1 then min 0
d 1 0 1
d 2 0 9
h -1 2>=4 0
1 1 0
level 2
100 -1 0
r 2.5 {-1x2 >= 0}
"""


def test_levels_are_shown_one_by_one_whatever_the_verdict(audit, tmp_path):
    explanation, page = audit(LEVELS)
    assert "|Verified: the maximum is 1; then the minimum is 110|" in page.text
    assert "Level 1 stays at 1 (added by this report) (price 110 per unit)" in explanation.text
    files = tmp_path / "problem.rcnf", tmp_path / "proof"
    shown = (
        "Level 1: maximise this sum:\n    x1\nLevel 2: minimise this sum:\n    100 x1 + 2.5 x2\n"
    )
    assert maxcert("show", files[0]).stdout.startswith(shown)
    files[1].write_text("maxcert 3\nmodel values 1 9\nconclude bounds 0 49\n")
    headline = "bounds only: the maximum is 1; then the minimum is from 0 to 122.5"
    assert certify.explain(*files, html=tmp_path / "page").data["headline"].endswith(headline)
    explanation, _ = audit(LEVELS.replace("h -1 2>=4 0", "h 2>=10 0"))
    assert "This rule cannot hold" in explanation.text and not explanation.data["prices"]


def test_strict_and_clashing_options_are_refused(tmp_path):
    (tmp_path / "f.wcnf").write_text("p wcnf 1 7 9\n1 1 0\n")
    (tmp_path / "proof").write_text("maxcert 1\nmodel bits 1\nconclude optimum 0\n")
    files = tmp_path / "f.wcnf", tmp_path / "proof"
    with pytest.raises(FormatError, match="strict reading"):
        certify.explain(*files, strict=True)
    done = maxcert("explain", *files, "--json", "--steps", "1")
    assert done.returncode == 2 and "--json goes neither" in done.stderr
