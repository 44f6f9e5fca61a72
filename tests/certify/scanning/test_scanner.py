"""The scanner must find in a line what the grammar finds there."""

import re

import pytest

from certify.scanning.constants import CHAIN, DROP, KEYWORDS, LARGEST, UNFOLD
from certify.scanning.parsed import summarise
from certify.scanning.scanner import Scanner
from certify.scanning.summary import Summary
from formats.proofs.certificate import parse_line, read_steps
from formats.proofs.steps import Comment
from tests.support.random_certificates import random_case

# A line of each kind, with the number that it adds, those that it cites, and those that it prices.
LINES = {
    "resolve x3 w20 5 ( 3 4>=2 ) 9 ( -3 ) => 10 ( 4>=2 )": (0, [5, 9], []),
    "chain w7 4 8 => 9": (0, [4, 8], []),
    f"chain w{10**30} 04 {10**30} => 0": (0, [4, LARGEST], []),
    "merge 1 2 into 3": (0, [1, 2, 3], []),
    "split h 4 on 2<=-1 => 7": (0, [4], []),
    "model values 1 -2": (0, [], []),
    "top 5": (0, [], []),
    "harden 3 by 1 2": (0, [3, 1, 2], []),
    "absorb 1 2 by 3": (0, [1, 2, 3], []),
    "assume 1 -2": (0, [], []),
    "assume": (0, [], []),
    "fix 6 7": (0, [6, 7], []),
    "core w2 1 [ 5>=2 : 3 4 ] [ -6 : ] 2": (0, [1, 3, 4, 2], []),
    "close => 12": (12, [], []),
    "leave": (0, [], []),
    "learn 9 ( -1 2 ) by 1 2": (9, [1, 2], []),
    "learn 9 ( ) by 3": (9, [3], []),
    "delete 8 9": (0, [8, 9], []),
    "relax x5 4 => 6": (0, [4], []),
    "sum x9 w1 4..6 8 => 1": (0, [4, 5, 6, 8], []),
    "link 7 ( 9>=2 ) by x9": (7, [], []),
    "count x9 1 ( 2 3 )": (0, [], []),
    "weigh 2 1..3 5*10 x9*-4 => 1": (0, [1, 2, 3, 5], [5, -9]),
    "assume 12{3x1 -2x4 5[7>=2] >= 9}": (12, [], []),
    "assume 5 { >= -1 }": (5, [], []),
    "drop 8 9": (0, [8, 9], []),
    "unfold x9 4 units 3 => 7": (0, [4], []),
    "conclude bounds 1 inf": (0, [], []),
}


def content(summary):
    literals = summary.literals
    if literals and isinstance(literals, bytes):
        literals = parse_line(f"assume {literals.decode()}".strip()).literals
        assert literals
    if isinstance(row := summary.row, bytes):
        row = parse_line(f"assume 1{row.decode()}".strip()).row
    numbers = summary.number, summary.cited_numbers(), summary.priced_numbers()
    return KEYWORDS[summary.kind], literals or row or (), *numbers


def scanned(text):
    scanner = Scanner()
    scanner.open(text)
    while scanner.next_step():
        yield content(scanner.summary)


def summarised(step):
    summarise(step, summary := Summary())
    return content(summary)


def test_every_keyword_has_a_line():
    assert {line.split()[0] for line in LINES} == set(KEYWORDS)
    assert (KEYWORDS[DROP], KEYWORDS[UNFOLD]) == ("drop", "unfold")


@pytest.mark.parametrize("line", LINES)
def test_any_spacing_gives_the_same_summary(line):
    expected = summarised(parse_line(line))
    assert (expected[0], *expected[2:]) == (line.split()[0], *LINES[line])
    tight = re.sub(r"(?<![0-9]) | (?![-0-9x])", "", line)
    for text in line, tight, "\t " + line.replace(" ", " \t") + " \t":
        assert parse_line(text.strip()) == parse_line(line)
        assert list(scanned(f"{text}\n".encode())) == [expected]


def test_an_assumed_row_is_forgotten_at_the_next_step():
    row = parse_line("assume 3{2x1 >= 1}").row
    assert list(scanned(b"assume 3{2x1 >= 1}\nassume\n")) == [
        ("assume", row, 3, [], []),
        ("assume", (), 0, [], []),
    ]


def test_whole_certificates_are_summarised_alike():
    def unordered(summary):  # A parsed `weigh` does not keep the order of its terms.
        return (*summary[:3], *map(sorted, summary[3:])) if summary[0] == "weigh" else summary

    for seed in range(40):
        text = random_case(seed)[1]
        steps = read_steps("proof", enumerate(text.splitlines()))
        expected = [summarised(step) for _, step in steps if not isinstance(step, Comment)]
        assert list(map(unordered, scanned(text))) == list(map(unordered, expected))


def test_one_kind_is_found_among_the_other_lines():
    scanner, found = Scanner(), []
    scanner.open(
        b"maxcert 1\nc chain w1 7 8 => 9\n\nc\nchainh1 2 3=>4\nfix 5\n chain w1 4 6 => 0\n"
    )
    while scanner.next_of_kind(CHAIN):
        found.append(scanner.summary.cited_numbers())
    assert found == [[1, 2, 3], [4, 6]]
