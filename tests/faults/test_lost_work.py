"""The limits hold from the first moment, and no failure loses a model that was found."""

import ctypes
import errno
import multiprocessing
import os
import random
import resource
import signal
import socket
import subprocess
import sys
import threading
import time

import pytest

import certify
import checker
from certify import Status
from certify.engines import cores, eliminate, search
from certify.engines.common.suitability import Shape
from certify.engines.common.work import MILLISECOND
from certify.engines.eliminate import driver
from certify.portfolio import dispatcher, entrants, first_attempt, memory
from formats import FileError, Formula, write_formula
from formats.io.output import reporting
from tests.support.commands import ENVIRONMENT, EXAMPLES, MAXCERT, lines_of, maxcert, start_maxcert
from tests.support.engines import certified
from tests.support.generate import max_k_sat

ENDLESS = max_k_sat(1, 2, 400, 5000)
EASY = max_k_sat(1, 3, 70, 330)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def near_clauses(count, reach, seed=1):
    """Hard clauses on near variables, which all zeros satisfy, and a few soft units."""
    rng, variables = random.Random(seed), count // 3
    hard = []
    for index in range(count):
        first = index // 3 + 1
        second, third = (first + each for each in rng.sample(range(1, reach), 2))
        hard.append([-first, second, rng.choice((third, -third))])
    soft = [(rng.randint(1, 8), [x * sign]) for x in range(1, variables, 997) for sign in (1, -1)]
    return Formula.from_clauses(hard=hard, soft=soft)


@pytest.fixture
def endless(tmp_path):
    write_formula(ENDLESS, tmp_path / "endless.wcnf")
    return tmp_path / "endless.wcnf"


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    path = tmp_path_factory.mktemp("large") / "large.wcnf"
    with open(path, "w") as file:
        file.writelines(
            f"h -{x // 3 + 1} {x // 3 + 2 + x % 47} {x // 3 + 60 + x % 811} 0\n"
            for x in range(10**6)
        )
        file.write("2 5 0\n3 -5 0\n")
    return path


# Choosing engines


@pytest.mark.parametrize("clauses", [3_000, 30_000, 60_000, 90_000])
def test_choosing_engines_does_a_bounded_amount_of_planning(clauses, monkeypatch):
    def counted(formula, budget, should_stop):
        return estimate(formula, budget, lambda work: spent.append(work) or should_stop(work))

    spent, estimate = [], driver.estimate
    monkeypatch.setattr(driver, "estimate", counted)
    shape = Shape(near_clauses(clauses, 900), lambda: False)
    assert next(entrants.suitable(shape, entrants.Division(None, False))).name == "cores"
    assert sum(spent) < 1.2 * eliminate.PLANNING_WORK


def test_planning_that_could_not_finish_is_cut_short(monkeypatch):
    def counted(formula, budget, should_stop):
        return estimate(formula, budget, lambda work: spent.append(work) or should_stop(work))

    spent, estimate = [], driver.estimate
    monkeypatch.setattr(driver, "estimate", counted)
    monkeypatch.setattr(eliminate, "PLANNED_VARIABLES", 1000)
    assert eliminate.suitability(Shape(near_clauses(30_000, 900), lambda: False)).options["trial"]
    assert sum(spent) < 2 * eliminate.GLANCE_WORK


@pytest.mark.parametrize(("reach", "favourite"), [(6, "eliminate"), (900, "cores")])
def test_a_long_strip_is_planned_in_full_however_it_is_numbered(reach, favourite, monkeypatch):
    monkeypatch.setattr(eliminate, "PLANNING_LITERALS", 0)
    monkeypatch.setattr(eliminate, "STRIP_LITERALS", 0)
    names = random.Random(1).sample(range(1, 2001), 2000)
    pairs = [(names[x], names[x + gap]) for x in range(2000 - reach) for gap in (1, 2, 5, reach)]
    shape = Shape(Formula.from_clauses(soft=[(1, pair) for pair in pairs]), lambda: False)
    assert next(entrants.suitable(shape, entrants.Division(None, False))).name == favourite


@pytest.mark.parametrize(("reach", "wins"), [(4, True), (900, False)])
def test_eliminate_plans_a_long_formula_in_its_own_turns(reach, wins, tmp_path, monkeypatch):
    monkeypatch.setattr(eliminate, "PLANNING_LITERALS", 0)
    monkeypatch.setattr(entrants, "ENGINES", ["eliminate", "improve"])
    result = certified(near_clauses(3000, reach), tmp_path, time_limit=60 if wins else 1)
    assert (result.status is Status.OPTIMUM) == wins
    assert ("eliminate dropped out: the formula is too wide" in result.notes) != wins


# Memory


def peak_megabytes(*words):
    """Of the largest process. A small parent starts it, since Linux counts what a fork inherits."""
    program = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:]);"
        "print('peak', resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)"
    )
    command = [sys.executable, "-c", program, *MAXCERT, *map(str, words)]
    printed = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True).stdout
    return printed, int(lines_of(printed.replace("peak", "p"), "p")[0])


@linux_only
@pytest.mark.parametrize(("limit", "unread"), [(45, True), (130, False)])
def test_the_memory_limit_holds_while_reading_and_while_loading(large, limit, unread, tmp_path):
    printed, peak = peak_megabytes("solve", large, "--memory-limit", limit, "-o", tmp_path / "p")
    assert ": memory limit" in printed and ("before the formula was read" in printed) == unread
    assert peak < 1.3 * limit  # a busy machine may hold the watcher up; unwatched it takes 280
    assert checker.check(large, tmp_path / "p")


def test_the_programs_own_memory_does_not_count_against_the_limit():
    held = bytearray(b"x") * (300 << 20)
    assert certify.solve(max_k_sat(1, 2, 100, 1000), memory_limit=200).status is Status.OPTIMUM
    del held


def test_without_proc_memory_is_measured_as_it_is_now(monkeypatch):
    pytest.importorskip("psutil")
    monkeypatch.setattr(memory, "_linux_sizes", lambda process: None)
    del_me = bytearray(b"x") * (200 << 20)  # an earlier peak
    del del_me
    watch = memory.MemoryWatch(100)
    assert not watch.is_blind and not watch.is_short()
    held = bytearray(b"x") * (100 << 20)
    time.sleep(2 * memory.POLL_SECONDS)
    assert watch.is_short()
    del held


def test_a_memory_limit_that_cannot_be_kept_draws_a_warning(monkeypatch):
    monkeypatch.setattr(memory, "_linux_sizes", lambda process: None)
    monkeypatch.setitem(sys.modules, "psutil", None)
    assert certify.solve(EASY, memory_limit=100).warnings == (memory.UNMEASURABLE,)
    assert certify.solve(EASY).warnings == ()


# Disks and pipes


def find_the_disk_full():
    with reporting("a temporary file in FOLDER"):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.parametrize("finder", ["search", "cores"])
def test_the_engine_that_fills_the_disk_drops_out_whoever_notices(finder, tmp_path, monkeypatch):
    def fills(run):
        run.proof.splice(b"c\n" * 100_000, 1)
        run.proof.flush()
        while finder != "search":
            run.spend(MILLISECOND)
            run.poll()
        find_the_disk_full()

    def notices_once(run):
        if finder == "cores" and not (tmp_path / "noticed").exists():
            (tmp_path / "noticed").touch()
            find_the_disk_full()
        prove(run)

    prove = cores.prove
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})
    monkeypatch.setattr(first_attempt, "ATTEMPT_WORK", 0)
    monkeypatch.setattr(entrants, "ENGINES", ["search", "cores"])
    monkeypatch.setattr(search, "prove", fills)
    monkeypatch.setattr(cores, "prove", notices_once)
    result = certified(EASY, tmp_path)
    assert (result.engine, result.status) == ("cores", Status.OPTIMUM)
    dropped = [note for note in result.notes if "dropped out" in note]
    assert dropped == [
        "search dropped out: a temporary file in FOLDER: cannot write: No space left on device"
    ]


def with_files_of_at_most(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_under_auto_an_engine_that_cannot_write_names_the_folder(endless, tmp_path):
    words = "solve", endless, "-o", tmp_path / "p", "--time-limit", 3
    done = maxcert(*words, preexec_fn=with_files_of_at_most(200_000))
    assert f"search dropped out: a temporary file in {tmp_path}: cannot write" in done.stdout
    assert done.returncode == 3
    assert lines_of(done.stdout, "o") == [str(checker.check(ENDLESS, tmp_path / "p").upper)]


def test_the_model_is_printed_when_the_only_engine_cannot_write(endless, tmp_path):
    words = "solve", endless, "-o", tmp_path / "p", "--engine", "search"
    done = maxcert(*words, preexec_fn=with_files_of_at_most(200_000))
    assert done.returncode == 2 and f"a temporary file in {tmp_path}: cannot write" in done.stderr
    assert len(lines_of(done.stdout, "v")[0]) == 400 and not (tmp_path / "p").exists()


@linux_only
@pytest.mark.parametrize("more", [(), ("--check",)], ids=str)
def test_the_model_is_printed_when_the_certificate_cannot_be_written(more):
    done = maxcert("solve", EXAMPLES / "rota.wcnf", "-o", "/dev/full", *more)
    assert done.returncode == 2 and "/dev/full: cannot write" in done.stderr
    assert lines_of(done.stdout, "o") == ["5"] and lines_of(done.stdout, "v")


@linux_only
def test_in_python_the_error_carries_the_result():
    with pytest.raises(FileError) as raised:
        certify.solve(EXAMPLES / "rota.wcnf", "/dev/full")
    assert raised.value.result.optimum == 5


def test_the_certificate_is_written_when_the_reader_of_the_output_has_gone(endless, tmp_path):
    words = "solve", endless, "--competition", "--time-limit", 1.5, "-o", tmp_path / "p"
    with start_maxcert(*words) as process:
        first = process.stdout.readline()
        process.stdout.close()
        errors = process.stderr.read()
    assert process.returncode == 2 and "<stdout>: cannot write" in errors
    assert checker.check(ENDLESS, tmp_path / "p").upper <= int(first.removeprefix("o "))


def test_with_no_certificate_a_closed_output_ends_the_run(endless):
    with start_maxcert("solve", endless, "--competition") as process:
        process.stdout.close()
        assert process.wait(60) == 2


# Exceptions and crashes


class Deadline(Exception):
    pass


@pytest.mark.parametrize("kind", [Deadline, TimeoutError, MemoryError])
def test_what_a_signal_handler_raises_reaches_the_caller(kind, tmp_path, monkeypatch):
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals reach the main thread only")

    def ring(*_):
        raise kind

    def is_signalled(run):
        run.offer([0] * 400)
        signal.raise_signal(signal.SIGUSR1)
        prove(run)

    prove, previous = search.prove, signal.signal(signal.SIGUSR1, ring)
    monkeypatch.setattr(search, "prove", is_signalled)
    try:
        with pytest.raises(kind):
            certify.solve(ENDLESS, tmp_path / "p")
        assert signal.getsignal(signal.SIGUSR1) is ring
    finally:
        signal.signal(signal.SIGUSR1, previous)
    assert checker.check(ENDLESS, tmp_path / "p").upper is not None


def test_an_exception_that_is_thrown_into_the_thread_reaches_the_caller(monkeypatch):
    def is_interrupted(run):
        thread = ctypes.c_ulong(threading.get_ident())
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Deadline))
        prove(run)

    prove = search.prove
    monkeypatch.setattr(search, "prove", is_interrupted)
    with pytest.raises(Deadline):
        certify.solve(ENDLESS, time_limit=5)


@pytest.mark.parametrize("how", ["raises at once", "raises later", "dies"])
def test_a_crash_of_the_only_engine_is_an_error_that_loses_nothing(how, tmp_path, monkeypatch):
    def crashes(run):
        run.offer([1, 1])
        if how != "raises at once":
            run.spend(1000 * MILLISECOND)
            run.poll()
        if how == "dies":
            os.kill(os.getpid(), signal.SIGKILL)
        raise KeyError(7)

    monkeypatch.setattr(dispatcher, "can_fork", lambda: True)
    monkeypatch.setattr(cores, "prove", crashes)
    formula = Formula.from_clauses(soft=[(3, [-1, -2])])
    with pytest.raises(certify.EngineError, match="the engine cores stopped") as raised:
        certify.solve(formula, tmp_path / "p", engine="cores")
    assert raised.value.result.cost == checker.check(formula, tmp_path / "p").upper == 3


def two_jobs_beside_a_thread():
    threading.Thread(target=time.sleep, args=(99,), daemon=True).start()
    return certify.solve(max_k_sat(1, 2, 60, 500), engine="search", jobs=2)


def test_a_pools_worker_solves_with_one_job_and_says_so():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        result = pool.apply(two_jobs_beside_a_thread)
    assert result.status is Status.OPTIMUM
    assert any(note.startswith("one job was used instead of 2") for note in result.notes)


@pytest.mark.parametrize("module", ["certify", "checker"])
def test_ctrl_c_during_an_import_is_no_traceback(module):
    program = (
        "import runpy, signal, sys\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def press(event, details):\n"
        "    if event == 'import' and details[0] == 'formats.errors':\n"
        "        signal.raise_signal(signal.SIGINT)\n"
        "sys.addaudithook(press)\n"
        f"runpy.run_module({module!r}, run_name='__main__')"
    )
    done = subprocess.run([sys.executable, "-c", program], env=ENVIRONMENT, capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"maxcert: interrupted\n")


def test_joiners_in_a_file_name_are_printed_as_text(tmp_path):
    name = "a\N{ZERO WIDTH NON-JOINER}b\N{RIGHT-TO-LEFT OVERRIDE}.wcnf"
    assert "a\N{ZERO WIDTH NON-JOINER}b\\u202e.wcnf" in maxcert("solve", tmp_path / name).stderr


# The Evaluation's form, and clusters


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (1, 2, 0)], ids=str)
def test_the_evaluation_gives_its_time_limit_after_the_formula(endless, order):
    words = "--competition", endless, 1.5
    done = maxcert("solve", *(words[place] for place in order))
    assert done.returncode == 10 and "c stopped early: time limit" in done.stdout
    bounds = [int(line[3:]) for line in lines_of(done.stdout, "c") if line.startswith("LB ")]
    assert bounds == sorted(set(bounds)) and f"c bounds {bounds[-1]} " in done.stdout


def test_a_second_word_is_refused_outside_the_competition(endless):
    assert "only with --competition" in maxcert("solve", endless, 300).stderr


@pytest.mark.long
def test_a_scheduler_that_was_never_reached_draws_a_warning(endless):
    pytest.importorskip("distributed")
    with socket.socket() as silent:  # our own port, on which nothing listens
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = maxcert("solve", endless, "--scheduler", address, "--time-limit", 2)
    assert f"warning: the scheduler at {address} had not been reached" in done.stderr
    assert done.returncode == 3 and lines_of(done.stdout, "v")
