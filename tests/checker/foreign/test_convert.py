import lzma
import random

import pytest

import checker
from certify.conversion.converting import convert
from formats import FileError, MaxcertError
from tests.support.engines import prove
from tests.support.formula_files import parse
from tests.support.generate import random_formula
from tests.support.oracle import optimum
from tests.support.third_party import cadical_proof, msres_proof, plain_cnf
from tests.support.wandering import pure_certificate

KINDS = ["boolean", "weighted", "partial"]
UNITS = "0.5 1 0\n0.75 -1 0\n"
CANCEL = "maxcert 1\nc by hand\nchain w50 1 2 => 0\nmodel bits 0\nconclude optimum 50\n"


@pytest.fixture
def source(tmp_path):
    return tmp_path / "source"


def claims(verdict):
    return verdict.outcome, verdict.lower, verdict.upper, verdict.refusal


def require_same_verdict(formula, source, name):
    target = source.with_name(name)
    verdict = convert(formula, source, target)
    assert verdict, verdict.refusal
    assert claims(checker.check(formula, target)) == claims(verdict)
    return verdict


@pytest.mark.parametrize("kind", KINDS)
def test_msres_to_ours(kind, source):
    for rng in map(random.Random, range(30)):
        formula = random_formula(rng, kind)
        source.write_text(msres_proof(rng, formula)[0])
        require_same_verdict(formula, source, "out.mcert")
        assert source.with_name("out.mcert").read_text().startswith("maxcert 1\n")


@pytest.mark.parametrize("kind", KINDS)
def test_ours_to_msres(kind, source):
    for rng in map(random.Random, range(30)):
        formula = random_formula(rng, kind)
        source.write_text(pure_certificate(rng, formula))
        require_same_verdict(formula, source, "out.msres")


@pytest.mark.parametrize("kind", KINDS)
def test_saturation_to_msres(kind, source):
    for rng in map(random.Random, range(40)):
        formula = random_formula(rng, kind)
        source.write_bytes(prove(formula, "eliminate")[1])
        assert require_same_verdict(formula, source, "out.msres").optimum == optimum(formula)


def test_msres_is_in_the_formulas_units_and_compressed_by_suffix(source):
    source.write_text(CANCEL)
    require_same_verdict(parse(UNITS), source, "OUT.MSRES.xz")
    text = lzma.decompress(source.with_name("OUT.MSRES.xz").read_bytes())
    assert text == b"c by hand\nt msres < 0.5 1 | 1 | 0.5 -1 >\no 0.5\nv 0\n"


def test_lrat_becomes_the_lower_bound_1(source):
    clauses = [[1], [-1, 2, 3], [-1, 2, -3], [-2, 3], [-2, -3]]
    source.write_bytes(cadical_proof(clauses))
    target = source.with_name("out.mcert")
    assert convert(plain_cnf(clauses), source, target).outcome == "unsatisfiable"
    assert claims(checker.check(plain_cnf(clauses), target)) == ("bounds", 1, None, None)


@pytest.mark.parametrize(
    ("formula", "name", "message"),
    [
        (UNITS, "out.msres", "source:2: assume: .msres has no such step"),
        ("p rcnf 1 1 3\n1 1>=2 0\n", "out.msres", "many-valued"),
        (UNITS, "out.lrat.gz", "only from DRAT; refute writes LRAT"),
    ],
)
def test_what_cannot_be_expressed_is_an_error(formula, name, message, source):
    source.write_text("maxcert 1\nassume\nleave\nconclude bounds 0 inf\n")
    with pytest.raises(MaxcertError, match=message):
        convert(parse(formula), source, source.with_name(name))
    assert list(source.parent.iterdir()) == [source]


def test_a_refused_certificate_leaves_the_old_output(source):
    source.write_text(CANCEL.replace("optimum 50", "optimum 75"))
    target = source.with_name("out.mcert")
    target.write_text("old")
    assert convert(parse(UNITS), source, target).refusal.line == 5
    assert target.read_text() == "old"


def test_the_input_is_not_overwritten(source):
    source.write_text(CANCEL)
    with pytest.raises(FileError, match="same file as the input"):
        convert(parse(UNITS), source, source)
    assert source.read_text() == CANCEL
