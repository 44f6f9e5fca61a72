"""The readers give the same results without their fast loops, on whole and on damaged files."""

import gc
import random
import re
from contextlib import suppress
from pathlib import Path

import pytest

from formats import FormatError
from formats.formulas.linear import lp, mps, opb, rcnf, words
from tests.support.formula_files import SAMPLES, parse

INPUTS = {path.name: path.read_text() for path in (Path(__file__).parent / "inputs").iterdir()}
INPUTS["rows.rcnf"] = "p rcnf 3 0 2 2\nr h {3x1 -2x2 0x3 >= 1}\nr 2 {-1x3 >= -1} scale -1 c note\n"
INPUTS["bounds.mps"] = (
    "ROWS\n N c\nCOLUMNS\n M 'MARKER' 'INTORG'\n x c 2\n y c 3\n M 'MARKER' 'INTEND'\n z c 1\n"
    "BOUNDS\n LO b x 1\n UP b x 2\n UP b y 3\n BV b z\n UP b y 3\n LO b z 0\nENDATA\n"
)
LINEAR = ".lp", ".mps", ".opb", ".wbo", "rows.rcnf"
FILES = {name: text for name, text in (SAMPLES | INPUTS).items() if name.endswith(LINEAR)}
STRAY_WORDS = "- + : ; * 0 2.5 1e2 3e 7x1 1x0 1x100000001 x_1 x(1) end bin inf $ 'MARKER' é"


def damaged(rng, text):
    pieces = re.split(r"(\s+)", text)
    word = rng.choice(rng.choice((STRAY_WORDS.split(), pieces, ["", "\n"])))
    pieces[rng.randrange(len(pieces))] = word
    return "".join(pieces)


def outcome(name, text):
    try:
        formula = parse(text, name)
    except FormatError as error:
        return str(error)
    return formula, formula.rows, formula.warnings, formula.remarks


class WholeLines:
    def __init__(self, *parts):
        self.words, self.lines, _, self.trim, self.split = parts

    def add_block(self, first_line, block):
        for line, text in enumerate(block.split(b"\n"), first_line):
            self.words += self.split(line, self.trim(line, text))
            self.lines += [line] * (len(self.words) - len(self.lines))


class NoLoops:
    def __init__(self, *_):
        self.read_terms = self.read_names = lambda place, *_: place


@pytest.mark.parametrize("name", sorted(FILES))
def test_the_fast_loops_change_nothing(name, monkeypatch):
    rng = random.Random(name)
    texts = [FILES[name], *(damaged(rng, FILES[name]) for _ in range(80))]
    expected = [outcome(name, text) for text in texts]
    monkeypatch.setattr(words, "Splitter", WholeLines)
    monkeypatch.setattr(opb, "read_opb_terms", lambda words, place, *_: place)
    monkeypatch.setattr(lp, "LpLoops", NoLoops)
    for loop in "read_mps_entries", "read_mps_bounds":
        monkeypatch.setattr(mps, loop, lambda lines, index, *_: index)
    monkeypatch.setattr(rcnf, "PLAIN_TERMS", re.compile(b"never"))
    assert [outcome(name, text) for text in texts] == expected


@pytest.mark.parametrize("is_enabled", [True, False])
@pytest.mark.parametrize("text", [SAMPLES["small.lp"], "Minimize\n x +\n"])
def test_the_garbage_collector_is_left_as_it_was(text, is_enabled):
    (gc.enable if is_enabled else gc.disable)()
    try:
        with suppress(FormatError):
            parse(text)
        assert gc.isenabled() == is_enabled
    finally:
        gc.enable()
