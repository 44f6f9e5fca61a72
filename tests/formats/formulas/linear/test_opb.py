import pytest

from formats import FormatError, Names, limits
from tests.support.formula_files import parse

PLAIN = "min: +2 x1 -1 x2 ;\n+1 x1 -3 ~x2 >= -1 ;\n"


@pytest.mark.parametrize(
    "text",
    [
        "min: +2*x1 -1*x2;\n+1*x1 -3*~x2 >= -1;",
        "min:2 x1 - 1 x2;1 x1 -3 ~x2>=-1;",
        "min: 2x1 -x2 ; * costs\n* a comment\n  * another\nx1\n-3 ~x2\n>= - 1\n;\n\x1a",
        "* #variable= 2 #constraint= 1 #equal= 0 intsize= 3\n" + PLAIN,
        "*   Obj. scale       : 1\n" + PLAIN.replace("x", "v"),
        PLAIN.replace("x1", "b[1,2]").replace("x2", "a_(3)").replace("+2 ", "+2.0 "),
        "* a long comment\n" * 20_000 + PLAIN,
    ],
    ids=lambda text: text[:20],
)
def test_other_spellings(text):
    formula = parse(text, "f.opb")
    assert (formula, formula.warnings, formula.format) == (parse(PLAIN), (), "OPB")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("+1 x3 +1 x1 >= 1 ;", "x1 x2 x3"),
        ("* #variable= 3 #constraint= 1\n+1 ~x2 >= 1 ;", "x1 x2 x3"),
        ("+1 x3 +1 x0 >= 1 ;", "x3 x0"),
        ("+1 x01 +1 x1 >= 1 ;", "x01 x1"),
        ("min: +1 ~b ;\n@x1 +1 min +1 b >= 1 ;", "b min"),
        (f"+1 x{limits.UNUSED_VARIABLES + 3} +1 x1 >= 1 ;", "x1000003 x1"),
    ],
)
def test_the_order_of_the_variables(text, names):
    assert " ".join(Names(parse(text, "f.opb")).variables.values()) == names


@pytest.mark.parametrize(
    ("text", "format_name", "has_objective"),
    [("+1 x1 >= 1 ;", "OPB", False), ("min: ;", "OPB", True), ("soft: ;", "WBO", True)],
)
def test_whether_an_optimum_is_asked_for(text, format_name, has_objective):
    formula = parse(text)
    assert (formula.format, formula.origin.has_objective) == (format_name, has_objective)


def test_a_maximum_with_a_constant_and_large_numbers():
    formula = parse(f"max: +{2**70} x1 -1.5 ;\n+{2**70} x1 <= {2**70 - 1} ;", "f.opb")
    assert formula.objective == (True, 10 * 2**70 - 15) and formula.decimals == 1
    assert str(formula.rows[0].row) == f"{{-{2**70}x1 >= {1 - 2**70}}}"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("* #variable= 1 #constraint= 0\n+1 x1 >= 1 ;", "1: the header says 0 constraints"),
        ("* #variable= 1 #constraint= 1\n+1 x2 >= 1 ;", "1: the header says 1 variables"),
        ("*\n*   Obj. scale       : 0.01\nmin: +1 x1 ;", "2: SCIP applies"),
        ("max: 3 x1 + 2 x2;\nx1 + x2 <= 4;", "1: read as OPB"),
    ],
)
def test_warnings(text, warning):
    [found] = parse(text).warnings
    assert found.startswith(f"f:{warning}")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("* #variable= 1 #constraint= 2\n+1 x1 >= 1 ;", 2, "cut short"),
        ("* only a comment", 1, "only comments"),
        ("+1 x1 >= 1", 1, "cut short"),
        ("+1 x1 >= 1\n+1 x2 >= 1 ;", 1, "no closing `;`"),
        ("min: +1 x1\n+1 x2 >= 1 ;", 2, "closing `;`, found '>='"),
        ("*\n+1 x1 x2 >= 1 ;", 2, "product"),
        ("min: +1*x1*~x2 ;", 1, "product"),
        ("+1 x1 +2 >= 1 ;", 1, "expected a variable"),
        ("+1 x1 > 0 ;", 1, "no such relation"),
        ("+1 x1 >= 1e3 ;", 1, "write it with a space, or in full"),
        ("+1 x1 >= 1,5 ;", 1, "decimals with a point"),
        ("+1 x1, +1 x2 >= 1 ;", 1, "found ','"),
        ("+1 x1 +1.2.3 x2 >= 1 ;", 1, "expected a number"),
        ("+1 x1 \N{MINUS SIGN}1 x2 >= 1 ;", 1, "ASCII"),
        ("+1 x1-1 x2 >= 1 ;", 1, "hyphen"),
        ("*\nx1 ==> +1 x2 >= 1 ;", 2, "implications"),
        ("min: +1 x1 ;\nmin: +1 x2 ;", 2, "first and once"),
        ("min: +1 x1 ;\n[2] +1 x1 >= 1 ;", 2, "both an objective and soft"),
        ("soft: ;\n[-2] +1 x1 >= 1 ;", 2, "negative"),
        ("soft: ;\n[2 +1 x1 >= 1 ;", 2, "after the cost"),
        (f"+{'9' * 1001} x1 >= 1 ;", 1, "more digits"),
        ("c1: +1 x1 >= 1 ;\n+1 x1 >= 0 ;", 1, "no comment begins with `c`"),
        ("* a comment\np cnf 1 1\n1 0", 1, "a comment begins with `c`"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(text, line, cause):
    with pytest.raises(FormatError, match=cause) as refusal:
        parse(text)
    assert refusal.value.line == line
