"""The certificate grammar: what it reads, what it refuses, and that spelling is its inverse."""

import codecs
import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import checker
from formats import FormatError, at_least, at_most, limits
from formats.proofs import steps
from formats.proofs.certificate import parse_line, read_steps
from formats.proofs.spelling import spell
from formats.values.literal import Literal
from formats.values.row import Row
from formats.values.weight import HARD
from tests.checker.kernel.case import formula

BOTH_CHECKERS = pytest.mark.parametrize("replay", ["reference", "fast"])


def tuples(item, least=0):
    return st.lists(item, min_size=least, max_size=4).map(tuple)


natural = st.integers(0, 12) | st.integers(0, 10**30)
integer = st.integers(-2, 2) | st.integers(-(10**30), 10**30)
weight = natural | st.just(HARD)
literal = st.builds(Literal, natural.map(lambda number: number + 1), st.booleans(), integer)
written = st.builds(steps.Written, natural, tuples(literal))
numbers = tuples(natural, 1)
span = st.builds(lambda first, more: range(first, first + more + 1), natural, st.integers(0, 9))
lemma = st.builds(steps.Lemma, literal, tuples(natural))
bits = tuples(st.integers(0, 1)).map(bytes)
FIELDS = {
    steps.Resolve: (natural, weight, written, written, tuples(written)),
    steps.Chain: (weight, numbers, natural),
    steps.Merge: (numbers, natural),
    steps.Split: (weight, natural, literal, natural),
    steps.Model: (bits | tuples(integer).map(lambda values: (*values, 2)),),
    steps.Top: (natural,),
    steps.Harden: (natural, tuples(natural)),
    steps.Absorb: (numbers, natural),
    steps.Assume: (tuples(literal),),
    steps.Fix: (numbers,),
    steps.Core: (weight, tuples(natural | lemma, 1)),
    steps.Close: (natural,),
    steps.Leave: (),
    steps.Learn: (written, tuples(natural)),
    steps.Delete: (numbers,),
    steps.Relax: (natural, natural, natural),
    steps.Sum: (natural, weight, tuples(span, 1), natural),
    steps.Link: (written, natural),
    steps.Count: (natural, tuples(tuples(literal, 1), 1)),
    steps.Weigh: (
        natural,
        tuples(span),
        tuples(st.tuples(natural, natural)),
        tuples(st.tuples(natural, integer)),
        tuples(literal),
    ),
    steps.AssumeRow: (
        natural,
        st.builds(Row, tuples(st.tuples(integer, natural | literal)), integer),
    ),
    steps.Drop: (numbers,),
    steps.Unfold: (natural, natural, natural, natural),
    steps.Optimum: (natural,),
    steps.Unsatisfiable: (),
    steps.Bounds: (natural, weight),
    steps.Comment: (st.text("ac 1(é=>").map(str.strip),),
}


def read(text):
    return list(read_steps("proof", enumerate(text.encode().split(b"\n"), 1)))


def refusal_of(text):
    with pytest.raises(FormatError) as caught:
        read(text)
    return caught.value.line, caught.value.cause


@pytest.mark.parametrize("kind", steps.Step.__args__)
@settings(max_examples=40)
@given(data=st.data())
def test_spelling_reads_back(kind, data):
    step = data.draw(st.builds(kind, *FIELDS[kind]))
    assert parse_line(spell(step)) == step
    if kind is not steps.Comment:
        assert parse_line(spell(step).replace(" ", " \t ")) == step


@pytest.mark.parametrize(
    ("line", "step"),
    [
        ("assume 7 -7", steps.Assume((at_least(7, 1), at_most(7, 0)))),
        ("assume 7>=-3 07<=02", steps.Assume((at_least(7, -3), at_most(7, 2)))),
        ("learn 4 ( 1 ) by 2", steps.Learn(steps.Written(4, (at_least(1, 1),)), (2,))),
        ("chain h 1 2=>3", steps.Chain(HARD, (1, 2), 3)),
        ("core w1 1[2:]3 4", steps.Core(1, (1, steps.Lemma(at_least(2, 1), ()), 3, 4))),
        ("sum x9 w1 4..6 8 => 1", steps.Sum(9, 1, (range(4, 7), range(8, 9)), 1)),
        (
            "count x9-1(2>=3)( 2 2 )",
            steps.Count(9, ((at_most(1, 0),), (at_least(2, 3),), (at_least(2, 1),) * 2)),
        ),
        (
            "weigh 4x9*-2 7*0 1..2x9*1 5=>-3",
            steps.Weigh(
                4, (range(1, 3), range(5, 6)), ((7, 0),), ((9, -2), (9, 1)), (at_most(3, 0),)
            ),
        ),
        ("model bits 01", steps.Model(b"\x00\x01")),
        ("model values 0 -1", steps.Model((0, -1))),
        ("conclude bounds 1 inf", steps.Bounds(1, HARD)),
        ("c", steps.Comment("")),
        ("c\tclose => 0", steps.Comment("close => 0")),
    ],
)
def test_spellings(line, step):
    assert read(f"maxcert 2\n\n \t{line} ") == [(3, step)]


@pytest.mark.parametrize(
    "line",
    [
        *("chain w1 1 2", "merge 1", "top", "fix", "core w1", "close", "harden 1 by", "delete"),
        *("resolve x1 w1 1(1) 2(-1)", "link 1(1)", "conclude", "conclude bounds 1", "model"),
    ],
)
def test_a_line_that_ends_early(line):
    assert refusal_of(f"maxcert 1\n{line}") == (2, f"the line ends too early: {line!r}")


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("", "cx"),
        ("", "Top 1"),
        ("", "# note"),
        ("top ", "-1"),
        ("top 1", ".5"),
        ("top 1 ", "2"),
        ("top ", "\N{ARABIC-INDIC DIGIT ONE}"),
        ("top 1", "_0"),
        ("leave ", "c note"),
        ("chain ", "1 2 => 3"),
        ("chain ", "w-1 1 2 => 3"),
        ("model bits 01", "2"),
        ("model bits 0 ", "1"),
        ("assume 1", "-2"),
        ("assume -1", ">=2"),
        ("assume 1", ">2"),
        ("learn ", "4(1 2 by 1"),
        ("core w1 [1: ", "[2: 3]]"),
        ("sum x3 w1 1..2", "..3 => 4"),
        ("conclude optimum ", "inf"),
    ],
)
def test_a_line_that_cannot_be_read(good, bad):
    line = good + bad
    cause = f"cannot read {bad!r} at column {len(good) + 1} of {line!r}"
    assert refusal_of(f"maxcert 1\n{line}") == (2, cause)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("c note\ntop 1", 2, "expected a header from 'maxcert 1' to 'maxcert 3', found 'top 1'"),
        ("p cnf 1 1", 1, "expected a header from 'maxcert 1' to 'maxcert 3', found 'p cnf 1 1'"),
        ("maxcert 4", 1, "version 4 is unknown: this checker reads 1 to 3"),
        ("maxcert 2\nweigh 1 1*-1", 2, "cannot read '*-1' at column 10 of 'weigh 1 1*-1'"),
        ("maxcert 0", 1, "version 0 is unknown: this checker reads 1 to 3"),
        ("maxcert 1\nweigh 1", 2, "`weigh` needs the header 'maxcert 2'"),
        ("maxcert 1\ncount x2 1", 2, "`count` needs the header 'maxcert 2'"),
        ("maxcert 1\nmaxcert 1", 2, "a second header"),
    ],
)
def test_headers(text, line, cause):
    assert refusal_of(text) == (line, cause)


@pytest.mark.parametrize(
    "line",
    [
        *("top N", "fix 1 N", "chain wN 1 2 => 3", "assume 1 N", "assume 1>=-N", "relax xN 1 => 2"),
        *("learn N(1)", "learn 1(N)", "sum x1 w1 1..N => 2", "model values 1 -N", "core h [N:]"),
    ],
)
def test_the_limit_on_digits(line):
    digits = "1" * limits.CERTIFICATE_DIGITS
    assert len(read(f"maxcert 1\n{line.replace('N', digits)}")) == 1
    cause = f"a number is longer than the limit of {limits.CERTIFICATE_DIGITS} digits"
    assert refusal_of(f"maxcert 1\n{line.replace('N', digits + '1')}") == (2, cause)


def test_a_long_model_is_no_long_number():
    ((_, step),) = read(f"maxcert 1\nmodel bits {'1' * 2 * limits.CERTIFICATE_DIGITS}")
    assert len(step.values) == 2 * limits.CERTIFICATE_DIGITS


SAVED = {
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16 with CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "a legacy code page": lambda text: text.encode("cp1252"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "indented": lambda text: text.replace("\n", " \n  ").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-8-sig")),
}


@BOTH_CHECKERS
@pytest.mark.parametrize("form", SAVED)
def test_certificates_as_people_save_them(form, replay, tmp_path):
    text = "maxcert 1\nc café\n\nchain w2 1 2 => 0\nmodel bits 1\nconclude optimum 2\n"
    units, path = formula("3: 1, 2: -1"), tmp_path / "proof.mcert"
    path.write_bytes(SAVED[form](text))
    assert checker.check(units, path, replay=replay).optimum == 2
    path.write_bytes(SAVED[form](text.replace("w2", "w3")))
    refusal = checker.check(units, path, replay=replay).refusal
    assert (refusal.line, refusal.reason) == (4, "clause 2 has weight 2, and the step takes 3")
