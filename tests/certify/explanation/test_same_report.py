"""The same two files give the same report, whatever the process, the folder and the machine."""

import ast
import random
import shutil
import subprocess
import sys

import pytest

import certify
from certify.explanation import explain
from checker import checking
from formats import read_formula, write_formula
from formats.values.weight import HARD
from tests.support.commands import ENVIRONMENT, EXAMPLES, ROOT
from tests.support.generate import max_k_sat
from tests.support.random_certificates import ENGINES, random_case
from tests.support.reports import random_model

SMALL = b"3 1 0\n2 -1 2 0\n4 -2 0\n"
PROOF = b"maxcert 1\nchain w2 1 2 3 => 4\nmodel bits 10\nconclude optimum 2\n"
WRITTEN = {
    "drawn": (SMALL, PROOF),
    "warned": (b"p wcnf 2 7 99\n" + SMALL, PROOF),
    "refused": (SMALL, PROOF.replace(b"w2", b"w3")),
    "unreadable": (SMALL, PROOF.replace(b"=>", b"?")),
    "msres": (SMALL, b"t msres < 3 1 | 2 -1 2 >\nt msres < 2 2 | 4 -2 >\no 2\nv 10\n"),
    "lrat": (b"p cnf 1 2\n1 0\n-1 0\n", b"3 0 1 2 0\n"),
}
EXPLAIN_ALL = """
import pathlib, sys
from certify.explanation import explain
for proof in pathlib.Path(sys.argv[1]).glob("*.proof"):
    explain(proof.with_suffix(".formula"), proof, html=proof.with_suffix(".html"))
"""


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    """A folder with pairs of files, which between them reach every section of the page."""
    folder, pairs = tmp_path_factory.mktemp("cases"), dict(WRITTEN)
    for name, suffix in ("rota", "wcnf"), ("budget", "rcnf"):
        pairs[name] = [(EXAMPLES / f"{name}.{end}").read_bytes() for end in (suffix, "mcert")]
    for name, (formula, proof) in pairs.items():
        (folder / f"{name}.formula").write_bytes(formula)
        (folder / f"{name}.proof").write_bytes(proof)
    for engine in ENGINES:
        path = folder / f"{engine}.formula"
        write_formula(max_k_sat(1, 2, 9, 40, heaviest=9), path)
        certify.solve(read_formula(path), folder / f"{engine}.proof", engine=engine)
    for seed, tightness in (0, 0), (1, 0), (2, 4), (3, 4):
        path = folder / f"rows{seed}.rcnf"
        write_formula(random_model(random.Random(seed), tightness), path)
        certify.solve(path, folder / f"rows{seed}.proof")
        path.rename(path.with_suffix(".formula"))
    for seed in range(16):
        formula, proof = random_case(seed)
        if formula.top is HARD:  # WCNF cannot state an upper bound.
            write_formula(formula, folder / f"{seed}.formula")
            (folder / f"{seed}.proof").write_bytes(proof)
    return folder


def pages(folder):
    found = {path.stem: path.read_bytes() for path in folder.glob("*.html")}
    assert found.keys() == {path.stem for path in folder.glob("*.proof")}
    return found


def test_neither_hash_order_nor_folder_nor_environment_changes_a_page(cases, tmp_path):
    environments = [
        {"PYTHONHASHSEED": "0", "LC_ALL": "C", "TZ": "UTC0", "COLUMNS": "40"},
        {"PYTHONHASHSEED": "1", "LC_ALL": "C.UTF-8", "TZ": "JST-9", "COLUMNS": "200"},
        {"PYTHONHASHSEED": "2", "FORCE_COLOR": "1"},
    ]
    runs = []
    for number, changes in enumerate(environments):
        folder = shutil.copytree(cases, tmp_path / f"copy{number}")
        command = [sys.executable, "-c", EXPLAIN_ALL, folder]
        subprocess.run(command, env=ENVIRONMENT | changes, capture_output=True, check=True)
        runs.append(pages(folder))
    assert runs[0] == runs[1] == runs[2]
    everything = b"".join(runs[0].values())
    for part in b"Warning", b"The failing step", b"The derivation", b"by cases", b"second proof":
        assert part in everything
    assert b"Proposed by HiGHS" in everything and b"None can be spared" in everything


def test_the_page_is_the_same_whichever_checker_runs(cases, tmp_path, monkeypatch):
    """Without a C compiler the reference checker runs where the compiled replay otherwise does."""
    runs, checkers = [], set()
    for compiled in False, True:
        monkeypatch.setattr(checking, "_suits", lambda *_, compiled=compiled: compiled)
        runs.append({})
        for proof in sorted(cases.glob("*.proof")):
            verdict = explain(proof.with_suffix(".formula"), proof, html=tmp_path / "page")
            checkers.add(verdict.checker)
            runs[-1][proof.stem] = (tmp_path / "page").read_bytes()
    assert runs[0] == runs[1] and len(checkers) > 1


def test_no_module_of_the_report_asks_for_the_time_or_the_machine():
    changeable = {"time", "datetime", "random", "secrets", "uuid", "platform", "socket", "locale"}
    paths = list((ROOT / "certify/explanation").rglob("*.py"))
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                assert changeable.isdisjoint(alias.name for alias in node.names), path
            elif isinstance(node, ast.ImportFrom):
                assert node.module not in changeable, path
