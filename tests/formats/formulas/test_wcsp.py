from itertools import groupby, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats import FormatError, Literal
from tests.support.formula_files import SAMPLES, parse, spelled
from tests.support.oracle import cost_of

TOP = 3


def test_the_documented_example():
    formula = parse("example 2 3 1 9\n3 3\n2 0 1 0 4\n0 0 5\n1 0 5\n2 1 9\n2 2 12\n")
    assert spelled(formula) == "5 1>=2 2 | h 1<=1 -2"
    assert (formula.top, formula.ranges) == (9, {1: (0, 2), 2: (0, 2)})


def test_constants_defaults_and_shared_tables():
    assert spelled(parse(SAMPLES["tables.wcsp"])) == (
        "1 | 2 1 | 2 1<=1 | h 1 2 | 3 1<=1 -2 2>=2 | h 2 3 | 3 2<=1 -3 3>=2"
    )


def test_a_reused_table_keeps_its_default_as_in_toulbar2():
    assert spelled(parse("t 2 2 2 99\n2 2\n-1 0 5 0\n1 1 1 -1\n")) == "5 | 5"


def test_decimal_costs_share_a_scale_with_the_bound():
    formula = parse("t 1 2 1 2.25\n2\n1 0 0.5 1\n1 2\n")
    assert (formula.weights, formula.top, formula.decimals) == ([50, 200], 225, 2)


@pytest.mark.parametrize("name", ["404", "1.5", "celar6", "c", "h", "p", "plain", "naïve=3"])
def test_any_name_is_told_from_a_clause_or_a_comment(name):
    formula = parse(f"c 1 2 3\n# made by hand\n{name} 2 3 1 9\n3 2\nc next\n1 0 0 1 # one\n2 4\n")
    assert (spelled(formula), formula.top) == ("4 1<=1", 9)


def test_layout_is_free():
    assert parse(SAMPLES["tables.wcsp"].replace(" ", "\n")) == parse(SAMPLES["tables.wcsp"])


def test_the_file_name_settles_what_the_content_cannot():
    assert parse("404 2 2 0 9\n2 2\n", "404.wcsp").ranges == {1: (0, 1), 2: (0, 1)}


def test_wrong_counts_are_warned_of():
    formula = parse("t 1 2 1 9\n3\n0 1 0\n0 2 0\n")
    assert spelled(formula) == "1 | 2"
    assert "a domain has 3" in formula.warnings[0]
    assert "says 1 cost functions, but there are 2" in formula.warnings[1]


def test_a_wide_table_is_not_enumerated():
    scope = " ".join(map(str, range(2000)))
    formula = parse(f"t 2000 1000 1 9\n{'1000 ' * 2000}\n2000 {scope} 0 1\n{'0 ' * 2000}4\n")
    assert (len(formula), len(formula.signed)) == (1, 2000)


REFUSED = {
    "global": ("2 0 1 -1 salldiff var 3\n", 3, "function 'salldiff' is not supported"),
    "unknown measure": ("2 0 1 -1 salldiff lin 9\n", 3, "has no measure 'lin'"),
    "shared all-different": ("-2 0 1 -1 salldiff dec 3\n", 3, "only a table can be shared"),
    "named like a comment": ("2 0 1 -1 clique 1\n", 3, "function 'clique' is not supported"),
    "intensional": ("2 0 1 -1 >= 0 0\n", 3, "function '>=' is not supported"),
    "negative default": ("1 0 -1 0\n", 3, "the cost '-1' is negative"),
    "negative cost": ("1 0 0 1\n0 -4\n", 4, "the cost '-4' is negative"),
    "no such variable": ("1 5 0 0\n", 3, "a variable from 0 to 4, found 5"),
    "no such value": ("1 0 0 1\n2 4\n", 4, "a value from 0 to 1, found 2"),
    "two costs, apart": ("1 0 0 5\n1 4\n0 3\n1 4\n1 5\n0 2\n", 7, "listed twice"),
    "two costs": ("1 0 0 2\n1 4\n1 5\n", 5, "listed twice"),
    "cut short": ("1 0 0 2\n1 4\n", 4, "cut short: expected a value"),
    "huge arity": ("1000000000000 0\n", 3, "more than the number of variables"),
    "no such table": ("1 0 0 -1\n", 3, "no shared table 1"),
    "other sizes": ("-1 0 0 0\n1 4 0 -1\n", 4, "other domain sizes"),
    "shared twice": ("-1 0 0 0\n-1 1 0 -1\n", 4, "both reuse a shared table and define one"),
    "other default": ("-4 0 1 2 3 0 0\n4 3 2 1 0 1 -1\n", 4, "not that of shared table 1"),
    "wrong tuple count": ("2 0 1 0 0\n0 0 0 0\n0 0\n", 4, "a count above it is wrong"),
}


@pytest.mark.parametrize(("functions", "line", "cause"), REFUSED.values(), ids=REFUSED)
def test_refused(functions, line, cause):
    with pytest.raises(FormatError, match=f"^f:{line}: .*{cause}"):
        parse("t 5 3 2 9\n2 2 2 2 3\n" + functions)


@pytest.mark.parametrize(("size", "cause"), [(-4, "interval variable"), (0, "is empty")])
def test_refused_domains(size, cause):
    with pytest.raises(FormatError, match=f"^f:2: .*{cause}"):
        parse(f"t 1 4 0 9\n{size}\n")


@st.composite
def tables(draw):
    sizes = draw(st.lists(st.integers(1, 4), min_size=1, max_size=4))
    scope = draw(st.permutations(range(len(sizes))))[: draw(st.integers(0, len(sizes)))]
    tuples = st.tuples(*(st.integers(0, sizes[variable] - 1) for variable in scope))
    costs = st.integers(0, TOP + 1)
    default, rows = draw(costs), draw(st.dictionaries(tuples, costs, max_size=30))
    lines = [["t", len(sizes), 4, 1, TOP], sizes, [len(scope), *scope, default, len(rows)]]
    lines += [[*values, cost] for values, cost in rows.items()]
    formula = parse("".join(" ".join(map(str, line)) + "\n" for line in lines))
    return formula, sizes, scope, lambda values: min(rows.get(tuple(values), default), TOP)


@given(tables())
def test_every_assignment_costs_what_the_table_says(table):
    formula, sizes, scope, cost = table
    for values in product(*map(range, sizes)):
        expected = cost(values[variable] for variable in scope)
        assert cost_of(formula, values) == (None if expected == TOP else expected)


@given(tables())
def test_clauses_follow_the_documented_rule(table):
    formula, sizes, scope, cost = table

    def boxes(prefix, literals):
        if len(prefix) == len(scope):
            if cost(prefix):
                yield literals, None if cost(prefix) == TOP else cost(prefix)
            return
        variable, *later = scope[len(prefix) :]
        rests = list(product(*(range(sizes[other]) for other in later)))
        values = range(sizes[variable])
        for _, group in groupby(values, lambda v: [cost((*prefix, v, *rest)) for rest in rests]):
            run = list(group)
            below = (Literal(variable + 1, False, run[0] - 1),) * (run[0] > 0)
            above = (Literal(variable + 1, True, run[-1] + 1),) * (run[-1] < values[-1])
            yield from boxes((*prefix, run[0]), literals + below + above)

    assert [(clause.literals, clause.weight) for clause in formula] == list(boxes((), ()))
