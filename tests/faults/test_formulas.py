"""Formulas and solvers' output that release 1.0 misread, and others of their kinds."""

import os
import pickle
import sys
from decimal import Decimal
from itertools import combinations, product
from pathlib import Path

import pytest

from formats import FormatError, Formula, limits, read_formula, write_formula
from formats.formulas.models import model_of
from formats.formulas.reading import load
from formats.formulas.solutions import parse_answer, read_answer
from formats.io import files
from tests.support.formula_files import SAMPLES, parse, source_of, spelled
from tests.support.oracle import cost_of

INPUTS = Path(__file__).parent / "inputs"


def text_of(name):
    return (INPUTS / name).read_bytes()


def optimum(formula):
    spans = map(formula.range_of, range(1, formula.variables + 1))
    models = product(*(range(low, high + 1) for low, high in spans))
    return min(cost for model in models if (cost := cost_of(formula, model)) is not None)


OTHER_FILES = {
    "qpbo": (text_of("quadratic.qpbo"), "is QPBO"),
    "qpbo that ends in 0": ("# cut\n2 3\n1 1 -3\n1 2 1\n2 2 0\n", "is QPBO"),
    "long qpbo": ("9 2000\n" + "1 2 0.5\n" * 2000, "is QPBO"),
    "error message": (text_of("error-message.wcnf"), "no header or clause"),
    "shell errors": ("cat: a.wcnf: No such file\ncurl: (6) no host\n", "no header or clause"),
    "markdown": ("# Instances\n\n## coming soon\n", "no header or clause"),
    "script": ("#!/bin/sh\ncd data\ncp a b\n", "no header or clause"),
    "prose": ("permission denied\n", "not a format"),
    "end mark alone": ("%\n0\n", "not a format"),
    "table of numbers": ("1 2 3\n4 5 6\n", "no closing 0"),
    "one line of values": (text_of("table.sol"), "no closing 0"),
    "status": ("404: Not Found", "an error message"),
    "html": ("<!DOCTYPE html>\n<html>", "HTML"),
    "json": ('{"message": "Not Found"}', "JSON"),
    "lfs": ("version https://git-lfs.example/spec/v1\noid sha256:00\nsize 9\n", "Git LFS"),
    "output": (text_of("tiny-false-cost.out"), "a solver's output"),
    "output after a banner": ("c solver\ns UNSATISFIABLE\n", "a solver's output"),
    "cfn": ('{\n "problem": {"name": "t", "mustbe": "<9"},\n', "is CFN"),
    "uai": ("MARKOV\n2\n2 2\n1\n2 0 1\n4\n1 2 3 4\n", "is UAI"),
    "qdimacs": ("p cnf 2 1\nc prefix\na 1 0\ne 2 0\n1 2 0\n", "is QDIMACS"),
    "xor": ("p cnf 2 2\n1 0\nx1 2 0\n", "XOR"),
    "pwcnf": ("p pwcnf 1 1 2 1\n1 1 1 0\n", "partitioned WCNF"),
    "gcnf": ("p gcnf 1 1 1\n{1} 1 0\n", "group CNF"),
    "wcnf+": ("p wcnf+ 2 1 9\n9 1 2 <= 1\n", r"WCNF\+"),
    "certificate": (text_of("clauses-missing.mcert"), "maxcert certificate.*swapped"),
    "later certificate": ("c note\nmaxcert 12\n", "maxcert certificate.*swapped"),
    "msres": ("t msres < 1 1 | 1 | 1 -1 >\no 1\nv 1\n", "msres certificate.*swapped"),
    "lrat": ("3 0 1 2 0\n", "LRAT proof.*swapped"),
    "unfinished lrat": ("5 1 0 1 2 0\n6 2 0 3 5 0\n7 -3 0 4 6 0\n", "LRAT proof.*swapped"),
    "lrat that deletes": ("4 d 1 0\n5 0 2 3 0\n", "LRAT proof.*swapped"),
    "binary lrat": (b"a\x06\x00\x02\x04\x00", "LRAT proof.*swapped"),
    "drat": ("1 2 0\nd 1 2 3 0\n0\n", "DRAT proof.*swapped"),
    "veripb": ("pseudo-Boolean proof version 2.0\nf 3\n", "VeriPB proof.*swapped"),
}


@pytest.mark.parametrize("name", ["<stdin>", "f.cnf"])
@pytest.mark.parametrize(("content", "cause"), OTHER_FILES.values(), ids=OTHER_FILES)
def test_other_files_are_refused_as_what_they_are(content, cause, name):
    with pytest.raises(FormatError, match=cause):
        parse(content, name)


@pytest.mark.parametrize(
    ("name", "content", "line", "warning"),
    [
        ("no-header.dimacs", None, 1, "despite its name"),
        ("f.wcnf", text_of("no-header.dimacs"), 1, "lost its header"),
        ("<stdin>", "1 2 3 0\n2 -3 0\n3 -1 0\n", 1, "lost its header"),
        ("f.wcsp", "3 1 0\n", 1, "despite its name"),
        ("cut-in-last-clause.wcnf", None, 3, "no closing 0"),
        ("f", "p cnf 12 1\n3 1\n", 2, "no closing 0"),
        ("f", "c 2 variables, 2 clauses\n1 1 0\n", 1, "a comment says 2 clauses"),
        ("f", 'c{\nc "ncls": 7,\nc}\n', 1, "a comment says 7 clauses"),
        ("f", "c a solver\nc parsing\n", 1, "only comments"),
        ("f", "t 1 2 2 9\n2\n1 0 1 0\n", 1, "check that the file is whole"),
        ("stray-cr.wcnf", None, 1, "line ends are mixed"),
        ("f", "t 1 2 1 9\r\n2\r\n# note\r1 0 1 0\r\n", 3, "line ends are mixed"),
        ("extra-function.wcsp", None, 1, "the two readings differ"),
        ("stale-top.wcnf", None, 3, "exceeds the header's top"),
        ("f", "p wcnf 1 2 2.5\n2.50 1 0\n3 1 0\n", 3, "exceeds the header's top"),
        ("f", f"p wcnf 1 2 {2**64}\n{2**64} 1 0\n{2**65} 1 0\n", 3, "exceeds the header's top"),
    ],
)
def test_doubts_are_warned_of_and_refused_if_strict(name, content, line, warning, monkeypatch):
    for block_bytes in (files.BLOCK_BYTES, 4, 5, 7):
        monkeypatch.setattr(files, "BLOCK_BYTES", block_bytes)
        formula = parse(content or text_of(name), name)
        (given,) = formula.warnings
        assert given.startswith(f"{name}:{line}: ")
        assert warning in given
    with pytest.raises(FormatError, match=warning) as refusal:
        load(formula, strict=True)
    assert (refusal.value.file, refusal.value.line) == (name, line)


@pytest.mark.parametrize(
    "content",
    ["1 1 0\r\n2 1 0\n", "1 1 0\r\r\n2 1 0\r\r\n", "1 1 0\n\r2 1 0\n\r", "1 1 0 2 1 0\n"],
)
def test_harmless_layouts_draw_no_warning(content):
    assert spelled(load(parse(content), strict=True)) == "1 1 | 2 1"


def test_strict_reading_of_a_file():
    assert len(read_formula(INPUTS / "tiny.wcnf", strict=True)) == 3
    with pytest.raises(FormatError, match="the header says 3 clauses"):
        read_formula(INPUTS / "clauses-missing.wcnf", strict=True)


@pytest.mark.parametrize(
    ("name", "content", "format", "cost"),
    [
        ("comment-like-header.wcnf", None, "WCNF", 1),
        ("<stdin>", text_of("comment-like-header.wcnf"), "WCNF", 1),
        ("f.wcnf.gz", "case 1 2 1 1\n2\n1 0\n1 0\n", "WCNF", 1),
        ("f.wcnf", "celar 2 2 1 9\n2 2\n2 0 1 3 1\n0 0 2\n", "WCSP", 2),
        ("hash-name.wcsp", None, "WCSP", 1),
        ("<stdin>", text_of("hash-name.wcsp"), "WCSP", 1),
        ("f.wcsp", "#old 2 2 1 9\n404 1 2 1 9\n2\n1 0 4 0\n", "WCSP", 4),
        ("all-different.wcsp", None, "WCSP", 3),
    ],
)
def test_read_as_what_it_is(name, content, format, cost):
    formula = parse(content or text_of(name), name)
    assert (formula.format, optimum(formula)) == (format, cost)


def test_a_file_that_is_of_two_formats_at_once_is_warned_of():
    assert "a WCSP or a WCNF" in parse(text_of("comment-like-header.wcnf")).warnings[0]


def test_the_format_is_kept_but_is_no_part_of_equality():
    formats = [pickle.loads(pickle.dumps(parse(text))).format for text in SAMPLES.values()]
    assert formats == ["CNF", "WCNF", "WCNF", "rcnf", "rcnf", "WCSP", "OPB", "WBO", "LP", "MPS"]
    built = Formula.from_clauses(soft=[(1, [1])])
    assert (built.format, built) == ("Python", parse("p cnf 1 1\n1 0\n"))


@pytest.mark.parametrize("name", ["f", "f.wcnf", "f.cnf", "f.wcsp", "f.lrat"])
@pytest.mark.parametrize("text", ["c\n", "p wcnf 3 0\n", "1 2 0\n2 -1 0\n2 0\n", "p cnf 5 1\n1 0"])
def test_what_was_written_is_read_with_no_warning(tmp_path, name, text):
    write_formula(parse(text), tmp_path / name)
    assert read_formula(tmp_path / name, strict=True) == parse(text)


@pytest.mark.parametrize(
    ("function", "clash"),
    [
        ("salldiff dec 2", 2),
        ("salldiff decbi 3", 3),
        ("salldiff var 99", 99),
        ("walldiff hard 99", 99),
    ],
)
@pytest.mark.parametrize("scope", [(2, 0, 1, 3), (1, 1, 2), (3,)])
def test_all_different_costs_each_equal_pair(function, clash, scope):
    variables = " ".join(map(str, scope))
    formula = parse(f"t 4 4 1 99\n2 4 3 4\n{len(scope)} {variables} -1 {function}\n")
    for model in product(range(2), range(4), range(3), range(4)):
        cost = clash * sum(model[one] == model[other] for one, other in combinations(scope, 2))
        assert cost_of(formula, model) == (cost if cost < 99 else None)


def test_all_different_is_numbered_pair_by_pair():
    formula = parse("t 3 2 1 9\n2 2 1\n3 1 0 2 -1 salldiff dec 4\n")
    assert spelled(formula) == "4 2 1 | 4 -2 -1 | 4 2 | 4 1"


def test_a_variable_may_repeat_in_a_scope():
    formula = parse("t 2 2 1 9\n2 2\n2 0 0 0 2\n0 1 5\n1 1 3\n")
    assert [cost_of(formula, [value, 0]) for value in (0, 1)] == [0, 3]


def wide(arity, function):
    return (
        f"t {arity} 2 1 9\n{'2 ' * arity}\n{arity} {' '.join(map(str, range(arity)))} {function}\n"
    )


@pytest.mark.parametrize(
    "content",
    [
        text_of("wide-table.wcsp.xz"),
        wide(2, f"0 {limits.TABLE_CLAUSES + 1}"),
        wide(2, f"0 {10**30}"),
        wide(2000, "-1 salldiff dec 1"),
    ],
    ids=["wide", "many tuples", "countless tuples", "all-different"],
)
def test_costly_tables_are_refused_before_the_work(content):
    with pytest.raises(FormatError, match=r"^f:3: .*the limit of"):
        parse(content)


def test_a_table_over_the_largest_domain():
    size = limits.RANGE_SIZE
    rows = f"{size - 1} 4\n65536 3\n55296 2\n255 1\n"
    formula = parse(f"t 1 {size} 1 9\n{size}\n1 0 0 4\n{rows}")
    assert formula.weights == [1, 2, 3, 4]
    assert list(formula.bounds) == [254, 256, 55295, 55297, 65535, 65537, size - 2]


def test_a_long_unsorted_table():
    values = [value * 7919 % 50_000 for value in range(50_000)]
    rows = "".join(f"{value} {value // 10_000}\n" for value in values)
    assert parse(f"t 1 50000 1 9\n50000\n1 0 0 50000\n{rows}").weights == [1, 2, 3, 4]


@pytest.mark.parametrize("kind", [ValueError, TimeoutError, MemoryError, KeyboardInterrupt])
@pytest.mark.parametrize(
    "content", ["1 1 0\n" * 40_000, wide(400, "1 1\n" + "0 " * 401)], ids=["clauses", "expansion"]
)
def test_a_listener_stops_the_work_within_one_block(tmp_path, monkeypatch, content, kind):
    monkeypatch.setattr(files, "PULSE_SECONDS", 0)
    (tmp_path / "f").write_text(content)
    heard, error = [], kind("stop")

    def listen(bytes_read):
        heard.append(bytes_read)
        if len(heard) == 10:
            raise error

    with pytest.raises(kind) as stop:
        load(tmp_path / "f", on_progress=listen)
    assert (stop.value, heard[-1]) == (error, len(content))


@pytest.mark.skipif(sys.platform != "linux", reason="pipes are polled only on Linux")
def test_a_listener_is_heard_while_a_pipe_is_silent(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    heard = []

    def write_late(bytes_read):
        heard.append(bytes_read)
        if len(heard) == 3:
            (tmp_path / "pipe").write_text("7 1 0\n")

    assert load(tmp_path / "pipe", on_progress=write_late).weights == [7]


def gist(answer):
    """The final model, the last cost and the status."""
    costs = [offer.cost for offer in answer.offers if offer.cost is not None]
    return answer.model and list(answer.model), [None, *costs][-1], [None, *answer.outcomes][-1]


@pytest.mark.parametrize(
    ("formula", "output", "answer"),
    [
        ("four.wcnf", "four-two-v-lines.out", ([1, 1, 1, 0], 0, "OPTIMUM FOUND")),
        ("table.wcsp", "table.sol", ([0, 1], None, None)),
        ("tiny.wcnf", "tiny-false-cost.out", ([1, 0], 1, "OPTIMUM FOUND")),
    ],
)
def test_answers_in_files(formula, output, answer):
    assert gist(read_answer(INPUTS / output, read_formula(INPUTS / formula))) == answer


@pytest.mark.parametrize(
    ("output", "answer"),
    [
        ("s UNSATISFIABLE\n", (None, None, "UNSATISFIABLE")),
        ("o 9\no 0.10 after 3 s\ns  UNKNOWN \n", (None, Decimal("0.1"), None)),
        (f"o -{10**30 + 1}\n", (None, -(10**30) - 1, None)),
        ("o inf\no 3\n", (None, 3, None)),
        ("v 1\nv 0\nv 0\nv 1\n", ([1, 0, 0, 1], None, None)),
        ("v 1 0\nv 1 0\nv 0 01\nv 1\n", ([0, 0, 1, 1], None, None)),
        ("v 1 0\nv -2 0\nv -3 0\nv 4 0\n", ([1, 0, 0, 1], None, None)),
        ("1 1 1 1\r\n0 1 1 0\r\n\r\n", ([0, 1, 1, 0], None, None)),
    ],
)
def test_answers(output, answer):
    assert gist(parse_answer(source_of(output), parse(text_of("four.wcnf")))) == answer


@pytest.mark.parametrize(
    ("words", "true"),
    [
        ("1 10", {1, 10}),
        ("10 0 1 0 1", {1, 10}),
        ("-10 +1", {1}),
        ("01000 0000 1", {2, 10}),
        ("1 1 0 0 0 0 0 0 0 0 0", {1, 2}),
    ],
)
def test_words_become_a_model(words, true):
    model = model_of(words.split(), parse("p cnf 11 1\n1 10 0\n"))
    assert model == [variable in true for variable in range(1, 12)]
