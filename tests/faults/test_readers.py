"""Formulas and names that release 1.1 misread, refused or showed badly, and their kinds."""

import gzip
import io
import random
import re
from itertools import combinations, product
from pathlib import Path

import pytest

import checker
from formats import FormatError, limits, read_formula, write_formula
from formats.io.compression import CHUNK_BYTES, content_of
from formats.values.names import Names
from formats.values.numerals import parse_integer, parse_weight
from formats.values.text import printable
from tests.support.commands import ROOT, maxcert
from tests.support.formula_files import parse, spelled
from tests.support.oracle import cost_of, optimum

INPUTS = Path(__file__).parent / "inputs"
WCSP_BODY = "\n2 2\n1 0 0 2\n0 5\n1 7\n1 1 3 1\n1 0\n"
SHOWN = {
    "Persian": "می\N{ZERO WIDTH NON-JOINER}خواهم",
    "joined emoji": "\N{WOMAN}\N{ZERO WIDTH JOINER}\N{MICROSCOPE}",
    "no-break space": "salle\N{NO-BREAK SPACE}12",
    "narrow no-break space": "10\N{NARROW NO-BREAK SPACE}000",
    "ideographic space": "山田\N{IDEOGRAPHIC SPACE}太郎",
    "emoji newer than Python 3.11": "\U0001fae8",
}
SPELLED_OUT = "\x00\x1b\x7f\x85\u061c\u200b\u200f\u2028\u202a\u202d\u202e\u2066\u2069\ufeff\udc80"


def test_a_name_like_a_comment_is_solved_as_a_wcsp():
    done = maxcert("solve", INPUTS / "comment-like-name.wcsp", "--check")
    assert done.returncode == 0 and "VERIFIED OPTIMUM 5\n" in done.stdout


@pytest.mark.parametrize("name", ["costs", "celar6-sub0", "c6", "#a"])
@pytest.mark.parametrize("before", ["", "\n", "c a\n# b\n", "c x\n" * 3000], ids=len)
@pytest.mark.parametrize("after", ["", "  ", " # note", " c note"])
def test_a_header_like_a_comment_is_found_among_comments(name, before, after):
    formula = parse(f"{before}{name} 2 2 2 100{after}{WCSP_BODY}", "f.wcsp")
    assert (formula.format, optimum(formula)) == ("WCSP", 5)


def test_no_trusted_file_has_a_pattern_that_pythons_treat_differently():
    """Possessive repeats and atomic groups were faulty up to 3.11.4, above all with lookarounds."""
    table = re.findall(r"^\|[^|]+\| (`.+`) \| \d+ \|", (ROOT / "docs/trust.md").read_text(), re.M)
    paths = [
        path for name in re.findall(r"`(.+?\.py)`", " ".join(table)) for path in ROOT.glob(name)
    ]
    using = [path for path in paths if "\nimport re\n" in path.read_text("utf-8")]
    clever = re.compile(r"\(\?[=!<>]|[\])a-zA-Z.][*+?]\+")
    assert using and [path.name for path in using if clever.search(path.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    "word", ["", "+", ".", "e5", "1e", "1e+", "1.2.3", "1e2e3", "1e2.5", "+-1", "1_0", "٣", "inf"]
)
def test_only_ascii_decimals_are_numbers(word):
    with pytest.raises(ValueError, match="expected a weight"):
        parse_weight(word.encode())
    with pytest.raises(ValueError, match="expected a count"):
        parse_integer(word.encode(), "a count")


def test_gzip_members_are_joined_and_read_ahead_by_one_chunk_at_most():
    noise = random.Random(0).randbytes(limits.EXPANSION_FREE_BYTES // limits.EXPANSION_RATIO)
    content = noise + b"1 -2 0\n" * 100_000
    stream = content_of(io.BytesIO(gzip.compress(content) + b"\0\0" + gzip.compress(b"end")), int)
    first = stream.read(100)
    assert stream._packed.taken == CHUNK_BYTES
    assert first + b"".join(iter(lambda: stream.read(4099), b"")) == content + b"end"


@pytest.mark.parametrize("name", ["alldiff", "walldifferent", "walldiff-var", "salldiffkp-hardeq"])
def test_each_all_different_of_toulbar2_is_solved(name, tmp_path):
    path = INPUTS / f"{name}.wcsp"
    assert maxcert("solve", path, "-o", tmp_path / "p.mcert").returncode == 0
    verdict = checker.check(path, tmp_path / "p.mcert", strict=True)
    assert verdict.optimum == 0 and sorted(verdict.model) == [0, 1, 2]


@pytest.mark.parametrize(
    ("function", "excepted"),
    [
        ("alldiff 0 0", []),
        ("alldiff 0", []),
        ("alldiff 1 0 0", [0]),
        ("alldiff 1 0", [0]),
        ("alldiff 3 2 7 1 0 # note", [1, 2]),
        ("alldiff 0 1 2 0", []),
        *((f"salldiffkp {measure} 99", []) for measure in ("hard", "hardeq", "hardge")),
        *((f"walldiff {measure} 99", []) for measure in ("hard", "var", "lin", "quad")),
        *((f"walldifferent {measure} 100", []) for measure in ("hard", "var", "lin", "quad")),
    ],
)
def test_a_hard_all_different_forbids_equal_values_unless_excepted(function, excepted):
    formula = parse(f"t 4 4 2 99\n2 4 3 4\n3 2 0 1 -1 {function}\n0 5 0\n")
    assert not formula.warnings
    for model in product(range(2), range(4), range(3), range(4)):
        clashes = any(a == b and a not in excepted for a, b in combinations(model[:3], 2))
        assert cost_of(formula, model) == (None if clashes else 5)


def test_excepted_values_give_no_clause():
    assert spelled(parse("t 2 2 1 9\n2 2\n2 0 1 -1 alldiff 1 0 0\n")) == "h -1 -2"


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        ("alldiff\n0 0", "on its own line"),
        ("alldiff 2 1\n0 0", "on its own line"),
        ("alldiff -1 0", "on its own line"),
        ("alldiff hard 9", "a parameter of `alldiff`, found 'hard'"),
        ("alldiff 0 0 1 0 0 0", "as many delta costs as it counts"),
        ("alldiff 0 2 1 0", "as many delta costs as it counts"),
        ("alldiff 0 1 1 4", "delta costs is not supported"),
        ("walldifferent hard 3", "soft cost function"),
        ("walldiff var 3", "soft cost function"),
        ("salldiffkp hardeq 3", "soft cost function"),
        ("walldiff dec 9", "has no measure 'dec'"),
        ("knapsackp -1 1 0 -1 1 0 -1", "'knapsackp' is not supported"),
    ],
)
def test_what_is_no_plain_all_different_is_refused(function, cause):
    with pytest.raises(FormatError, match=f"^f:3: .*{re.escape(cause)}"):
        parse(f"t 2 2 1 9\n2 2\n2 0 1 -1 {function}\n")


@pytest.mark.parametrize("character", SPELLED_OUT, ids=ascii)
def test_controls_and_changes_of_direction_are_spelled_out(character):
    assert printable(f"a{character}b") == ascii(f"a{character}b")[1:-1]


def test_joiners_and_spaces_are_shown_on_the_terminal_and_on_the_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    label = " ".join(SHOWN.values())
    text = f"h 1 0\nh 2 0\nc label {label}\n3 -1 0\nc label a\u202eb\n2 -2 0\n"
    Path("f.wcnf").write_text(text, "utf-8")
    maxcert("solve", "f.wcnf", "-o", "p.mcert")
    terminal = maxcert("explain", "f.wcnf", "p.mcert").stdout
    maxcert("explain", "f.wcnf", "p.mcert", "--html", "page.html")
    for shown in terminal, Path("page.html").read_text("utf-8"):
        assert label in shown
        assert "a\\u202eb" in shown and "\u202e" not in shown


@pytest.mark.parametrize("name", SHOWN.values(), ids=SHOWN)
def test_a_written_formula_holds_such_names_as_text(name, tmp_path):
    write_formula(parse(f"c varname 1 \\u{{a0}}{name}\\u{{3000}}\n1 1 0\n"), tmp_path / "f.wcnf")
    assert name in (tmp_path / "f.wcnf").read_text("utf-8")
    assert Names(read_formula(tmp_path / "f.wcnf")).variables == {1: f"\xa0{name}\u3000"}


@pytest.mark.parametrize("replay", ["reference", "fast"])
@pytest.mark.parametrize(
    ("clause", "restricted"),
    [("1>=2 1<=1 2>=2", 2), ("1>=1 2>=2", 2), ("1>=2 1<=1 2>=3", 1), ("1>=2 2>=3", 1)],
)
def test_a_tautological_member_takes_the_room_that_the_manual_states(
    clause, restricted, replay, tmp_path, monkeypatch
):
    formula = parse(f"p rcnf 2 1 2\n1 {clause} 0\n")
    (tmp_path / "p.mcert").write_text("maxcert 1\nsum x3 w1 1 => 2\nconclude bounds 0 inf\n")
    monkeypatch.setattr(limits, "FORMULA_ROOM", 0)
    enough = 16 + restricted + 17 - limits.STEP_ROOM
    monkeypatch.setattr(limits, "FREE_ROOM", enough)
    assert checker.check(formula, tmp_path / "p.mcert", replay=replay)
    monkeypatch.setattr(limits, "FREE_ROOM", enough - 1)
    refusal = checker.check(formula, tmp_path / "p.mcert", replay=replay).refusal
    assert "limit on room" in refusal.reason
