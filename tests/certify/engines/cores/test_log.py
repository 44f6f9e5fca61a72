"""CaDiCaL's log: where it is kept, and what happens when it is damaged."""

import errno
import io
import os
import random
import subprocess
import sys
import tempfile

import pytest

from certify.engines.common.order import OrderEncoding
from certify.engines.common.writer import StepWriter
from certify.engines.cores import cadical, contract, log, turns
from certify.engines.cores.clauses import Clauses
from certify.engines.cores.encoding import Encoding
from certify.engines.cores.lidrup import DamagedLog, LidrupReader
from certify.engines.cores.steps import Steps
from formats import FileError, Formula
from tests.support.engines import prove, verdict_of


@pytest.fixture(autouse=True)
def every_question_is_hard(monkeypatch):
    contract.complaint()  # Its answer is cached, so it must come before any test's patches.
    monkeypatch.setattr(turns, "INTERNAL_CONFLICTS", 0)


def unsatisfiable(variables=120):
    rng = random.Random(0)
    triples = (rng.sample(range(1, variables + 1), 3) for _ in range(5 * variables))
    return Formula.from_clauses(hard=[[rng.choice((x, -x)) for x in each] for each in triples])


def refutes(formula):
    _, certificate = prove(formula, "cores")
    refusal = verdict_of(formula, certificate).refusal
    return refusal is None and certificate.endswith(b"unsatisfiable\n")


def steps_from(content):
    """What a log yields for the hard clauses (1 2), (1 -2) and (-1 3)."""
    formula = Formula.from_clauses(hard=[[1, 2], [1, -2], [-1, 3]])
    sink = io.BytesIO()
    proof = StepWriter(sink)
    steps = Steps(proof, Encoding(OrderEncoding(formula, lambda: None), Clauses()), 4)
    reader = LidrupReader(steps, lambda: None)
    reader.read(bytearray(content), len(content))
    reader.justify()
    steps.learn_clause([3])
    proof.flush()
    return sink.getvalue().decode().splitlines()


INPUTS = b"i\2\2\4\0i\4\2\5\0i\6\3\6\0q\7\0"  # ids and variables are doubled
NEEDED, SPARE = b"l\10\2\0\2\4\0", b"l\12\4\6\0\2\6\0"
CORE = b"sUNSATISFIABLEu\7\0\10\6\0"


def test_only_needed_lemmas_are_written():
    assert steps_from(INPUTS + NEEDED + SPARE + CORE) == ["learn 4(1) by 1 2", "learn 5(3) by 4 3"]


def test_a_deleted_lemma_is_written_for_one_that_came_from_it():
    content = INPUTS + NEEDED + b"l\12\6\0\10\6\0" + b"d\10\0" + b"u\7\0\12\0"
    assert steps_from(content) == ["learn 4(1) by 1 2", "learn 5(3) by 4 3", "learn 6(3) by 5"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (INPUTS + NEEDED + CORE[:-1], "cut short"),
        (INPUTS + NEEDED, "no record of the core"),
        (INPUTS + SPARE + CORE, "unknown clause 4"),
        (INPUTS + NEEDED + b"d\10\0" + CORE, "unknown clause 4"),
        (INPUTS + b"l\10\2\0\3\0", "more than unit propagation"),
        (INPUTS + b"?", "begins with byte 63"),
    ],
)
def test_damage_is_noticed(content, cause):
    with pytest.raises(DamagedLog, match=cause):
        steps_from(content)


def test_hints_hold_under_eager_simplification(monkeypatch):
    eager = {"elim": 1, "elimint": 10, "inprobeint": 1, "reduceint": 10, "preprocesslight": 1}
    monkeypatch.setattr(cadical, "CADICAL_OPTIONS", cadical.CADICAL_OPTIONS | eager)
    assert refutes(unsatisfiable())


@pytest.mark.parametrize("has_memory_files", [True, False])
def test_a_long_log_moves_to_a_file_with_no_name(has_memory_files, monkeypatch, tmp_path):
    listings = []
    open_file = log._disk_file

    def watched():
        file = open_file()
        listings.append(os.listdir(tmp_path))
        return file

    if not has_memory_files:
        monkeypatch.delattr(os, "memfd_create", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(log, "MEMORY_BYTES", 20_000)
    monkeypatch.setattr(log, "_disk_file", watched)
    assert refutes(unsatisfiable())
    assert listings
    assert not any(listings)


def test_a_full_disk_is_a_file_error(monkeypatch):
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(log, "MEMORY_BYTES", 0)
    monkeypatch.setattr(log, "_disk_file", Full)
    with pytest.raises(FileError, match="temporary log: No space left"):
        prove(unsatisfiable(), "cores")


LIMITED = """
import resource, sys
from formats import FileError, Formula
from tests.support.engines import prove
from certify.engines.cores import turns
turns.INTERNAL_CONFLICTS = 0
formula = Formula.from_clauses(hard=[[1]] + [[-x, x + 1] for x in range(1, 900)] + [[-900]])
prove(formula, "cores")
for size in range(0, 6000, 97):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))
    try:
        prove(formula, "cores")
    except FileError:
        continue
    sys.exit(f"no error at {size} bytes")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on file sizes")
def test_a_write_that_the_solver_loses_is_a_file_error(request):
    command = [sys.executable, "-c", LIMITED]
    result = subprocess.run(command, cwd=request.config.rootpath, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="needs /proc")
def test_no_descriptor_is_left_open(monkeypatch):
    monkeypatch.setattr(log, "MEMORY_BYTES", 0)
    before = set(os.listdir("/proc/self/fd"))
    prove(unsatisfiable(), "cores")
    assert len(os.listdir("/proc/self/fd")) <= len(before)
