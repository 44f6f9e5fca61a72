"""What keeps the start of `solve` and `check` short: few imports, and the plain parser."""

import random
import subprocess
import sys

import pytest

from certify.cli import plain_arguments
from certify.cli.parser import full_parser
from checker.fast.machine import COMPILED

# Each of these costs a noticeable part of a small run, and such a run has no need of it.
HEAVY = {
    *("attr", "lark", "rich", "numpy", "highspy", "pysat", "pysolvers"),
    *("argparse", "typing", "dataclasses", "inspect", "pathlib", "tempfile", "shutil", "json"),
    *("pickle", "threading", "multiprocessing", "ctypes", "copy", "signal", "decimal"),
    *("hashlib", "checker.kernel", "checker.workers.processes", "certify.portfolio.dispatcher"),
}
FORMULAS = {
    "a.wcnf": "h 1 2 0\n3 -1 0\n5 -2 0\n",
    "a.opb": "min: +3 x1 +5 x2 +4 x3;\n+2 x1 +3 x2 +2 x3 >= 4;\n",
    "a.lp": "Minimize\n 3 x + 5 y\nSubject To\n 2 x + 3 y >= 7\nGeneral\n x y\nEnd\n",
    "a.mps": "NAME\nROWS\n N cost\n G need\nCOLUMNS\n x cost 3 need 2\n y cost 5 need 3\n"
    "RHS\n rhs need 7\nBOUNDS\n UI bound x 9\n UI bound y 9\nENDATA\n",
}
# Without `site`, no `.pth` file of the environment can import anything first.
PROGRAM = f"""
import sys
sys.path[:] = {sys.path!r}
from certify.cli import main
code = main(sys.argv[1:])
print(*sys.modules, file=sys.stderr)
sys.exit(code)
"""


def modules_of(*words):
    done = subprocess.run([sys.executable, "-S", "-c", PROGRAM, *words], capture_output=True)
    assert done.returncode == 0, done.stderr
    return set(done.stderr.decode().split())


@pytest.mark.parametrize("name", FORMULAS)
def test_a_small_run_imports_nothing_heavy(name, tmp_path):
    formula, certificate = tmp_path / name, tmp_path / "a.mcert"
    formula.write_text(FORMULAS[name])
    solving = modules_of("solve", formula, "-o", certificate)
    assert "certify.solving.solver" in solving
    assert solving & HEAVY == set()
    if not COMPILED:
        pytest.skip("without the compiled replay, a check needs Lark")
    checking = modules_of("check", formula, certificate)
    assert "checker.fast.machine" in checking
    assert checking & {*HEAVY, "certify.engines"} == set()


VALUES = ["f", "g", "-", "", "2", "3", "4", "0", "1.5", "nan", "4G", "cores", "a b", "tcp://host:1"]
ODD_WORDS = ["--", "-1", "-x", "- x", "--seed=3", "-oc", "--js", "--version"]


@pytest.mark.parametrize("command", ["solve", "check"])
def test_the_plain_parser_accepts_only_what_argparse_reads_alike(command):
    full, rng, accepted = full_parser([command]), random.Random(0), []
    actions = full._subparsers._group_actions[0].choices[command]._actions
    options = [name for action in actions for name in action.option_strings]
    for _ in range(5000):
        pieces = [[rng.choice(VALUES)] for _ in range(rng.choice([0, 1, 1, 2, 2, 2, 3]))]
        for name in rng.choices(options, k=rng.randrange(4)):
            pieces.append([name, *rng.sample(VALUES, rng.randrange(2))])
        pieces += [[rng.choice(ODD_WORDS)]] * (rng.random() < 0.1)
        rng.shuffle(pieces)
        words = [command, *[word for piece in pieces for word in piece]]
        if (plain := plain_arguments(words)) is not None:
            assert vars(plain) | {"version": None} == vars(full.parse_args(words)), words
            accepted += words
    assert set(options) - set(accepted) == {"-h", "--help"}


def test_options_that_exclude_each_other_are_left_to_argparse():
    assert plain_arguments(["check", "f", "c", "--fast", "--fast"]).fast
    assert plain_arguments(["check", "f", "c", "--fast", "--reference"]) is None
