from decimal import Decimal

import pytest
from pysat.formula import WCNF, WCNFPlus

from formats import Formula, at_least, at_most
from tests.support.formula_files import parse, spelled


def test_built_as_a_file_would_be_read():
    formula = Formula.from_clauses(
        hard=iter([[1, -2]]),
        soft=[(3, (at_most(3, -1), 1)), ("0.25", []), (Decimal("1E+2"), iter([at_least(3, 2)]))],
        ranges={3: (-2, 2), 4: (1, 9)},
    )
    assert formula == parse(
        "p rcnf 4 4 9\nd 1 0 1\nd 2 0 1\nd 3 -2 2\nh 1 -2 0\n3 3<=-1 1 0\n0.25 0\n100 3>=2 0\n"
    )


@pytest.mark.parametrize(
    "other", ["p rcnf 2 0 4", "p rcnf 3 0 3", "p rcnf 2 0 3\nd 2 0 3", "1 2 0"]
)
def test_formulas_that_differ(other):
    assert parse("p rcnf 2 0 3") != parse(other)


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ({"hard": [[1], [1, 0]]}, ValueError, r"hard\[1\]: 0 is not a literal"),
        ({"hard": [1, 2]}, TypeError, "a clause is a list of literals, not int"),
        ({"hard": [at_least(1, 2)]}, TypeError, "a list of literals, not Literal"),
        ({"hard": [[True]]}, TypeError, "must be an integer, not bool"),
        ({"hard": [[1.0]]}, TypeError, "must be an integer, not float"),
        ({"hard": [[2**40]]}, ValueError, "above the limit"),
        ({"hard": [[at_least(-1, 1)]]}, ValueError, "no variable -1"),
        ({"hard": [[at_least(1, 0.5)]]}, TypeError, "a bound must be an integer"),
        ({"hard": [[at_least(1, 2**31)]]}, ValueError, "beyond the limit"),
        ({"hard": [[1]], "ranges": {1: (1, 3)}}, ValueError, "variable 1 is not Boolean"),
        ({"soft": [(0.1, [1])]}, TypeError, r"soft\[0\]: a float is not exact"),
        ({"soft": [(-1, [1])]}, ValueError, "is negative"),
        ({"soft": [(None, [1])]}, TypeError, "not NoneType"),
        ({"soft": [(Decimal("NaN"), [1])]}, ValueError, "expected a weight"),
        ({"soft": [(10**5000, [1])]}, ValueError, "more digits than the limit"),
        ({"soft": [([1], 2)]}, TypeError, r"\(weight, literals\), in that order"),
        ({"ranges": {1: (2, 1)}}, ValueError, "variable 1: the range 2..1 is empty"),
        ({"ranges": {0: (0, 1)}}, ValueError, "no variable 0"),
        ({"ranges": {1: range(2)}}, TypeError, r"a pair \(low, high\)"),
        ({"ranges": [(0, 1)]}, TypeError, "must map variables"),
    ],
)
def test_refused(arguments, error, text):
    with pytest.raises(error, match=text):
        Formula.from_clauses(**arguments)


def test_from_pysat():
    wcnf = WCNF()
    wcnf.append([1], weight=0.1)
    wcnf.append([-1, 2])
    wcnf.append([-2], weight=2**70)
    wcnf.nv = 5
    formula = Formula.from_pysat(wcnf)
    assert (spelled(formula), formula.variables) == (f"h -1 2 | 0.1 1 | {2**70} -2", 5)


def test_from_pysat_refusals():
    wcnf = WCNFPlus()
    wcnf.append([[1, 2, 3], 1, [1, 2]], is_atmost=True)
    with pytest.raises(ValueError, match=r"atms\[0\]: there are 3 literals but 2 weights"):
        Formula.from_pysat(wcnf)
    with pytest.raises(TypeError, match="expected PySAT's CNF or WCNF, not list"):
        Formula.from_pysat([[1]])
