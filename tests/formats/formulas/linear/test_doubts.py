"""Files that could be read as another problem than their author meant."""

import pytest

from formats import FormatError
from tests.support.formula_files import parse

GLPK = "* Problem:\n* Class:      MIP\n* Rows:       1\n*\n"
MPS = (
    "NAME\nROWS\n N R0\n L c\nCOLUMNS\n x R0 1 c {}\nRHS\n R R0 {} c 4\nBOUNDS\n UI B x 5\nENDATA\n"
)


def lp(constraints, objective="x", names="x y"):
    """The objective is on line 2, and the constraints begin on line 4."""
    return f"Minimize\n {objective}\nSubject To\n{constraints}\nGenerals\n {names}\nEnd\n"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (lp("c: 0.30000000000000004 x + y <= 3"), ":4: '0.30000000000000004' looks like a rounded"),
        (lp("c: 0.666666666667 x + y <= 2"), ":4: '0.666666666667' looks like a rounded"),
        (MPS.format("1.1000000000000001", 0), ":6: '1.1000000000000001' looks like a rounded"),
        (lp("c: x + y >= 1", "x \\* constant term = 7 *\\"), ":2: GLPK wrote the objective's"),
        (lp("c: x + y >= 1 \\* note *\\ d: x >= 3"), ":4: the comment runs to the end"),
        (lp("2 <= x + y\n- x + y <= 4"), ":4: this line and the next are read as one range"),
        (lp("c: x + y <= 4\nBounds: -5 <= x <= 5"), ":5: 'Bounds' has a colon"),
        (GLPK + MPS.format(1, 0), ":2: the objective is minimised, but GLPK"),
        ("min: 2 x1 + 3 x2;\nx1 + x2 >= 3;\n", ":1: read as OPB"),
    ],
    ids=range(9),
)
def test_a_doubtful_reading_draws_a_warning(text, warning):
    (found,) = parse(text).warnings
    assert warning in found


@pytest.mark.parametrize(
    "text",
    [
        lp("c: 1234567890.25 x + 0.33333333 y >= 1"),
        lp("bound: x + y >= 1 \\* note *\\ "),
        lp("c: 3e1 x + y >= 1", "x + 2e2"),
        MPS.format("1.100000000000e+00", 7),
        "* #variable= 2 #constraint= 1\nmin: +1 a1e3 ;\n+2 a1e3 +1 e3 >= 1 ;\n",
    ],
    ids=range(5),
)
def test_a_plain_file_draws_none(text):
    assert parse(text).warnings == ()


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (lp("a: bound - x >= 0", "bound", "x bound"), 2, "may also open a section"),
        (lp("st - x >= 0\nx + st <= 10", "x", "x st"), 4, "may also open a section"),
        (lp("c: x + y <= 4\nBounds:\n-5 <= x <= 5"), 5, "remove the colon"),
        (lp("c: e1 + e2 >= 1", "3e1 + 2e2", "e1 e2"), 2, "a number or a multiple of 'e1'"),
        ("* #variable= 1 #constraint= 0\nmin: +1 x1 -1e3 ;\n", 2, "a number or a term"),
    ],
    ids=range(5),
)
def test_a_file_with_two_readings_is_refused(text, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        parse(text)
    assert caught.value.line == line


def test_the_constant_in_mps_has_the_sign_that_its_writer_means():
    assert parse(MPS.format(1, 7)).objective.offset == -7
    formula = parse(GLPK + MPS.format(1, 7))
    assert formula.objective.offset == 7 and "other programs negate" in "".join(formula.warnings)
