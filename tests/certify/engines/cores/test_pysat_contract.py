"""What the engine assumes of the calls that PySAT does not document."""

import itertools
import os
import signal
import subprocess
import sys
import tempfile

import pysolvers
import pytest

from certify.engines.cores.cadical import CADICAL_OPTIONS
from tests.support.generate import pigeonhole


class Traced:
    def __init__(self, file):
        self.file = file
        self.solver = pysolvers.cadical300_new()
        for name, value in (CADICAL_OPTIONS | {"lidrup": 1, "binary": 1}).items():
            pysolvers.cadical300_set(self.solver, name, value)
        self.stream = pysolvers.cadical300_tracepr(self.solver, file.fileno())

    def solve(self, clauses, assumptions):
        for clause in clauses:
            pysolvers.cadical300_add_cl(self.solver, clause)
        return pysolvers.cadical300_solve_lim(self.solver, assumptions, 0)

    def log(self):
        pysolvers.flushpr(self.stream)
        self.file.seek(0)
        return self.file.read()


@pytest.fixture
def cadical():
    with tempfile.TemporaryFile(buffering=0) as file:
        traced = Traced(file)
        yield traced
        pysolvers.cadical300_del(traced.solver, None)
        pysolvers.flushpr(traced.stream)


def test_the_log_is_binary_and_has_each_core_with_its_hints(cadical):
    assert cadical.solve([[-1, 2], [-2, -3]], [1, 4, 3]) == -1
    assert pysolvers.cadical300_core(cadical.solver, [1, 4, 3]) == [1, 3]
    assert cadical.log() == b"i\2\3\4\0i\4\5\7\0q\2\10\6\0sUNSATISFIABLEu\6\2\0\2\4\0"


def test_clauses_added_between_calls_are_logged_with_their_ids(cadical):
    assert cadical.solve([[1, 2]], [-1]) == 1
    assert pysolvers.cadical300_model(cadical.solver) == [-1, 2]
    cadical.solve([[-2, 200]], [])
    assert b"i\4\5\x90\3\0" in cadical.log()


def test_a_refutation_is_an_empty_lemma(cadical):
    assert cadical.solve([[1], [-1]], []) == -1
    assert pysolvers.cadical300_core(cadical.solver, []) is None
    assert b"l\6\0\2\4\0" in cadical.log()


def test_opposite_assumptions_are_a_core_with_no_hints(cadical):
    assert cadical.solve([[1, 2]], [1, -1]) == -1
    assert pysolvers.cadical300_core(cadical.solver, [1, -1]) == [1, -1]
    assert cadical.log().endswith((b"u\2\3\0\0", b"u\3\2\0\0"))


def test_cadical_stops_at_its_budget_and_goes_on_later(cadical):
    pysolvers.cadical300_cbudget(cadical.solver, 10)
    assert cadical.solve(itertools.chain(*pigeonhole(6)), []) == 0
    assert cadical.solve([], []) == -1


INTERRUPTED = """
import itertools, signal
from formats import Formula
from tests.support.engines import prove
heard = []
signal.signal(signal.SIGINT, lambda *_: heard.append(True))
rows = [range(20 * pigeon + 1, 20 * pigeon + 21) for pigeon in range(21)]
apart = [[-a, -b] for column in zip(*rows) for a, b in itertools.combinations(column, 2)]
from certify.engines.cores import turns
turns.INTERNAL_CONFLICTS = 0
polls = itertools.count()
def should_stop():
    if next(polls) == 8:
        print("searching", flush=True)
    return bool(heard)
print(prove(Formula.from_clauses(hard=[*rows, *apart]), "cores", should_stop)[1].split()[-3:])
"""


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_an_interrupt_reaches_the_program_s_own_handler(request):
    command = [sys.executable, "-c", INTERRUPTED]
    root = request.config.rootpath
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout.readline() == "searching\n"
        child.send_signal(signal.SIGINT)
        assert child.stdout.read() == "[b'bounds', b'0', b'inf']\n"
    assert child.returncode == 0
