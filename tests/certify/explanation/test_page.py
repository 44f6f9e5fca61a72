import gzip
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys

import pytest

from certify.explanation import explain
from checker.version import VERSION
from formats import FileError, FormatError
from tests.support.commands import EXAMPLES
from tests.support.reports import Document

SMALL = b"3 1 0\n2 -1 2 0\n4 -2 0\n"
PROOF = b"maxcert 1\nchain w2 1 2 3 => 4\nmodel bits 10\nconclude optimum 2\n"
MARKUP = "<img src=x onerror=\"document.title='owned'\">&amp;<!--"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
QUIET += " --disable-component-update --disable-sync"


@pytest.fixture
def report(tmp_path):
    def run(formula, certificate, name="file"):
        paths = tmp_path / f"{name}.wcnf", tmp_path / f"{name}.mcert"
        paths[0].write_bytes(formula)
        paths[1].write_bytes(certificate)
        explain(*paths, html=tmp_path / "page.html")
        return Document((tmp_path / "page.html").read_text("utf-8"))

    return run


def test_the_page_for_an_optimum(report):
    packed = gzip.compress(PROOF)
    page = report(SMALL, packed)
    assert "Verified: the lowest possible cost is 2|" in page.text
    assert hashlib.sha256(SMALL).hexdigest() in page.text
    assert hashlib.sha256(packed).hexdigest() in page.text
    assert f"|Checker|maxcert {VERSION}|" in page.text
    assert "at a cost of 2.|\n|Clause 2: not x1 or x2|2|" in page.text
    assert "Steps accepted|MaxSatz Rule 7|1|" in page.text
    assert {("class", "plot"), ("class", "derivation")} <= set(page.attributes)
    assert not {"src", "href"} & dict(page.attributes).keys()


@pytest.mark.parametrize(
    ("formula", "certificate", "sentence"),
    [
        (SMALL, b"maxcert 1\nmodel bits 00\nconclude bounds 0 3\n", "lowest cost is from 0 to 3"),
        (SMALL, b"maxcert 1\nconclude bounds 0 inf\n", "every solution costs at least 0"),
        (b"h 1 0\nh -1 0\n", b"t msres < h 1 | h -1 >\n", "there is no solution"),
        (b"p cnf 1 2\n1 0\n-1 0\n", b"3 0 1 2 0\n", "every clause was read as hard"),
        (b"p cnf 1 2\n1 0\n-1 0\n", b"a\x06\0\x02\0", "The fault is at step 1 "),
        (b"1 1 0\n", b"o 0\nv 1\n", "it meets every wish"),
        (b"1 1 0\n", b"", "Not verified"),
        (b"1 1 0\n", gzip.compress(PROOF, mtime=0)[:20], "Not verified"),
        (b"1e900 0\n", b"o 1e900\nv\n", f"cost is {10**900}|"),
    ],
)
def test_other_verdicts(formula, certificate, sentence, report):
    assert sentence in report(formula, certificate).text


def test_the_drawing_shows_what_a_case_rests_on(report):
    proof = b"maxcert 1\ntop 2\nassume 2\ncore w2 3\nclose => 4\nconclude bounds 0 inf\n"
    page = report(SMALL, proof)
    assert ("class", "fact") in page.attributes
    # To the assumption; from it and the clause to the core; and on through the empty clause.
    assert page.attributes.count(("class", "edge")) == 6


def test_the_rota_has_no_bare_variable_above_its_rules(report):
    page = report((EXAMPLES / "rota.wcnf").read_bytes(), (EXAMPLES / "rota.mcert").read_bytes())
    above = page.text[page.text.index("|Verified") : page.text.index("|All the rules")]
    assert "|Cost 2|At least one of these 4 wishes must go.|" in above
    assert "|Network wants Sun night off|given up|2|not “Network takes Sun night”  [" in above
    assert "|One team covers Sun night|this label covers 11 constraints|Mobile is away" in above
    assert not re.search(r"\bx[0-9]", above)
    targets = {value for name, value in page.attributes if name == "id"}
    links = {value for name, value in page.attributes if name == "href"}
    assert links and links <= {f"#{each}" for each in targets}


def test_a_refusal_shows_the_failing_step(report):
    page = report(SMALL, PROOF.replace(b"w2", b"w3"))
    assert "Not verified" in page.text and "Verified" not in page.text
    for part in "at line 2", "|chain w3 1 2 3 => 4|", "clause 2 has weight 2, and the step takes 3":
        assert part in page.text


def test_a_huge_proof_gives_a_small_page(report):
    count = 2000
    formula = b"1 1 0\n1 -1 0\n" * count
    steps = "".join(f"c {n}\nchain w1 {2 * n + 1} {2 * n + 2} => 0\n" for n in range(count))
    page = report(formula, f"maxcert 1\n{steps}model bits 1\nconclude optimum {count}\n".encode())
    assert len(page.html) < 100_000
    assert "gives up 2,000 wishes" in page.text
    assert "|Cost 1970|Lighter reasons, not listed.|" in page.text
    assert ("class", "derivation") not in page.attributes
    lower, upper = [value for name, value in page.attributes if name == "d"][-2:]
    assert lower.count("H") > 100
    assert lower.split("H")[-1] == upper.split("H")[-1]  # the bounds meet


@pytest.mark.parametrize("piped", [0, 1])
def test_standard_input_is_hashed_as_it_came(piped, tmp_path, monkeypatch):
    contents = gzip.compress(SMALL), PROOF.replace(b"w2", b"w3")
    paths = [tmp_path / "formula", tmp_path / "proof"]
    paths[1 - piped].write_bytes(contents[1 - piped])
    paths[piped] = "-"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(contents[piped])))
    verdict = explain(*paths, html=tmp_path / "page")
    text = Document((tmp_path / "page").read_text("utf-8")).text
    assert all(hashlib.sha256(content).hexdigest() in text for content in contents)
    assert "|<stdin> (" in text and "|chain w3" in text
    assert verdict.refusal.file == (str(paths[1]), "<stdin>")[piped]


def test_faults_in_the_files_leave_no_page(tmp_path):
    formula, proof, page = tmp_path / "formula", tmp_path / "proof", tmp_path / "page"
    formula.write_text("1 x 0\n")
    with pytest.raises(FileError, match="proof: cannot read"):
        explain(formula, proof, html=page)
    proof.write_bytes(PROOF)
    with pytest.raises(FormatError, match="formula:1"):
        explain(formula, proof, html=page)
    with pytest.raises(FileError, match="same file as the input"):
        explain(formula, proof, html=proof)
    assert sorted(tmp_path.iterdir()) == [formula, proof]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a file name that is not UTF-8")
def test_undecodable_names_are_spelled_out(report):
    assert r"caf\udce9\n.wcnf" in report(SMALL, PROOF, os.fsdecode(b"caf\xe9\n")).text


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
@pytest.mark.parametrize("ending", ["", f"</pre><script>{MARKUP}"], ids=["verified", "refused"])
def test_markup_stays_text_in_a_browser(ending, report, tmp_path):
    comment = f"</pre></svg><script>document.title='owned'</script>{MARKUP}"
    formula = f"c varname 1 {MARKUP}\nc label {comment}\n".encode() + SMALL
    report(formula, f"c {comment}\n{PROOF.decode()}{ending}".encode(), MARKUP)
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    options = [*QUIET.split(), *as_root, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    command = [CHROMIUM, *options, (tmp_path / "page.html").as_uri()]
    dom = Document(
        subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    )
    assert not dom.tags & {"script", "img"}
    assert dom.text.lstrip("|\n").startswith("Audit report: ")
    for text in f"{MARKUP}.wcnf (", f"{MARKUP}.mcert (", f"|{comment}|", f"“{MARKUP}”", ending:
        assert text in dom.text
    assert ("Not verified" in dom.text) == bool(ending)
