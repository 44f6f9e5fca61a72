"""True answers of other solvers are certified, and no cut makes them false or says more.

`outputs/NAME.SOLVER.out` is what that solver printed for the formula NAME beside it. The solvers
are UWrMaxSat 1.7.4, RC2 of PySAT 1.9, CaDiCaL 3.0.1, toulbar2 1.1.1 and pytoulbar2 1.4. The
banners leave out where the programs were built and installed.
"""

import random
from pathlib import Path

import attrs
import pytest

import certify
from formats import MaxcertError, read_formula
from formats.formulas.solutions import parse_answer
from tests.support.formula_files import parse, source_of

FOLDER = Path(__file__).parent / "outputs"
OUTPUTS = sorted(path.name for path in FOLDER.glob("*.out"))
# The kinds of claim that a whole output makes about its final model and its status.
EXPECTED = {
    "dense.cadical.out": "unsatisfiable",
    "dense.toulbar2-file.out": "feasible",
    "dense.toulbar2.out": "cost optimum",
    "sparse.cadical.out": "feasible",
    "sparse.cadical-no-model.out": "feasible",
    "tables.toulbar2-file.out": "feasible",
    "tables.toulbar2-listing.out": "cost feasible",
    "weighted.uwrmaxsat-top.out": "feasible",
} | {name: "unsatisfiable" for name in OUTPUTS if name.startswith("infeasible")}


def formula_for(name):
    stem = name.partition(".")[0]
    return read_formula(next(path for path in FOLDER.glob(f"{stem}.*") if path.suffix != ".out"))


def claimed(answer):
    """Its models, its costs, its pairs of the two, and its statuses."""
    facts = {("status", outcome) for outcome in answer.outcomes}
    for model, _, cost, *_ in answer.offers:
        values = None if model is None else tuple(model)
        facts |= {(values, None), (None, cost), (values, cost)}
    return facts - {(None, None)}


@pytest.mark.parametrize("name", OUTPUTS)
def test_a_whole_output_is_certified(name):
    judgement = certify.judge(formula_for(name), FOLDER / name)
    assert judgement.finding == "certified"
    kinds = " ".join(sorted({claim.kind for claim in judgement.claims}))
    assert kinds == EXPECTED.get(name, "cost feasible optimum")
    assert any("SAT solver's" in note for note in judgement.notes) == ("cadical" in name)


@pytest.mark.parametrize("name", OUTPUTS)
def test_a_cut_at_any_byte_refutes_nothing_and_adds_no_claim(name, tmp_path):
    formula, text = formula_for(name), (FOLDER / name).read_bytes()
    whole = parse_answer(source_of(text), formula)
    optimum = certify.solve(formula).optimum
    judged = []
    for size in range(len(text)):
        try:
            answer = parse_answer(source_of(text[:size]), formula)
        except MaxcertError as error:
            assert "cut short" in str(error), size
            continue
        assert claimed(answer) <= claimed(whole), size
        assert all(offer.cost == optimum for offer in answer.optimal), size
        # Cuts that read alike are judged once.
        gist = attrs.evolve(answer, chatter=(), cut=answer.cut is not None)
        if gist in judged:
            continue
        judged.append(gist)
        (tmp_path / "cut").write_bytes(text[:size])
        try:
            finding = certify.judge(formula, tmp_path / "cut").finding
        except MaxcertError as error:
            assert "claims nothing" in str(error) or "no model and no cost" in str(error), size
        else:
            assert finding == ("open" if answer.cut else "certified"), size
    assert len(judged) > 1


@pytest.mark.parametrize("seed", range(60))
def test_no_cut_of_any_spelling_gives_another_model(seed):
    """Wrapped lines, shuffled literals, unused variables, and values of two digits."""
    rng = random.Random(seed)
    count, style = rng.choice([1, 2, 11, 23]), ("bits", "spaced", "literals", "values")[seed % 4]
    used = sorted(rng.sample(range(1, count + 1), rng.choice([1, count])))
    formula = parse(f"p wcnf {count} 1 9\n1 {' '.join(map(str, used))} 0\n")
    if style == "values":
        formula = parse(f"p rcnf {count} 1 15\n1 {' '.join(f'{x}>=2' for x in used)} 0\n")
    text, true = "", set()
    for cost in 321, 32, 3:
        model = [rng.randint(*formula.range_of(x)) for x in range(1, count + 1)]
        words, width = list(map(str, model)), rng.choice([3, 99])
        if style == "literals":
            words = [str(x if value else -x) for x, value in enumerate(model, 1)]
            rng.shuffle(words)
        gap = "" if style == "bits" else " "
        text += f"o {cost}\n"
        text += "".join(f"v {gap.join(words[at : at + width])}\n" for at in range(0, count, width))
        true |= {(cost, None), (cost, tuple(model[x - 1] for x in used))}
    for size in range(len(text) + 1):
        try:
            offers = parse_answer(source_of(text[:size]), formula).offers
        except MaxcertError as error:
            assert "cut short" in str(error), text[:size]
            continue
        read = {(o.cost, o.model and tuple(o.model[x - 1] for x in used)) for o in offers}
        assert read <= true, text[:size]
    assert len(read) == 3 and all(model for _, model in read)
