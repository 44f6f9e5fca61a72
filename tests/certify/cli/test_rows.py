"""A proof that has rows is checked, and the other uses say that they cannot follow it."""

import pytest

from tests.support.commands import maxcert

PROOF = """maxcert 3
model bits 10
assume
assume 4{1x1 >= 0}
weigh 1 1*2 2*2 3*2
close => 4
fix 4
close => 0
conclude optimum 2
"""


@pytest.fixture
def files(folder):
    (folder / "p.mcert").write_text(PROOF)
    return "small.wcnf", "p.mcert"


@pytest.mark.parametrize(
    "way", [[], ["--reference"], ["--fast"], ["--fast", "--jobs", "2"]], ids=str
)
def test_it_is_verified(files, way):
    assert maxcert("check", *files, *way).stdout.endswith("s VERIFIED OPTIMUM 2\n")


@pytest.mark.parametrize(
    "words",
    [
        "check --semantic",
        "refute -o out.lrat",
        "convert -o out.pbp --formula out.wcnf",
    ],
)
def test_no_use_passes_over_its_rows(files, words):
    command, *options = words.split()
    done = maxcert(command, *files, *options)
    assert done.returncode == 2 and "only a plain check can follow" in done.stderr
