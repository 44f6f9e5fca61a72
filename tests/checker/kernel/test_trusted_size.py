"""docs/trust.md states the size of what is trusted."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs" / "trust.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\|[^|]+\| (`.+`) \| (\d+) \|", PAGE, re.MULTILINE)


def lines_in(pattern):
    paths = list(ROOT.glob(pattern))
    assert paths, f"no file matches {pattern}"
    return sum(path.read_bytes().count(b"\n") for path in paths)


@pytest.mark.parametrize(("files", "stated"), ROWS)
def test_the_stated_size_is_roughly_right(files, stated):
    actual = sum(map(lines_in, re.findall(r"`(.+?)`", files)))
    assert int(stated) == pytest.approx(actual, rel=0.2)


def test_the_kernel_is_listed_first():
    assert ROWS[0][0] == "`checker/kernel/*.py`"


def test_every_reader_that_a_trusted_file_imports_is_listed():
    patterns = [pattern for files, _ in ROWS for pattern in re.findall(r"`(.+?)`", files)]
    listed = {path for pattern in patterns for path in ROOT.glob(pattern)}
    text = "".join(path.read_text(encoding="utf-8") for path in listed)
    readers = re.findall(r"from formats\.formulas\.(\w+) import", text)
    assert {ROOT / f"formats/formulas/{name}.py" for name in readers} - listed == set()
