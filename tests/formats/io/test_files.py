import bz2
import codecs
import gzip
import io
import lzma
import subprocess
import sys

import pytest

from formats import FileError, FormatError, read_formula
from formats.io import files
from tests.support.corpus import INSTANCES, needs_corpus
from tests.support.formula_files import SAMPLES, parse

PACKERS = {"gzip": gzip.compress, "xz": lzma.compress, "bzip2": bz2.compress}
SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: f"{mark(text)} Manyà…\n{text}{mark(text)}\xa0é\n".encode("cp1252"),
    "shift-jis": lambda text: f"{mark(text)} 制約\n{text}".encode("shift_jis"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "padded": lambda text: ("\n" + text.replace("\n", " \n\n  ")).encode(),
    "commented": lambda text: (
        "c{\nc}\n".replace("c", mark(text)) + text.replace("\n", f"\n{mark(text) * 2} x\n")
    ).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "packed utf-16 crlf": lambda text: gzip.compress(text.replace("\n", "\r\n").encode("utf-16")),
    **{name: lambda text, pack=pack: pack(text.encode()) for name, pack in PACKERS.items()},
}


def mark(text):
    """What begins a comment. The samples whose format has a mark of its own open with it."""
    return text[0] if text[0] in "*\\" else "c"


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("form", SAVED_AS)
def test_each_saved_form_gives_the_clean_formula(sample, form, monkeypatch):
    clean, saved = parse(SAMPLES[sample]), SAVED_AS[form](SAMPLES[sample])
    for block_bytes in (files.BLOCK_BYTES, 4, 5, 7, 16):
        monkeypatch.setattr(files, "BLOCK_BYTES", block_bytes)
        formula = parse(saved)
        assert (formula, formula.warnings) == (clean, ())


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_streams_laid_end_to_end_are_all_read(pack):
    assert parse(pack(b"1 1 0\n") + pack(b"") + pack(b"2 1 0\n") + bytes(4)).weights == [1, 2]


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_a_cut_or_damaged_later_stream_is_refused(pack):
    first, second = pack(b"1 1 0\n"), pack(b"2 1 0\n")
    for rest in [b"?" + second[1:], *(second[:length] for length in range(1, len(second)))]:
        with pytest.raises(FormatError, match="damaged or cut short"):
            parse(first + rest)


def test_other_archives_are_named():
    with pytest.raises(FormatError, match="this is a zip file"):
        parse(b"PK\x03\x04\x14\x00")


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(lzma.compress(b"7 1 0\n"))))
    formula = read_formula("-")
    assert (formula.name, formula.weights) == ("<stdin>", [7])


@pytest.mark.parametrize(("name", "cause"), [("absent", "No such file"), (".", "Is a directory")])
def test_unreadable(tmp_path, name, cause):
    with pytest.raises(FileError, match=f"cannot read: {cause}"):
        read_formula(tmp_path / name)


def test_importing_the_package_leaves_lark_alone(pytestconfig):
    program = "import formats, sys; print('lark' in sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", program], cwd=pytestconfig.rootpath)
    assert output.strip() == b"False"


@needs_corpus
@pytest.mark.parametrize("path", sorted(INSTANCES.glob("as-found/*")), ids=lambda path: path.name)
def test_files_as_found_are_read(path):
    assert len(read_formula(path)) > 0


@needs_corpus
def test_invalid_files_are_refused_with_line_and_cause():
    expected = {
        "latin.wcsp": "3: .*'sgcc'",
        "negative-weight.wcnf": "1: .*negative",
        "p25-t10-0.wcnf.gz": "1: unknown header",
        "rcpsp-output.wcnf": "1: expected the header",
        "sgen1-unsat-61-100.cnf": "3: .*no `p` header",
        "torso-simple.wcnf.xz": "3: .*negative",
        "word-for-a-literal.wcnf": "2: .*'x2'",
    }
    for path in INSTANCES.glob("invalid/*"):
        with pytest.raises(FormatError, match=":" + expected.get(path.name, r"\d+: \w")):
            read_formula(path)
