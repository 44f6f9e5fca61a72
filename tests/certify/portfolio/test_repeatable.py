"""The same input gives the same model and the same certificate, however the run is hosted."""

import os
import random
import time

import pytest

import certify
from certify import Status
from certify.engines.common.run import Run
from certify.engines.cores import internal_solver, turns
from certify.portfolio import dispatcher, first_attempt
from formats import Formula, write_formula
from tests.support.commands import ENVIRONMENT, lines_of, maxcert
from tests.support.generate import max_k_sat


def set_packing(seed, goods, bids):
    rng = random.Random(seed)
    bundles = [set(rng.sample(range(goods), 4)) for _ in range(bids)]
    hard = [[-a - 1, -b - 1] for a in range(bids) for b in range(a) if bundles[a] & bundles[b]]
    soft = [(rng.randint(20, 30), [bid + 1]) for bid in range(bids)]
    return Formula.from_clauses(hard=hard, soft=soft)


def band(variables, width):
    rng = random.Random(1)
    pairs = [(x, x + rng.randint(1, width)) for x in range(1, variables) for _ in range(4)]
    soft = [(1, [rng.choice((x, -x)) for x in pair]) for pair in pairs]
    return Formula.from_clauses(soft=soft)


def planted(variables, clauses):
    """A hidden model costs 0, so that local search can come to an end."""
    rng = random.Random(1)
    hidden = [rng.choice((x, -x)) for x in range(variables + 1)]
    triples = [rng.sample(range(1, variables + 1), 3) for _ in range(clauses)]
    soft = [(1, [hidden[x], rng.choice((y, -y)), rng.choice((z, -z))]) for x, y, z in triples]
    return Formula.from_clauses(soft=soft)


# Each outlasts the first attempt, and has many optimal models.
CASES = {
    "eliminate": ("eliminate", band(6000, 8)),
    "search": ("search", max_k_sat(1, 2, 90, 900)),
    "cores": ("cores", max_k_sat(1, 3, 120, 180, hard=430)),
    "linear": ("linear", set_packing(1, 50, 130)),
    "improve": ("improve", planted(25_000, 70_000)),
    "auto-dense": ("auto", max_k_sat(1, 2, 90, 900)),
    "auto-partial": ("auto", max_k_sat(1, 3, 120, 180, hard=430)),
    "auto-packing": ("auto", set_packing(1, 50, 130)),
}


def outcome(formula, path, **options):
    result = certify.solve(formula, path, **options)
    assert result.status is Status.OPTIMUM
    return result.model, path.read_bytes(), result.notes, result.statistics


@pytest.fixture
def stalling(monkeypatch):
    """Engines stall at random, as they do beside a busy process."""

    def should_stop(run):
        if os.urandom(1)[0] < 4 and stalls < [30]:
            stalls[0] += 1
            time.sleep(0.02)
        return real(run)

    real, stalls = Run.should_stop, [0]
    return lambda: monkeypatch.setattr(Run, "should_stop", should_stop)


@pytest.mark.parametrize("case", CASES)
def test_cpus_hosts_stalls_and_a_distant_limit_change_nothing(
    case, tmp_path, monkeypatch, stalling
):
    (engine, formula), path = CASES[case], tmp_path / "p.mcert"
    starts, start_host = [], dispatcher.start_host
    monkeypatch.setattr(
        dispatcher, "start_host", lambda *a, **k: starts.append(1) or start_host(*a, **k)
    )
    monkeypatch.setattr(dispatcher, "can_fork", lambda: True)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})
    first = outcome(formula, path, engine=engine)
    assert starts, "the formula is too easy to test the portfolio"
    stalling()
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1, 2, 3})
    assert outcome(formula, path, engine=engine, time_limit=1000) == first
    monkeypatch.setattr(dispatcher, "can_fork", lambda: False)
    assert outcome(formula, path, engine=engine) == first


@pytest.mark.long
@pytest.mark.parametrize("case", ["auto-dense", "auto-partial", "auto-packing"])
def test_the_command_gives_what_python_gives_with_no_certificate_too(case, tmp_path):
    write_formula(CASES[case][1], tmp_path / "f.wcnf")
    model, certificate, *_ = outcome(tmp_path / "f.wcnf", tmp_path / "python.mcert", seed=7)
    words = "solve", tmp_path / "f.wcnf", "--seed", 7
    hashing = {**ENVIRONMENT, "PYTHONHASHSEED": "123"}
    for more in ("-o", tmp_path / "p.mcert"), ():
        printed = maxcert(*words, *more, env=hashing).stdout
        assert lines_of(printed, "v") == ["".join(map(str, model))]
    assert (tmp_path / "p.mcert").read_bytes() == certificate


def test_cadical_and_forgetting_find_the_same_model_with_no_certificate(tmp_path, monkeypatch):
    monkeypatch.setattr(first_attempt, "ATTEMPT_WORK", 0)
    monkeypatch.setattr(turns, "INTERNAL_CONFLICTS", 20)
    monkeypatch.setattr(internal_solver, "LOG_CELLS", 1000)
    formula = CASES["cores"][1]
    model, _, _, statistics = outcome(formula, tmp_path / "p.mcert", engine="cores")
    unlogged = certify.solve(formula, engine="cores")
    assert statistics["hard SAT calls"] > 0
    assert (unlogged.model, unlogged.statistics["SAT calls"]) == (model, statistics["SAT calls"])


@pytest.mark.long
@pytest.mark.parametrize("case", ["search", "cores", "linear", "improve"])
def test_a_seed_varies_the_run_and_keeps_the_optimum(case, tmp_path):
    engine, formula = CASES[case]
    costs, certificates = set(), set()
    for seed in 0, 1, 2**70:
        costs.add(certify.solve(formula, tmp_path / "p.mcert", engine=engine, seed=seed).optimum)
        certificates.add((tmp_path / "p.mcert").read_bytes())
    assert len(costs) == 1 and len(certificates) > 1


@pytest.mark.parametrize("seed", [-1, 1.5, "1", None])
def test_a_seed_must_be_a_whole_number(seed):
    with pytest.raises(ValueError, match="seed"):
        certify.solve(CASES["search"][1], seed=seed)
