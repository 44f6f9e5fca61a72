"""A proof that has rows is verified by every way of checking."""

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
    "way", [[], ["--reference"], ["--semantic"], ["--fast"], ["--fast", "--jobs", "2"]], ids=str
)
def test_it_is_verified(files, way):
    assert maxcert("check", *files, *way).stdout.endswith("s VERIFIED OPTIMUM 2\n")
