"""A file is told by its content, and one that is cut short never passes for another problem."""

import subprocess
import sys

import pytest

from formats import FormatError
from tests.support.commands import ROOT
from tests.support.formula_files import SAMPLES, parse

LINEAR = ["small.opb", "small.wbo", "small.lp", "small.mps"]


@pytest.mark.parametrize("name", [*LINEAR, "rows.rcnf"])
def test_every_prefix_is_refused_or_is_the_whole_problem(name):
    text = SAMPLES[name]
    read = []
    for length in range(len(text)):
        try:
            read.append((text[:length], parse(text[:length], name)))
        except FormatError:
            continue
    # An rcnf header that has lost its count of rows still says that clauses are missing.
    doubted = [prefix for prefix, formula in read if formula.warnings]
    assert all(prefix.startswith("p rcnf") and "\n" not in prefix for prefix in doubted)
    assert [formula for _, formula in read if not formula.warnings] == [parse(text)]


@pytest.mark.parametrize("name", LINEAR)
@pytest.mark.parametrize("misleading", ["f.wcnf", "f.opb", "f.lp", "f.mps.gz"])
def test_the_content_outweighs_the_name(name, misleading):
    assert parse(SAMPLES[name], misleading) == parse(SAMPLES[name])


def test_the_name_decides_where_the_content_does_not():
    assert parse("a + b >= 1 ;", "f.opb").format == "OPB"
    with pytest.raises(FormatError, match="`Minimize` or `Maximize`"):
        parse("Title\nMinimize\nEnd\n", "f.lp")


def test_clauses_with_odd_comments_are_still_clauses():
    assert parse("3e2 1 0 c x1 = 2;\n2 -1 0\n", "f.wcnf").format == "WCNF"


def test_clauses_are_read_without_importing_the_other_readers():
    code = (
        "import sys, formats; formats.read_formula('-')\n"
        "print([name for name in sys.modules if 'linear' in name or name == 'fractions'])"
    )
    options = {"input": SAMPLES["levels.rcnf"], "cwd": ROOT, "text": True}
    assert subprocess.check_output([sys.executable, "-c", code], **options) == "[]\n"
