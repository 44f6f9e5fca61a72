import bz2
import gzip
import lzma
import subprocess
import sys

import pytest

from formats import FormatError, limits, read_formula
from tests.support.formula_files import parse

MEBIBYTE = 1 << 20
CAPPED_READER = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[2]) << 20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
import formats
try:
    print(formats.read_formula(sys.argv[1]))
except formats.FormatError as error:
    print(error)
"""


@pytest.fixture
def read_capped(pytestconfig):
    """Reads content in a process with little memory and time, and gives what that prints."""
    if sys.platform != "linux":
        pytest.skip("needs Linux's resource limits")

    def read(content, mebibytes=300):
        command = [sys.executable, "-c", CAPPED_READER, "-", str(mebibytes)]
        return subprocess.check_output(command, input=content, cwd=pytestconfig.rootpath).decode()

    return read


def comb_table(size, reuses):
    """A table of about `size` boxes, which each line after it uses again."""
    rows = [f"0 {value} 0\n" for value in range(0, size, 2)]
    head = f"t 2 {size} {reuses + 1} 9\n{size} {size}\n-2 0 1 1 {len(rows)}\n"
    return head + "".join(rows) + "2 0 1 1 -1\n" * reuses


@pytest.mark.parametrize(
    ("within", "beyond", "template"),
    [
        ("9" * 1000, "9" * 1001, "{} 1 0"),
        ("1e999", "1e1000", "{} 1 0"),
        ("1e-1000", "1e-1001", "{} 1 0"),
        ("0e" + "9" * 5000, "1e" + "9" * 5000, "{} 1 0"),
        ("1", "9" * 5000, "p cnf {} 0"),
        ("1", "9" * 5000, "1 {} 0"),
        (10**8, 10**8 + 1, "1 -{} 0"),
        (1, 2**32 + 1, "1 {} 0"),
        (1, 2**64 + 1, "1 {} 0"),
        (10**8, 10**8 + 1, "p rcnf 1 1 2\n1 {}>=1 0"),
        (10**8, 10**8 + 1, "p rcnf 1 0 2\nd {} 0 1"),
        (-(10**9), -(10**9) - 1, "p rcnf 1 1 2\n1 1>={} 0"),
        (10**9, 10**9 + 1, "p rcnf 1 0 2\nd 1 999999999 {}"),
        (10**6, 10**6 + 1, "p rcnf 1 0 {}"),
        (10**6, 10**6 + 1, "t 1 2 0 9\n{}"),
        (1, 10**8 + 1, "t {} 2 0 9\n2"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_limits_on_numbers(within, beyond, template):
    parse(template.format(within))
    with pytest.raises(FormatError, match="the limit of"):
        parse(template.format(beyond))


@pytest.mark.parametrize(
    ("limit", "size", "text", "cause"),
    [
        ("FORMULA_BYTES", 12, "1 1 0\n1 2 0\n", "content is larger"),
        ("LINE_BYTES", 7, "1 1 2 0\n", "line is longer"),
        ("CLAUSES", 2, "1 1 0\n1 2 0\n", "more clauses"),
        ("LITERALS", 2, "1 1 2 0\n", "more literals"),
        ("TABLE_CLAUSES", 2, "t 1 3 1 9\n3\n1 0 0 2\n0 1\n1 1\n", "more tuples"),
        ("TABLE_CLAUSES", 3, "t 1 3 1 9\n3\n1 0 2 1\n1 1\n", "expands to more clauses"),
        ("TABLE_LITERALS", 4, "t 1 3 1 9\n3\n1 0 2 1\n1 1\n", "expand to more literals"),
    ],
)
def test_limits_on_size_at_their_edge(tmp_path, monkeypatch, limit, size, text, cause):
    (tmp_path / "f").write_text(text)
    monkeypatch.setattr(limits, limit, size)
    read_formula(tmp_path / "f")
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(FormatError, match=f"{cause} than the limit of {size - 1}"):
        read_formula(tmp_path / "f")


def test_a_header_of_billions_allocates_nothing(read_capped):
    assert "1 variables, 1 clauses" in read_capped(b"p cnf 1000000000 9000000000\n1 0\n", 100)


def test_an_endless_line(read_capped):
    assert ":2: the line is longer" in read_capped(b"1 1 0\n" + b"1 " * 65 * MEBIBYTE)


@pytest.mark.long
@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, bz2.compress])
@pytest.mark.parametrize(
    ("head", "filler"), [(b"c\n", b"1 1 0\n"), (b"t 1 1 1 9\n1\n", b"0 1 0\n")]
)
def test_a_decompression_bomb(read_capped, pack, head, filler):
    bomb = pack(head) + pack(filler * 100_000) * 2000
    assert "by more than the limit of 200 times" in read_capped(bomb)


def test_a_bomb_behind_ordinary_data(monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_FREE_BYTES", MEBIBYTE)
    ordinary = gzip.compress(b"".join(b"%d 1 0\n" % weight for weight in range(9000)))
    filler = gzip.compress(b" " * MEBIBYTE + b"\n")
    assert len(parse(ordinary + filler * 2)) == 9000
    with pytest.raises(FormatError, match="by more than the limit"):
        parse(ordinary + filler * 50)


def test_small_files_may_expand_by_any_ratio():
    assert len(parse(lzma.compress(b" " * 5 * MEBIBYTE + b"1 1 0\n"))) == 1


def test_tables_are_measured_before_they_are_expanded(read_capped):
    assert "expand to more literals" in read_capped(comb_table(20_000, 5000).encode(), 100)


def test_running_out_of_memory_is_a_refusal(read_capped):
    assert "does not fit in memory" in read_capped(b"1e999 0\n" * 500_000, 100)
