"""Runs what the README and docs/ show, page by page, beside a copy of examples/.

A `text file=NAME` block makes a file. A `python` block is run. In a `console` block each `$` line
is run, and the lines under it must appear in its output. `sh` blocks need more than a folder:
`make` and the benchmarks run in CI or by hand, and the cluster's are run by their own test.
"""

import csv
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from importlib.util import find_spec

import pytest

import checker
from certify.cli.parser import COMMANDS
from formats import read_formula
from tests.support.commands import ENVIRONMENT, EXAMPLES, MAXCERT, ROOT, maxcert
from tests.support.oracle import optimum

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
LIBRARIES = "cpmpy", "pulp"
PRELUDE = f"""
maxcert() {{ {shlex.join(MAXCERT)} "$@"; }}
python() {{ {shlex.quote(sys.executable)} "$@"; }}
"""


def run(words, folder):
    return subprocess.run(words, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)


def run_console(block, folder):
    for entry in f"\n{block}".split("\n$ ")[1:]:
        command, *expected = entry.splitlines()
        done = run(["bash", "-c", PRELUDE + command], folder)
        allowed = 1 if "s NOT VERIFIED" in expected else 3 if "BOUNDS" in done.stdout.upper() else 0
        assert done.returncode in (0, allowed), f"{command}\n{done.stdout}{done.stderr}"
        for line in expected:
            assert line in done.stdout.splitlines(), f"{command}\n{done.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_page_works_as_shown(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    text = page.read_text(encoding="utf-8")
    for language, name, block in BLOCK.findall(text):
        if name:
            (tmp_path / name).write_text(block, encoding="utf-8")
        elif language == "python" and not any(f"import {x}" in block for x in LIBRARIES):
            done = run([sys.executable, "-c", block], tmp_path)
            assert done.returncode == 0, done.stderr
        elif language == "console":
            run_console(block, tmp_path)
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", BLOCK.sub("", text)):
        assert (page.parent / target).exists(), target


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_in_the_manual(command):
    manual = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    options = set(re.findall(r"--[a-z-]+", maxcert(command, "--help").stdout))
    assert {option for option in options - {"--help", "--output"} if option not in manual} == set()


@pytest.mark.parametrize("path", sorted(EXAMPLES.rglob("*.*nf")), ids=os.path.basename)
def test_each_example_has_a_valid_certificate(path):
    formula = read_formula(path)
    verdict = checker.check(formula, path.with_suffix(".mcert"), semantic=True)
    assert verdict.outcome is checker.Outcome.OPTIMUM and not formula.warnings
    if path.parent.name == "papers":
        assert verdict.optimum == optimum(formula)
        assert f"The optimum is {verdict.optimum}." in path.read_text()


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("rota.wcnf", "no rota costs less than 5."),
        ("auction.wcnf", "none costs less than 1830."),
        ("budget.rcnf", "no choice has more than 12,540 votes."),
    ],
)
def test_an_example_is_the_one_that_its_script_writes(name, sentence, tmp_path):
    done = run([sys.executable, (EXAMPLES / name).with_suffix(".py")], tmp_path)
    assert f"Verified: {sentence}" in done.stdout
    assert (tmp_path / name).read_text() == (EXAMPLES / name).read_text()


def test_no_choice_of_projects_beats_the_budget_example():
    with open(EXAMPLES / "budget.csv", encoding="utf-8") as file:
        projects = list(csv.DictReader(file))
    affordable = [([], 0)]
    for project in projects:
        grown = [([*chosen, project], spent + int(project["cost"])) for chosen, spent in affordable]
        affordable += [each for each in grown if each[1] <= 1_500_000]
    votes = []
    for chosen, _ in affordable:
        shares = Counter()
        for each in chosen:
            shares[each["district"]] += int(each["cost"])
        sites = [each["site"] for each in chosen if each["site"]]
        if (
            sum(share >= 150_000 for share in shares.values()) == 4
            and len(sites) == len(set(sites))
            and {each["needs"] for each in chosen} <= {"", *(each["project"] for each in chosen)}
        ):
            votes.append(sum(int(each["votes"]) for each in chosen))
    assert max(votes) == checker.check(EXAMPLES / "budget.rcnf", EXAMPLES / "budget.mcert").optimum


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_librarys_model_gets_here_as_shown(library, tmp_path):
    if not find_spec(library):
        pytest.skip(f"{library} is not installed")
    blocks = BLOCK.findall((ROOT / "docs/python.md").read_text(encoding="utf-8"))
    (block,) = [block for _, _, block in blocks if f"import {library}" in block]
    done = run([sys.executable, "-c", block], tmp_path)
    assert done.returncode == 0, done.stderr
