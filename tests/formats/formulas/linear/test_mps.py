import pytest

from formats import FormatError
from formats.limits import UNBOUNDED
from tests.support.formula_files import parse


def program(head="NAME", rows=" G r", column=" x r 2", sides=" b r 3", more="", bounds=" UP b x 5"):
    """The parts are on lines 1, 4, 7, 10, 11 and 13, if each takes one."""
    return (
        f"{head}\nROWS\n N o\n{rows}\nCOLUMNS\n m 'MARKER' 'INTORG'\n{column}\n"
        f" m 'MARKER' 'INTEND'\nRHS\n{sides}\n{more}\nBOUNDS\n{bounds}\nENDATA\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        program(head="NAME two words\nOBJSENSE MIN\nOBJNAME\n o"),
        program(head="*SENSE:Minimize").replace("ROWS", "rows").replace(" G", " g"),
        program(sides=" r 3", bounds=" UP x 5"),
        program(column=" x r +.2E1 $ a comment", more="SOS\nRANGES"),
        program(rows="LAZYCONS\n G r\n N note", column=" x note 4 r 2", sides=" b note 1 r 3"),
        program(sides=" RHS r 3", bounds=" UP b x 5\n UI b x 5.0").replace("\n ", "\n") + "\x1a",
    ],
    ids=range(6),
)
def test_other_spellings(text):
    formula = parse(text)
    assert (formula, formula.warnings, formula.format) == (parse(program()), (), "MPS")


@pytest.mark.parametrize(
    ("kind", "width", "low", "high"),
    [("G", -4, 3, 7), ("L", 4, -1, 3), ("L", -4, -1, 3), ("E", 4, 3, 7), ("E", -4, -1, 3)],
)
def test_ranges(kind, width, low, high):
    formula = parse(program(rows=f" {kind} r", more=f"RANGES\n w r {width}"))
    assert [each.row.bound for each in formula.rows] == [low, -high]


def test_an_infinite_side_gives_no_row():
    assert parse(program(sides=" b r -inf")).rows == ()


@pytest.mark.parametrize(
    ("bounds", "values"),
    [
        (" LO b x 0", (0, UNBOUNDED)),
        (" PL b x", (0, UNBOUNDED)),
        (" MI x", (-UNBOUNDED, UNBOUNDED)),
        (" UP b x -2\n MI b x", (-UNBOUNDED, -2)),
        (" FR b x 0", (-UNBOUNDED, UNBOUNDED)),
        (" LI b x -1e30\n UI b x Inf", (-UNBOUNDED, UNBOUNDED)),
        (" FX b x -3", (-3, -3)),
        (" BV x 1", (0, 1)),
        (" UP b x 0", (0, 0)),
    ],
)
def test_bounds(bounds, values):
    formula = parse(program(bounds=bounds))
    assert (formula.range_of(1), formula.warnings) == (values, ())


@pytest.mark.parametrize("bound", ["BV b x", "LI b x 0", "UI b x 1"])
def test_a_bound_can_make_an_integer(bound):
    text = "".join(line for line in program(bounds=bound).splitlines(True) if "'" not in line)
    assert len(parse(text).rows) == 1
    with pytest.raises(FormatError, match="'x' is continuous"):
        parse(text.replace(bound, "UP b x 1"))


@pytest.mark.parametrize(
    ("text", "warning", "maximised", "values"),
    [
        (program(head="*SENSE:Maximize"), "1: the objective is maximised", True, (0, 5)),
        (program("*SENSE:Maximize\nOBJSENSE\nMIN"), "1: the objective is minim", False, (0, 5)),
        (program(bounds=""), "7: the integer column 'x' has no bound", False, (0, 1)),
        (program(bounds=" UP b x -2"), "13: 'x' has a negative upper", False, (-UNBOUNDED, -2)),
        (program(bounds=" UP b x 5\n UP b y 1"), "14: the column 'y' is not in", False, (0, 5)),
        (program().replace(" m 'MARKER' 'INTEND'", ""), "9: the last 'INTORG'", False, (0, 5)),
    ],
    ids=range(6),
)
def test_warnings(text, warning, maximised, values):
    formula = parse(text)
    [found] = formula.warnings
    assert found.startswith(f"f:{warning}")
    assert (formula.objective.maximised, formula.range_of(1)) == (maximised, values)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (program().removesuffix("ENDATA\n"), 13, "cut short"),
        (program() + "NAME\nQSECTION\n", 15, "nothing after `ENDATA`"),
        (program(head="OBJSENSE\n UP"), 2, "`MAX` or `MIN`"),
        (program(head="OBJSENSE MAX\n MIN"), 2, "stated twice"),
        (program(head="OBJNAME r"), 1, "no N row"),
        (program(rows=" G o"), 4, "already a row named 'o'"),
        (program(rows=" X r"), 4, "in ROWS, expected"),
        (program(rows=" N p 2 1 0 0"), 4, "several objectives"),
        (program(column=" x s 2"), 7, "'s' is not declared"),
        (program(column=" x r 2 o"), 7, "in COLUMNS, expected"),
        (program(column=" x r 2,5"), 7, "decimals with a point"),
        (program(column=" x r nan"), 7, "expected a number"),
        (program(column=" x r 2 r 2"), 7, "two coefficients"),
        (program(column=" x r 2\n y r 1\n x o 1"), 9, "not together"),
        (program(column=" s 'MARKER' 'SOSORG'"), 7, "special ordered sets"),
        (program(column=" m 'MARKER' 'INTORG'"), 7, "'INTEND'"),
        (program(sides=" b r 3 r 3"), 10, "two right-hand sides"),
        (program(sides=" b r 3\n c o 3"), 11, "a second set"),
        (program(sides=" b r inf"), 10, "no sum reaches"),
        (program(more="RANGES\n w o 1"), 12, "of type N"),
        (program(more="QUADOBJ\n x x 1"), 12, "quadratic"),
        (program(more="SOS\n S1 s"), 12, "special ordered sets"),
        (program(more="NOVELTIES"), 11, "a known section"),
        (program(more="INDICATORS\n IF r x 1"), 4, "'x' is not binary"),
        (program(more="INDICATORS\n IF r y 1"), 12, "'y' is not in COLUMNS"),
        (program(bounds=" UP b x"), 13, "expected a number"),
        (program(bounds=" UP y 1"), 13, "'y' is not in COLUMNS"),
        (program(bounds=" SC b x 5"), 13, "semi-continuous"),
        (program(bounds=" UP b x 5\n UP b x 4"), 14, "line 13 gives 'x' another upper bound"),
        (program(bounds=" UP b x 5\n LO c x 1"), 14, "a second set"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_refusals(text, line, cause):
    with pytest.raises(FormatError, match=cause) as refusal:
        parse(text)
    assert refusal.value.line == line
