import gzip
import io
import random
import re
import subprocess
import sys
from collections import Counter
from itertools import product
from pathlib import Path

import cnfgen
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.refutation import cores, refute, refuting
from checker import replay
from checker.checking import check_with_progress
from checker.kernel.apply import apply
from formats import FileError, read_formula
from tests.checker.kernel import case
from tests.support.commands import ENVIRONMENT, EXAMPLES
from tests.support.corpus import INSTANCES, known_optimum, needs_corpus, solved_rows
from tests.support.engines import prove
from tests.support.formula_files import parse
from tests.support.generate import KINDS, random_formula
from tests.support.oracle import assignments
from tests.support.resolution import LRAT_TRIM, check_refutation, lrat_trim_accepts, read_cnf
from tests.support.third_party import cadical_proof, plain_cnf
from tests.support.wandering import WITH_LINEAR, mixed_certificate, pure_certificate

ENGINES = ["search", "eliminate", "cores", "linear"]
# Outside instances that every engine solves at once.
EASY = re.compile(
    r"edge/(?!weights)|as-found/(?!uuf|frb)|MANN|karate|warehouse|oconnell|5x5|chain-12"
)
FROZEN = Path(__file__).parents[2] / "frozen" / "v2"
SMALL = "1 3 0\n3 1 0\n2 -1 2 0\n4 -2 0\n"
PROOF = "maxcert 1\nchain w2 2 3 4 => 5\nmodel bits 101\nconclude optimum 2\n"


def refuted(folder, formula, certificate, format="lrat"):
    """Runs `refute`, and holds all that it wrote and returned against the plain checker."""
    source, proof, cnf, core = (folder / name for name in ("source", "proof", "cnf", "core"))
    source.write_bytes(certificate.encode() if isinstance(certificate, str) else certificate)
    for stale in proof, cnf, core:
        stale.unlink(missing_ok=True)
    result = refute(formula, source, proof, format=format, cnf=cnf, core=core)
    assert result.verdict, result.verdict.refusal
    assert result.refuted or result.verdict.lower == 0
    assert result.refuted >= result.extracted
    assert result.refuted == proof.exists() == cnf.exists() == core.exists()
    if result:
        clauses = read_cnf(cnf.read_text())
        steps, used = check_refutation(clauses, proof.read_text(), format == "tracecheck")
        assert result.resolution_steps == steps
        assert result.core == tuple(number for number in used if number <= len(formula))
        assert read_cnf(core.read_text()) == [clauses[number - 1] for number in used]
        if LRAT_TRIM and format == "lrat":
            assert lrat_trim_accepts(cnf, proof)
    return result


def require_faithful_encoding(formula, clauses):
    """Each assignment falsifies the same clause numbers on both sides, and none of the ladder."""
    ranges = [formula.range_of(x) for x in range(1, formula.variables + 1)]
    for values in assignments(formula):
        bits = [
            v >= k for v, (a, b) in zip(values, ranges, strict=True) for k in range(a + 1, b + 1)
        ]
        true = {x if bit else -x for x, bit in enumerate(bits or [True], 1)}
        falsified = [n for n, clause in enumerate(clauses, 1) if true.isdisjoint(clause)]
        assert falsified == [
            clause.number
            for clause in formula
            if not any(each.holds(values[each.variable - 1]) for each in clause.literals)
        ]


@pytest.mark.long
@pytest.mark.parametrize(("engine", "kind"), list(product(ENGINES, KINDS)))
def test_engines(engine, kind, tmp_path):
    count = 0
    for seed in range(20):
        formula = random_formula(random.Random(seed), kind)
        certificate = prove(formula, engine)[1]
        if refuted(tmp_path, formula, certificate, "lrat" if seed % 2 else "tracecheck"):
            require_faithful_encoding(formula, read_cnf((tmp_path / "cnf").read_text()))
            count += 1
    assert count >= 5


def barely_contradictory(rng, kind):
    """No clause is short enough to give a refutation away."""
    formula = random_formula(rng, kind, 4, 24)
    ranges = {x: formula.range_of(x) for x in range(1, 5)}
    wide = [c for c in formula if len({each.variable for each in c.literals}) > 1]
    if not formula.is_boolean:
        ranges = {x: (low - rng.randint(0, 1), high) for x, (low, high) in ranges.items()}
    return formula.from_clauses(
        hard=[c.literals for c in wide[:5]],
        soft=[(rng.randint(1, 3), c.literals) for c in wide[5:]],
        ranges=ranges,
    )


@pytest.mark.long
@pytest.mark.parametrize("kind", ["boolean", "regular"])
def test_every_kind_of_step_in_any_mixture(kind, tmp_path):
    keywords = Counter()
    for rng in map(random.Random, range(150)):
        formula = barely_contradictory(rng, kind)
        certificate = mixed_certificate(rng, formula)
        if refuted(tmp_path, formula, certificate):
            keywords.update(line.split()[0] for line in certificate.splitlines())
            keywords["lemma"] += certificate.count("[")
    every = "resolve chain merge split top harden absorb assume fix core lemma close leave"
    assert keywords.keys() >= {*every.split(), "learn", "delete", "relax", "sum", "link"}
    assert keywords["conclude"] > 30


@pytest.mark.long
@pytest.mark.parametrize("kind", ["boolean", "regular"])
def test_linear_steps_in_any_mixture(kind, tmp_path):
    ways = Counter()
    for rng in map(random.Random, range(60)):
        formula = barely_contradictory(rng, kind)
        certificate = mixed_certificate(rng, formula, WITH_LINEAR)
        result = refuted(tmp_path, formula, certificate)
        ways[result.extracted] += result.refuted and "weigh" in certificate
    assert ways[True] > 5


@pytest.mark.parametrize(
    ("clauses", "script", "extracted"),
    [
        ("h: 1 2, 3: -1, 5: -2", "model bits 10; assume; weigh 1 1*3 2..3", True),
        (
            "1: 1 2, 1: 1 -2, 1: -1 2, 1: -1 -2",
            "model bits 10; count x3 1; assume; weigh 1 1..2 => 1; weigh 1 3..4",
            True,
        ),
        (
            "1: 1, 1: -1",
            "top 1; count x2 -1; link 3(-1 2) by x2; link 4(1 -2) by x2; assume; core w1 1 2",
            False,
        ),
        ("0: 1, 1: 1>=2, 1: 1<=0 1>=3, 1: 1<=2", "top 1; assume; weigh 1 2..4", True),
    ],
)
def test_linear_bounds_are_extracted_where_they_can_be(clauses, script, extracted, tmp_path):
    formula = case.formula(clauses, x1=(0, 3 if ">=" in clauses else 1))
    best = "inf" if "top" in script else 3 if "h:" in clauses else 1
    ending = f"close => 0; conclude bounds {1 if best == 'inf' else best} {best}"
    result = refuted(tmp_path, formula, case.certificate(f"{script}; {ending}"))
    assert (result.refuted, result.extracted) == (True, extracted)


@pytest.mark.parametrize("name", ["clique.wcnf", "regular.rcnf"])
def test_the_sat_solver_refutes_what_rests_on_a_count(name, tmp_path):
    path = FROZEN / name
    result = refuted(tmp_path, read_formula(path), path.with_suffix(".mcert").read_text())
    assert (result.refuted, result.extracted) == (True, False)


def test_the_command_says_what_was_not_extracted(tmp_path):
    words = [sys.executable, "-m", "certify", "refute", FROZEN / "clique.wcnf", "-", "-o", "out"]
    text = (FROZEN / "clique.mcert").read_text()
    run = subprocess.run(
        words, input=text, env=ENVIRONMENT, cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "c not extracted" in run.stdout and "found by the SAT solver" in run.stdout
    assert (tmp_path / "out").read_text()


@pytest.mark.parametrize("optimum", [2, 3])
def test_the_reference_checker_stops_at_the_empty_clause(optimum, tmp_path, monkeypatch):
    rest = "assume\nleave\n" * 1000
    text = PROOF.replace("model", f"c chain w1 1 2 3\n{rest}model").replace("m 2", f"m {optimum}")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text.encode()))))
    stages = []
    result = refute(parse(SMALL), "-", tmp_path / "proof", on_stage=stages.append)
    assert stages[0].startswith("checking") and stages.count("extracting") <= 2
    if optimum == 2:
        assert (result.extracted, result.certificate_steps) == (True, 2004)
    else:
        assert (result.verdict.refusal.file, result.verdict.refusal.line) == ("<stdin>", 2005)


@settings(max_examples=60, deadline=None)
@given(st.integers(0, 2**32), st.sampled_from(["boolean", "weighted", "partial"]), st.booleans())
def test_pure_resolution_never_grows(tmp_path_factory, seed, kind, saturate):
    rng = random.Random(seed)
    formula = random_formula(rng, kind)
    text = prove(formula, "eliminate")[1].decode() if saturate else pure_certificate(rng, formula)
    result = refuted(tmp_path_factory.getbasetemp(), formula, text)
    lines = [line.split() for line in text.splitlines()]
    applications = sum(words[0] == "resolve" for words in lines)
    applications += sum(len(words) - 5 for words in lines if words[0] == "chain")
    assert result.resolution_steps <= applications <= result.certificate_steps


def test_the_files_for_a_small_proof(tmp_path):
    result = refuted(tmp_path, parse(SMALL), PROOF)
    assert (result.resolution_steps, result.certificate_steps, result.core) == (2, 4, (2, 3, 4))
    assert (tmp_path / "proof").read_text() == "5 2 0 2 3 0\n6 0 5 4 0\n"
    assert (tmp_path / "core").read_text() == "c clauses 2 3 4\np cnf 3 3\n1 0\n-1 2 0\n-2 0\n"


def test_the_ladder_follows_the_input_clauses(tmp_path):
    formula = parse("p rcnf 1 2 4\n1 1>=4 0\n1 1<=1 0\n")
    proof = "maxcert 1\nassume\ncore w1 1 2\ntop 1\nclose => 0\nconclude bounds 1 inf\n"
    assert refuted(tmp_path, formula, proof).core == (1, 2)
    assert read_cnf((tmp_path / "cnf").read_text()) == [[3], [-1], [-2, 1], [-3, 2]]
    assert (tmp_path / "proof").read_text() == "5 0 1 4 3 2 0\n"


def test_an_empty_input_clause_of_weight_0_is_not_the_refutation(tmp_path):
    result = refuted(tmp_path, parse("0 0\n1 1 0\n2 0\n"), "maxcert 1\nconclude bounds 2 inf\n")
    assert (result.core, result.resolution_steps) == ((3,), 0)


@pytest.mark.parametrize(
    "steps",
    [
        "model bits 1\nconclude optimum 0",
        "top 0\nassume 1\nclose => 2\nassume\nfix 2\nclose => 0\nconclude bounds 0 inf",
    ],
)
def test_nothing_to_refute(steps, tmp_path):
    assert not refuted(tmp_path, parse("1 1 0\n"), f"maxcert 1\n{steps}\n")


def test_third_party_proofs(tmp_path):
    clauses = list(cnfgen.PigeonholePrinciple(5, 4))
    assert len(refuted(tmp_path, plain_cnf(clauses), cadical_proof(clauses)).core) == len(clauses)
    msres = "t msres < 3 1 | 2 -1 2 >\nt msres < 2 2 | 4 -2 >\n"
    assert refuted(tmp_path, parse(SMALL), msres).core == (2, 3, 4)


def test_a_long_proof_needs_no_recursion(tmp_path):
    length = 5000
    formula = plain_cnf([[1], *([-x, x + 1] for x in range(1, length)), [-length]])
    numbers = " ".join(map(str, range(1, length + 2)))
    proof = f"maxcert 1\nchain w1 {numbers} => {length + 2}\nconclude bounds 1 inf\n"
    assert refuted(tmp_path, formula, proof).resolution_steps == length


def test_a_fault_after_the_empty_clause_still_refuses(tmp_path):
    source = tmp_path / "source"
    source.write_text(PROOF.replace("optimum 2", "optimum 3"))
    result = refute(parse(SMALL), source, tmp_path / "proof", cnf=tmp_path / "cnf")
    assert not result and result.verdict.refusal.line == 4
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize("clash", ["formula", "source", "proof.gz"])
def test_outputs_are_neither_inputs_nor_each_other(clash, tmp_path):
    (tmp_path / "formula").write_text(SMALL)
    (tmp_path / "source").write_text(PROOF)
    arguments = read_formula(tmp_path / "formula"), tmp_path / "source", tmp_path / "proof.gz"
    with pytest.raises(FileError, match="same file"):
        refute(*arguments, core=tmp_path / clash)
    assert [path.read_text() for path in sorted(tmp_path.iterdir())] == [SMALL, PROOF]
    assert refute(*arguments)
    assert gzip.decompress(arguments[2].read_bytes()).endswith(b"6 0 5 4 0\n")


@pytest.mark.parametrize(
    "proof", ["4 2 0 1 2 0\n", "4 0 1 2 0\n", "4 0 1 3 0\n", "4 2 0 1 2 0\n5 0 1 2 3 0\n"]
)
def test_the_plain_checker_can_refuse(proof):
    with pytest.raises((AssertionError, ValueError)):
        check_refutation([[1], [-1, 2], [-2]], proof)


def test_the_pigeonhole_example_shows_growth():
    words = [sys.executable, EXAMPLES / "pigeonhole.py", "4"]
    run = subprocess.run(words, env=ENVIRONMENT, capture_output=True, text=True, check=True)
    rows = [list(map(int, line.split())) for line in run.stdout.splitlines()[1:]]
    assert [row[0] for row in rows] == [1, 2, 3, 4]
    assert all(classical <= maxsat for *_, maxsat, classical in rows)
    assert all(rows[i + 1][-1] > 2 * rows[i][-1] for i in range(3))


@needs_corpus
@pytest.mark.parametrize("engine", ENGINES)
def test_outside_instances(engine, tmp_path):
    files = [row["file"] for row in solved_rows() if known_optimum(row) != 0]
    chosen = [file for file in files if EASY.search(file)]
    assert len(chosen) >= 20
    for file in chosen:
        formula = read_formula(INSTANCES / file)
        assert refuted(tmp_path, formula, prove(formula, engine)[1]), file


@pytest.mark.parametrize("text", [PROOF, "t msres < 3 1 | 2 -1 2 >\nt msres < 2 2 | 4 -2 >\n"])
def test_extraction_applies_each_step_once(text, tmp_path, monkeypatch):
    def check_then_count(*arguments):
        verdict = check_with_progress(*arguments)
        for module in refuting, replay:
            monkeypatch.setattr(module, "apply", counted)
        return verdict

    def counted(state, step):
        applied[step] += 1
        apply(state, step)

    applied = Counter()
    monkeypatch.setattr(cores, "check_with_progress", check_then_count)
    assert refuted(tmp_path, parse(SMALL), text).extracted
    assert set(applied.values()) == {1}


@pytest.mark.parametrize("damage", ["w3", "w?"])
def test_a_certificate_that_changes_after_the_check_is_an_error(damage, tmp_path, monkeypatch):
    def check_then_damage(*arguments):
        verdict = check_with_progress(*arguments)
        source.write_text(PROOF.replace("w2", damage))
        return verdict

    (source := tmp_path / "source").write_text(PROOF)
    monkeypatch.setattr(cores, "check_with_progress", check_then_damage)
    with pytest.raises(FileError, match="source: cannot read: it changed after it was checked"):
        refute(parse(SMALL), source, tmp_path / "proof")
    assert not (tmp_path / "proof").exists()
