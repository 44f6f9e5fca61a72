"""Outside formulas of low width, against their known optima."""

import pytest

from certify.engines.common.run import EngineError
from formats import read_formula
from tests.support import corpus, engines

CHECKED_BYTES = 100_000  # longer certificates would slow the tests
TOO_WIDE = "regular/dense-20x5.rcnf"


def is_narrow(row):
    if row["width"]:
        return int(row["width"]) <= 14
    starts = ("edge/", "regular/", "wcsp/warehouse", "wcsp/oconnell")
    return row["file"].startswith(starts) and row["file"] != TOO_WIDE


@corpus.needs_corpus
@pytest.mark.parametrize(
    "row", [row for row in corpus.solved_rows() if is_narrow(row)], ids=lambda row: row["file"]
)
def test_finds_the_known_optimum(row):
    formula = read_formula(corpus.INSTANCES / row["file"])
    run, certificate = engines.prove(formula, "eliminate")
    assert run.finished
    assert formula.cost(run.cost) == corpus.known_optimum(row)
    if len(certificate) <= CHECKED_BYTES:
        verdict = engines.verdict_of(formula, certificate)
        assert verdict.verified and verdict.optimum == corpus.known_optimum(row)


@corpus.needs_corpus
def test_the_dense_regular_formula_is_refused():
    with pytest.raises(EngineError, match=r"too wide.* width 15,"):
        engines.prove(read_formula(corpus.INSTANCES / TOO_WIDE), "eliminate")
