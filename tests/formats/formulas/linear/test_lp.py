import pytest

from formats import FormatError, Names
from formats.limits import UNBOUNDED
from tests.support.formula_files import parse

PLAIN = "Minimize\n x - 2 y\nSubject To\n 3 x - y <= 4\nBounds\n -1 <= x <= 5\nGenerals\n x\n"
PLAIN += "Binaries\n y\nEnd\n"


def program(constraints="", bounds="", objective="", integers="x y"):
    """The constraints are on line 4, and the bounds on line 6."""
    sections = f"st\n{constraints}\nBounds\n{bounds}\nGenerals\n{integers}\nEnd\n"
    return f"Minimize\n0 x + 0 y {objective}\n{sections}"


def rows(text):
    return " ".join(str(each.row) for each in parse(text).rows)


@pytest.mark.parametrize(
    "text",
    [
        "MIN x-2y\nS.T. 3x-y=<4\nBOUND x>=-1\n5>=x\nINTEGERS x\nBIN y\nsemi-continuous\nsos\nEND",
        "\\* a *\\\nminimise\nmax: +1. x + - 20e-1 y \\ b\nsuch that\nend: 3\nx\n- y\n<=\n+4\n"
        "binary\ny\ngen\nx y\nbounds\n5 >= x >= -1\nend\n\x1a",
        PLAIN.replace("Subject To\n", "Subject To:\nLazy Constraints\n 1st/c-1 :"),
        PLAIN.replace("-1 <= x", "x free\n x <= 9\n -1 <= x"),
        PLAIN.replace(" x", " x[1,a]").replace(" y", " e.ü(#2)"),
        "\\ a long comment\n" * 20_000 + PLAIN,
    ],
    ids=lambda text: text[:20],
)
def test_other_spellings(text):
    formula = parse(text)
    assert (formula, formula.warnings, formula.format) == (parse(PLAIN), (), "LP")


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ("0.33333333 x >= 1", "{33333333x1 >= 100000000}"),
        ("x + x - .5 y = 2.25", "{100x1 100x1 -50x2 >= 225} {-100x1 -100x1 50x2 >= -225}"),
        ("3 >= x - y >= -2", "{1x1 -1x2 >= -2} {-1x1 1x2 >= -3}"),
        ("-inf <= 2 x <= 3", "{-2x1 >= -3}"),
        ("x <= +infinity", ""),
        ("a: >= 1 b: 0 x >= -1", "{>= 1} {>= -1}"),
        ("0 >= -1\n- x + y >= 2", "{>= -1} {-1x1 1x2 >= 2}"),
        (f"{2**70} x >= 1e19", f"{{{2**70}x1 >= {10**19}}}"),
    ],
)
def test_constraints(constraints, expected):
    assert rows(program(constraints)) == (expected or "{>= 0}")


@pytest.mark.parametrize(
    ("bounds", "values", "bound_rows"),
    [
        ("", (0, UNBOUNDED), ""),
        ("x Free", (-UNBOUNDED, UNBOUNDED), ""),
        ("-1e30 <= x <= 1e+20", (-UNBOUNDED, UNBOUNDED), ""),
        ("-2.5 <= x <= 2.9999999", (-2, 2), ""),
        ("x = 3", (3, 3), ""),
        ("-1e9 <= x <= 1e9", (-(10**9), 10**9), ""),
        ("x <= 1000000001", (0, UNBOUNDED), " {-1x1 >= -1000000001}"),
        ("x >= 2e9", (10**9, UNBOUNDED), " {1x1 >= 2000000000}"),
        ("-inf <= x <= -2e9", (-UNBOUNDED, -(10**9)), " {-1x1 >= 2000000000}"),
        ("0.2 <= x <= 0.8", (1, 1), " {-1x1 >= 0}"),
    ],
)
def test_bounds(bounds, values, bound_rows):
    text = program("y >= 0", bounds)
    assert (parse(text).range_of(1), rows(text)) == (values, "{1x2 >= 0}" + bound_rows)


@pytest.mark.parametrize(
    ("constraints", "bounds", "objective"),
    [
        ("", "c = 1", "+ 5 c"),
        ("2 c = 2\nc >= -3", "", "+ 5 c"),
        ("x + 0 c >= 0", "c <= 0.5", "+ 5"),
    ],
)
def test_a_continuous_placeholder_passes(constraints, bounds, objective):
    formula = parse(program(constraints, bounds, objective))
    model = [None, 0, 0, 1]
    cost = sum(weight * row.shortfall(model) for row, weight, _ in formula.rows if weight == 5)
    assert formula.value(cost) == 5


@pytest.mark.parametrize(
    ("constraints", "bounds", "objective"),
    [
        ("", "c <= 1", "+ c"),
        ("", "c = 0.5", "+ c"),
        ("2 c = 1", "", ""),
        ("0 c = 0", "", "+ c"),
        ("c >= 1", "", ""),
        ("x + c >= 1", "c = 1", ""),
        ("c = 1 -> x >= 1", "c = 1", ""),
        ("0 c >= 0", "0.2 <= c <= 0.8", ""),
    ],
)
def test_any_other_continuous_variable_is_refused(constraints, bounds, objective):
    with pytest.raises(FormatError, match="the variable 'c' is continuous"):
        parse(program(constraints, bounds, objective))


def test_a_variable_may_be_named_like_a_keyword():
    formula = parse(program("x + bin + 2 end >= 1", "bin <= 3", integers="x\nend\ny bin"))
    assert list(Names(formula).variables.values()) == ["x", "y", "bin", "end"]
    assert formula.range_of(3) == (0, 3) and "9: 'end' is read as the var" in formula.warnings[0]


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        (program("x < 3"), "4: in LP files, `<` means `<=`", "{-1x1 >= -3}"),
        (program("x + 1 >= 3"), "4: the constant on the left", "{1x1 >= 2}"),
        (program("x <= 1e30"), "4: this right-hand side is read exactly", f"{{-1x1 >= -{10**30}}}"),
        (program("", "x <= 1e25"), "6: this bound is read as infinite", "{>= 0}"),
        (program("", "x <= -5"), "6: the bounds leave 'x' no value", "{-1x1 >= 5}"),
        (program("", "xx <= 5"), "6: 'xx' is read as a variable that nothing uses", "{>= 0}"),
        (program(integers="x\nBinarys\ny"), "9: 'Binarys' is read as a variable", "{>= 0}"),
        (program("", "y <= 5", integers="\nBin\nx y"), "6: the binary variable 'y'", ""),
    ],
    ids=lambda value: value[3:30],
)
def test_warnings(text, warning, expected):
    [found] = parse(text).warnings
    assert found.startswith(f"f:{warning}") and rows(text) == expected


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (PLAIN.removesuffix("End\n"), 10, "cut short"),
        (PLAIN + PLAIN, 12, "nothing after the `End` on line 11"),
        ("/* shop */\nmax: 3 x;\n", 1, "lp_solve"),
        ("Minimize multi-objectives\n a: Priority=2\n x\nEnd", 1, "several objectives"),
        (program("Maximize\ny"), 4, "only one objective"),
        (program(objective="\nsecond: y"), 3, "found 'second'"),
        (program(objective="subject to"), 2, "must begin its line"),
        (program(objective="+ [ x ^ 2 ] / 2"), 2, "quadratic"),
        (program("x * y >= 1"), 4, "quadratic"),
        (program("x y >= 1"), 4, "found 'y'"),
        (program("x + >= 1"), 4, "a number or a variable"),
        (program("x >= y"), 4, "expected a number"),
        (program("x >= 2 - y\n- x + y <= 3"), 4, "a right-hand side is one number"),
        (program("x >= 2\n<= 5"), 5, "a term or a label"),
        (program("1,5 x >= 2"), 4, "found 'x'"),
        (program("x >= 1,5"), 4, "decimals with a point"),
        (program("x >= 1;"), 4, "semicolon"),
        (program("1 <= x >= 0"), 4, "a range needs"),
        (program("x >= inf"), 4, "no sum reaches"),
        (program("x >= 1e1001"), 4, "more digits"),
        (program("1e-600 x >= 1e600"), 4, "once made whole"),
        (program("x = 1 -> y >= 1"), 4, "'x' is not binary"),
        (program("x = 2 -> y >= 1", "x <= 1"), 4, "0 or 1"),
        (program("x = 1 <-> y >= 1", "x <= 1"), 4, "an indicator constraint is written"),
        (program("x = 1 -> y <= 1", "x <= 1"), 4, "'y' needs an upper bound"),
        (program("s: S1:: x:1 y:2"), 4, "special ordered sets"),
        (program("User Cuts\nx >= 1"), 4, "user cuts"),
        (program("", "x >= 1e30"), 6, "no value reaches"),
        (program("", "2 x <= 4"), 6, "found 'x'"),
        (program("", "x <= 4 y"), 6, "a new line"),
        (program("", "1 <= x >= 0"), 6, "two bounds need"),
        (program("", "Generales"), 6, "neither a bound nor a section"),
        (program(integers="x y\nSemi-Continuous\nx"), 9, "semi-continuous"),
        (program(integers="x y\nSOS\ns: S1:: x:1"), 9, "special ordered sets"),
        (program(integers="x y\nGeneral Constraints\nx = MAX ( y )"), 9, "general constraints"),
        (program("x + gen >= 1", "", "+ 3\ngen", "x y gen"), 3, "rename the variable"),
        (program(integers="x binary y"), 8, "opens no section"),
        (program("x + bin >= 1", integers="x bin\nbin\ny"), 9, "rename the variable"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_refusals(text, line, cause):
    with pytest.raises(FormatError, match=cause) as refusal:
        parse(text)
    assert refusal.value.line == line


def test_lp_solves_format_is_not_taken_for_opb():
    with pytest.raises(FormatError, match="lp_solve"):
        parse("max: 3 x1 + 2 x2;\nx1 + x2 <= 4;\n", "f.lp")
