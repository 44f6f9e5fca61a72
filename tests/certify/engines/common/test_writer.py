import ast
import re
from array import array
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.engines.common.constants import END_LEMMA, HARD_WEIGHT, LEMMA
from certify.engines.common.run import Run
from certify.engines.common.sink import MemorySink
from certify.engines.common.vector import Vector
from certify.engines.common.writer import SoftTerms, StepWriter
from formats import Formula, at_least, at_most
from formats.proofs import steps
from formats.proofs.certificate import parse_line
from formats.values.row import Row
from formats.values.weight import HARD
from tests.support.commands import ROOT

HUGE = 10**40
X1, NOT_X1, X2, NOT_X2 = at_least(1, 1), at_most(1, 0), at_least(2, 1), at_most(2, 0)
FIRST, SECOND = steps.Written(1, (X1,)), steps.Written(2, (NOT_X1, X2))

# Each row has a method, its arguments, and the line that the grammar must read.
LINES = [
    ("header", (2,), steps.Header(2)),
    ("conclude_optimum", (HUGE,), steps.Optimum(HUGE)),
    ("conclude_unsatisfiable", (), steps.Unsatisfiable()),
    ("conclude_bounds", (3, HUGE), steps.Bounds(3, HUGE)),
    ("conclude_bounds", (0, HARD), steps.Bounds(0, HARD)),
    (
        "resolve",
        (1, HUGE, Vector([1, 1, 0, 2, -1, 2, 0, 0, 0, 5, 1, -2, 0])),
        steps.Resolve(
            1, HUGE, FIRST, SECOND, (steps.Written(0, ()), steps.Written(5, (X1, NOT_X2)))
        ),
    ),
    (
        "resolve",
        (1, HARD, Vector([1, 1, 0, 2, -1, 2, 0])),
        steps.Resolve(1, HARD, FIRST, SECOND, ()),
    ),
    ("chain", (4, Vector([1, 20, 300]), 9), steps.Chain(4, (1, 20, 300), 9)),
    ("chain", (HARD_WEIGHT, Vector([1, 2]), 0), steps.Chain(HARD, (1, 2), 0)),
    ("merge", (7, 3), steps.Merge((7,), 3)),
    ("top", (HUGE,), steps.Top(HUGE)),
    ("harden", (2**63 - 1,), steps.Harden(2**63 - 1)),
    ("absorb", (7, 3), steps.Absorb((7,), 3)),
    ("assume", (), steps.Assume(())),
    ("assume", (Vector([1, -2]),), steps.Assume((X1, NOT_X2))),
    ("fix", (Vector([9, 10]),), steps.Fix((9, 10))),
    (
        "core",
        (
            HARD_WEIGHT,
            Vector([3]),
        ),
        steps.Core(HARD, (3,)),
    ),
    (
        "core",  # The literal -2 has the same value as LEMMA.
        (5, Vector([3, LEMMA, -2, 4, 5, END_LEMMA, LEMMA, 1, END_LEMMA, 6])),
        steps.Core(5, (3, steps.Lemma(NOT_X2, (4, 5)), steps.Lemma(X1, ()), 6)),
    ),
    ("close", (12,), steps.Close(12)),
    ("learn", (2, Vector([-1, 2]), Vector([8, 9])), steps.Learn(SECOND, (8, 9))),
    ("learn", (2, Vector([-1, 2]), Vector()), steps.Learn(SECOND, ())),
    ("learn", (0, Vector(), Vector([8])), steps.Learn(steps.Written(0, ()), (8,))),
    ("delete", (Vector([8, 9]),), steps.Delete((8, 9))),
    (
        "sum",
        (3, HUGE, [range(1, 2), range(4, 7)], 8),
        steps.Sum(3, HUGE, (range(1, 2), range(4, 7)), 8),
    ),
    ("relax", (3, 1, 8), steps.Relax(3, 1, 8)),
    ("link", (2, Vector([-1, 2]), 3), steps.Link(SECOND, 3)),
    ("count", (3, Vector([1, -2])), steps.Count(3, ((X1,), (NOT_X2,)))),
    ("weigh", (1, None, []), steps.Weigh(1)),
    ("weigh", (1, None, [(4, 0)], Vector()), steps.Weigh(1, clauses=((4, 0),))),
    (
        "weigh",
        (
            HUGE,
            SoftTerms([range(1, 2), range(4, 7)], [(2, HUGE)]),
            [(9, HUGE), (-3, -HUGE), (-4, -2)],
            Vector([-1, 2]),
        ),
        steps.Weigh(
            HUGE,
            (range(1, 2), range(4, 7)),
            ((2, HUGE), (9, HUGE)),
            ((3, -HUGE), (4, -2)),
            (NOT_X1, X2),
        ),
    ),
    ("assume_row", (4, [], -1), steps.AssumeRow(4, Row((), -1))),
    (
        "assume_row",
        (4, [(-HUGE, 1, 0), (3, 0, -2)], HUGE),
        steps.AssumeRow(4, Row(((-HUGE, 1), (3, NOT_X2)), HUGE)),
    ),
    ("unfold", (3, 2, 5, 7), steps.Unfold(3, 2, 5, 7)),
]
NAMES = [method for method, _, _ in LINES]


@pytest.fixture
def sink():
    return MemorySink()


@pytest.fixture
def writer(sink):
    return StepWriter(sink)


def lines_of(writer, sink):
    writer.flush()
    *lines, rest = sink.getvalue().decode().split("\n")
    assert not rest and writer.size() == len(sink.getvalue())
    return [parse_line(line) for line in lines]


@pytest.mark.parametrize(("method", "arguments", "line"), LINES, ids=NAMES)
def test_the_grammar_reads_back_each_line(writer, sink, method, arguments, line):
    getattr(writer, method)(*arguments)
    assert lines_of(writer, sink) == [line]
    assert writer.version == steps.first_version(line)


@pytest.mark.parametrize(("values", "boolean"), [([0, 1, 1], True), ([], True), ([3, -1], False)])
def test_the_grammar_reads_back_a_model(writer, sink, values, boolean):
    writer.model(values, boolean)
    (model,) = lines_of(writer, sink)
    assert isinstance(model, steps.Model) and list(model.values) == values


def test_a_disabled_writer_writes_nothing():
    writer = StepWriter(None)
    for method, arguments, _ in LINES:
        getattr(writer, method)(*arguments)
    writer.model([1], True)
    writer.splice(b"weigh 1\n", 2)
    assert (writer.enabled, writer.size(), writer.version) == (False, 0, 1)


def test_a_list_that_may_not_be_empty_gives_no_step(writer, sink):
    writer.fix(Vector())
    writer.delete(Vector())
    assert lines_of(writer, sink) == []


@given(
    st.sampled_from([1, 2, 2**31 - 1]) | st.integers(1, 2**31 - 1),
    st.sampled_from([-(2**31) + 1, -1, 0, 1, 2, 2**31 - 1]) | st.integers(-(2**31) + 1, 2**31 - 1),
)
def test_any_literal_and_its_negation_are_read_back(variable, bound):
    writer = StepWriter(sink := MemorySink())
    literal = writer.at_least(variable, bound)
    writer.assume(Vector([literal, -literal]))
    expected = at_least(variable, bound), at_most(variable, bound - 1)
    assert lines_of(writer, sink) == [steps.Assume(expected)]


def test_variables_are_renamed_and_clause_numbers_are_not(writer, sink):
    writer.rename(array("i", [0, 40, 70]))
    writer.link(1, Vector([-1, writer.at_least(2, 5), 3]), 4)
    literals = at_most(40, 0), at_least(70, 5), at_least(71, 1)
    assert lines_of(writer, sink) == [steps.Link(steps.Written(1, literals), 72)]


def test_lines_longer_than_the_buffer_stay_whole_and_in_order(writer, sink):
    numbers = tuple(range(10**17, 10**17 + 20_000))
    writer.fix(Vector(numbers))
    writer.flush()
    writer.splice(sink.getvalue(), 1)
    writer.close(0)
    assert lines_of(writer, sink) == [steps.Fix(numbers), steps.Fix(numbers), steps.Close(0)]


@pytest.mark.parametrize("flushed", [False, True])
def test_a_rewind_takes_back_the_version_with_the_steps(writer, sink, flushed):
    writer.assume()
    before = writer.size()
    writer.weigh(1, None, [])
    after = writer.size()
    writer.weigh(2, None, [])
    if flushed:
        writer.flush()
    writer.rewind(after)
    assert writer.version == 2
    writer.rewind(before)
    assert writer.version == 1
    writer.close(0)
    assert lines_of(writer, sink) == [steps.Assume(()), steps.Close(0)]


def test_spliced_steps_bring_their_version(writer):
    writer.splice(b"", 2)
    writer.splice(b"assume\n", 1)
    assert writer.version == 1
    before = writer.size()
    writer.splice(b"weigh 1\n", 2)
    writer.splice(b"close => 0\n", 1)
    assert writer.version == 2
    writer.rewind(before)
    assert writer.version == 1


def test_a_milestone_has_the_version_of_the_steps_that_it_keeps(writer):
    run = Run(Formula.from_clauses(soft=[(1, [1]), (1, [-1])]), writer)
    writer.count(2, Vector([1]))
    run.drop_unfinished_steps()
    run.raise_lower(0)
    assert run.checkpoint.version == 1
    writer.count(2, Vector([1]))
    run.raise_lower(0)
    assert run.checkpoint.version == 2


STEP_KINDS = set(get_args(steps.Step)) - {*get_args(steps.Conclusion), steps.Comment}
KEYWORDS = "|".join(["maxcert", "conclude", *(kind.__name__.lower() for kind in STEP_KINDS)])
# Messages are strings too, so a keyword counts in a string only where it begins a line.
IN_BYTES = re.compile(rf"\b({KEYWORDS})\b|=>")
IN_STRING = re.compile(rf"^\s*({KEYWORDS})\b|=>", re.MULTILINE)
# These are not for a certificate: two words of the resume file, and a temporary file's name.
OTHER_USES = {
    ("journal.py", b"maxcert cubes 1 "),
    ("coordinator.py", "model"),
    ("log.py", "maxcert"),
}


def spelled_keywords(source):
    """The string and bytes literals that spell a keyword. Docstrings are passed over."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    values = [
        node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings
    ]
    return [
        value
        for value in values
        if (isinstance(value, bytes) and IN_BYTES.search(value.decode("latin-1")))
        or (isinstance(value, str) and IN_STRING.search(value))
    ]


@pytest.mark.parametrize(
    "source", ['x = b"weigh" in steps', 'f(f"top {bound}".encode())', 'f(b"%d\\nfix %d" % pair)']
)
def test_a_spelled_keyword_is_noticed(source):
    assert spelled_keywords(source)


def test_only_the_writer_spells_keywords():
    paths = [*(ROOT / "certify/engines").rglob("*.py"), *(ROOT / "certify/cubes").rglob("*.py")]
    spellers = {
        path.relative_to(ROOT).as_posix()
        for path in paths
        for value in spelled_keywords(path.read_text())
        if (path.name, value) not in OTHER_USES
    }
    assert spellers == {"certify/engines/common/writer.py"}
