import os
import signal
import threading
import time
import traceback

import pytest

import certify
import checker
from certify import Status
from certify.engines import cores, improve, search
from certify.engines.common.suitability import Shape
from certify.engines.common.work import MILLISECOND
from certify.portfolio import dispatcher, entrants, first_attempt
from formats import Formula, at_least, at_most
from tests.support.engines import certified
from tests.support.generate import max_k_sat

ENDLESS = max_k_sat(1, 2, 500, 5000, hard=100)


def implications(variables):
    """Wide, mostly hard and full of symmetry: easy for cores alone."""
    hard = [[-x, -y] for x in range(1, variables) for y in range(x + 1, variables + 1, 7)]
    return Formula.from_clauses(hard=hard, soft=[(1, [x]) for x in range(1, variables + 1)])


def idle(run, **options):
    while not run.should_stop():
        time.sleep(0.001)
        run.spend(MILLISECOND)


@pytest.fixture(params=["processes", "threads"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(dispatcher, "can_fork", lambda: request.param == "processes")


@pytest.fixture
def forking(monkeypatch):
    monkeypatch.setattr(dispatcher, "can_fork", lambda: True)


@pytest.mark.parametrize(
    ("formula", "favourite", "absent"),
    [
        (Formula.from_clauses(soft=[(1, [x, -x - 1]) for x in range(1, 5000)]), "eliminate", ""),
        (max_k_sat(1, 3, 2000, 100, hard=6000), "cores", "search"),
        (max_k_sat(1, 2, 100, 1000), "search", "eliminate"),
        (max_k_sat(1, 2, 100, 1000, heaviest=2**60), "cores", "search"),
        (implications(100), "cores", "eliminate"),
    ],
)
def test_the_favourite_goes_by_structure(formula, favourite, absent):
    names = [
        each.name
        for each in entrants.suitable(Shape(formula, lambda: False), entrants.Division(None, False))
    ]
    assert names[0] == favourite and "improve" in names and absent not in names


def test_an_easy_formula_starts_no_process(tmp_path, monkeypatch, forking):
    monkeypatch.setattr(os, "fork", lambda: pytest.fail("forked"))
    assert certified(max_k_sat(1, 2, 40, 300), tmp_path).status is Status.OPTIMUM


def test_where_no_process_can_start_the_engines_are_threads(tmp_path, monkeypatch, forking):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(first_attempt, "ATTEMPT_WORK", 0)
    monkeypatch.setattr(os, "fork", refuse)
    assert certified(max_k_sat(1, 2, 80, 800), tmp_path).status is Status.OPTIMUM


def test_no_process_is_started_while_an_engine_is_running(tmp_path, monkeypatch, forking):
    def fork():
        stacks.append([frame.filename for frame in traceback.extract_stack()])
        return real_fork()

    stacks, real_fork = [], os.fork
    monkeypatch.setattr(os, "fork", fork)
    assert certified(max_k_sat(1, 2, 110, 1100), tmp_path).status is Status.OPTIMUM
    assert stacks and not any("certify/engines" in name for stack in stacks for name in stack)


def test_a_rival_can_win(tmp_path, monkeypatch, either_way):
    monkeypatch.setattr(search, "prove", idle)
    result = certified(max_k_sat(1, 3, 70, 330), tmp_path, time_limit=60)
    assert (result.engine, result.status) == ("cores", Status.OPTIMUM)


def test_one_engines_model_closes_anothers_proof(tmp_path, monkeypatch, either_way):
    def waits_for_a_model(run):
        while run.cost != 1:
            run.spend(MILLISECOND)
            run.poll()
        run.proof.splice(b"assume\ncore w1 1 2\nclose => 0\n", 1)
        run.raise_lower(run.top)

    monkeypatch.setattr(cores, "prove", waits_for_a_model)
    monkeypatch.setattr(entrants, "ENGINES", ["cores", "improve"])
    formula = Formula.from_clauses(soft=[(1, [1]), (1, [-1]), (5, [2]), (5, [-2, 3])])
    result = certified(formula, tmp_path, time_limit=60)
    assert (result.engine, result.optimum) == ("cores", 1)


def test_on_one_cpu_turns_go_to_the_engine_that_closes_the_gap(monkeypatch, tmp_path, forking):
    def counted(name, closing):
        def prove(run, **options):
            with open(tmp_path / name, "wb", buffering=0) as log:
                while not run.should_stop():
                    run.spend(2 * MILLISECOND)
                    log.write(b".")
                    run.explored += closing * (1 - run.explored)

        return prove

    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})
    monkeypatch.setattr(first_attempt, "ATTEMPT_WORK", 0)
    monkeypatch.setattr(entrants, "ENGINES", ["search", "cores"])
    monkeypatch.setattr(search, "prove", counted("favourite", 0))
    monkeypatch.setattr(cores, "prove", counted("closer", 0.01))
    closer = tmp_path / "closer"
    certify.solve(ENDLESS, should_stop=lambda: closer.exists() and closer.stat().st_size > 400)
    assert 0 < (tmp_path / "favourite").stat().st_size < 300


def test_a_stop_keeps_the_best_of_all_bounds(tmp_path, either_way):
    heard = []
    result = certified(
        ENDLESS,
        tmp_path,
        on_progress=heard.append,
        should_stop=lambda: len({each.engine for each in heard}) > 1 and heard[-1].lower > 0,
    )
    assert result.status is Status.SATISFIABLE and "stopped early: interrupted" in result.notes
    costs, lowers = [each.cost for each in heard], [each.lower for each in heard]
    assert costs == sorted(costs, reverse=True) and lowers == sorted(lowers)
    assert len({(each.cost, each.lower) for each in heard}) == len(heard)
    assert (heard[-1].lower, heard[-1].cost) == (result.lower, result.cost)
    assert heard[-1].model == result.model


@pytest.mark.parametrize(
    ("mishap", "note"),
    [(MemoryError, "cores dropped out: it ran out"), (KeyError, "cores dropped out: it failed")],
)
def test_a_failing_engine_loses_no_model(tmp_path, monkeypatch, either_way, mishap, note):
    def fails(run):
        run.offer([1, 1])
        run.proof.splice(b"learn 5(1", 1)
        raise mishap

    monkeypatch.setattr(cores, "prove", fails)
    monkeypatch.setattr(entrants, "ENGINES", ["cores", "improve"])
    formula = Formula.from_clauses(soft=[(3, [-1, -2]), (3, [1]), (3, [2])])
    result = certify.solve(formula, tmp_path / "p.mcert")
    assert checker.check(formula, tmp_path / "p.mcert").upper == result.cost == 3
    assert any(each.startswith(note) for each in result.notes)


def test_the_hungriest_engine_alone_is_stopped_for_memory(tmp_path, monkeypatch, forking):
    def hoards(run, **options):
        hoard = []
        while not run.should_stop() and len(hoard) < 1000:
            hoard.append(b"x" * (2 << 20))
            time.sleep(0.002)
            run.spend(2 * MILLISECOND)
        idle(run)

    def after_the_hoarder(run):
        while len(children(os.getppid())) > others + 1:
            run.spend(MILLISECOND)
            run.poll()
        prove(run)

    prove, others = cores.prove, len(children(os.getpid()))
    monkeypatch.setattr(first_attempt, "ATTEMPT_WORK", 0)
    monkeypatch.setattr(entrants, "ENGINES", ["search", "cores"])
    monkeypatch.setattr(search, "prove", hoards)
    monkeypatch.setattr(cores, "prove", after_the_hoarder)
    result = certified(max_k_sat(1, 3, 70, 330), tmp_path, memory_limit=200)
    assert result.status is Status.OPTIMUM
    assert "search dropped out: it ran out of memory" in result.notes


def children(parent):
    with open(f"/proc/{parent}/task/{parent}/children") as listed:
        return listed.read().split()


def test_an_engine_that_never_answers_does_not_hold_up_a_stop(tmp_path, monkeypatch, forking):
    monkeypatch.setattr(improve, "prove", lambda run: time.sleep(1000))
    assert certified(ENDLESS, tmp_path, time_limit=0.7).status is Status.SATISFIABLE


@pytest.mark.parametrize("by", ["signal", "callback"])
def test_an_interrupt_raises_after_the_certificate_is_written(tmp_path, either_way, by):
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals reach the main thread only")
    costs = []

    def interrupt(progress):
        costs.append(progress.cost)
        if by == "callback":
            raise KeyboardInterrupt
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            certify.solve(ENDLESS, tmp_path / "p.mcert", on_progress=interrupt)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert checker.check(ENDLESS, tmp_path / "p.mcert").upper <= costs[0]


@pytest.mark.parametrize("engine", ["eliminate", "search", "cores"])
@pytest.mark.parametrize("jobs", [1, 2])
def test_unused_variables_are_kept_from_the_engines(tmp_path, engine, jobs):
    soft = [(2, [7, 110_000]), (3, [-7, at_least(9, 4)]), (4, [-110_000, -7]), (5, [-110_000])]
    hard = [[at_most(9, 3)]]
    formula = Formula.from_clauses(hard=hard, soft=soft, ranges={9: (2, 5), 11: (3, 4)})
    result = certify.solve(formula, tmp_path / "p.mcert", engine=engine, jobs=jobs)
    assert checker.check(formula, tmp_path / "p.mcert").optimum == result.optimum == 2
    assert (len(result.model), result.model[10]) == (110_000, 3)
