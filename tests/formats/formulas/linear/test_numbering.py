"""Certificates cite entries by number, so a file must give the same formula in every release.

Each file in tests/frozen/formulas has that formula beside it, as rcnf, worked out from the rules in
docs/formulas.md. Add to the folder, and change nothing in it.
"""

import pytest

from formats import Names, read_formula
from formats.limits import UNBOUNDED
from tests.support.commands import ROOT

FROZEN = sorted((ROOT / "tests/frozen/formulas").glob("*.rcnf"))


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_a_file_gives_its_frozen_formula(path):
    read, frozen = read_formula(path.with_suffix(""), strict=True), read_formula(path, strict=True)
    assert (list(read), read.rows, read) == (list(frozen), frozen.rows, frozen)
    assert Names(read).variables == Names(frozen).variables
    assert Names(read).labels == Names(frozen).labels


def test_the_origin_says_where_rows_and_bounds_came_from():
    origin = read_formula(ROOT / "tests/frozen/formulas/depot.lp").origin
    assert origin[:3] == (6, True, (1, 2, 3, 3, 4, 4, 0, 0, 0))
    assert origin.narrowed == {1: (0, UNBOUNDED), 5: (-UNBOUNDED, UNBOUNDED)}
    origin = read_formula(ROOT / "tests/frozen/formulas/helpers.wbo").origin
    assert origin == (2, True, (1, 2, 2, 3, 3, 4), {})
