import inspect
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.formula import WCNF

import certify
import checker
import formats
from formats import Formula
from tests.support.corpus import INSTANCES, known_optimum, needs_corpus, solved_rows
from tests.support.engines import certified
from tests.support.generate import KINDS, formulas
from tests.support.oracle import cost_of, optimum


@given(st.sampled_from(KINDS).flatmap(formulas), st.randoms(use_true_random=False))
@settings(max_examples=150, deadline=None)
def test_the_engines_agree_with_enumeration(tmp_path_factory, formula, rng):
    ranges = map(formula.range_of, range(1, formula.variables + 1))
    model = [rng.randint(*span) for span in ranges] if rng.random() < 0.3 else None
    for engine in "auto", "eliminate", "search", "cores":
        result = certified(formula, tmp_path_factory.getbasetemp(), engine=engine, model=model)
        assert result.status in (certify.Status.OPTIMUM, certify.Status.UNSATISFIABLE)
        assert result.optimum == optimum(formula)
        assert result.model is None or cost_of(formula, result.model) == result.cost


def test_a_result_lists_the_falsified_soft_clauses_of_a_pysat_formula():
    wcnf = WCNF()
    wcnf.append([-1, -2])
    wcnf.extend([[1], [2]], weights=[Decimal("0.5"), Decimal("1.25")])
    formula = Formula.from_pysat(wcnf)
    result = certify.solve(formula)
    assert (result.optimum, result.model) == (Decimal("0.5"), (0, 1))
    assert [formula.clause(number).weight for number in result.falsified] == [Decimal("0.5")]


@pytest.mark.parametrize(
    "options",
    [{"engine": "best"}, {"jobs": 0}, {"time_limit": -1}, {"model": [0]}, {"model": [0, 2]}],
)
def test_wrong_arguments_are_value_errors(options):
    with pytest.raises(ValueError):
        certify.solve(Formula.from_clauses(hard=[[1, 2]]), **options)


def is_quick(row):
    """The benchmarks have the rest."""
    seconds = (row["maxsatz_seconds"] or "0").replace("T", "10")
    return float(seconds) < 1.5 and "band-20000" not in row["file"]


@needs_corpus
@pytest.mark.parametrize("row", [*filter(is_quick, solved_rows())], ids=lambda row: row["file"])
def test_auto_certifies_the_known_optimum(row, tmp_path):
    result = certified(formats.read_formula(INSTANCES / row["file"]), tmp_path)
    assert result.status in (certify.Status.OPTIMUM, certify.Status.UNSATISFIABLE)
    assert result.optimum == known_optimum(row)


def test_the_public_names_and_arguments_stay():
    """Programs are written against these. Add to the lists, and never take from them."""
    promised = {
        formats: "Clause Condition Expression FileError FormatError Formula Level Literal"
        " MaxcertError Names Problem Solution at_least at_most count_true read_formula"
        " write_formula",
        checker: "Outcome Reading Refusal Verdict check",
        certify: "Claim EngineError Explanation Finding GivenModel Judgement Progress Refutation"
        " Result Status WhatIf explain judge refute solve whatif",
    }
    for package, names in promised.items():
        assert sorted(package.__all__) == names.split()
        assert all(getattr(package, name) for name in package.__all__)
    arguments = {
        certify.solve: "formula certificate engine time_limit memory_limit model inference order"
        " jobs scheduler resume should_stop on_progress strict wcnf seed",
        certify.judge: "formula output certificate time_limit memory_limit should_stop on_progress"
        " strict wcnf optimal",
        certify.whatif: "formula conditions certificate other model asked baseline time_limit"
        " memory_limit should_stop strict",
        certify.refute: "formula certificate output format cnf core on_stage",
        checker.check: "formula certificate replay semantic jobs scheduler strict",
        Formula.from_clauses: "hard soft ranges",
    }
    for function, names in arguments.items():
        assert list(inspect.signature(function).parameters) == names.split()
