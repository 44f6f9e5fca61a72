import lzma
import random
import shutil
from contextlib import nullcontext

import pytest

import certify
import checker
from certify.cubes import division as dividing
from certify.cubes.division import Division
from certify.cubes.journal import open_journal
from certify.engines.common.cubes import CubeProof
from certify.engines.common.run import Run
from certify.engines.common.sink import MemorySink
from certify.engines.common.writer import StepWriter
from certify.engines.search import searching
from formats import FileError
from tests.checker.parallel.cluster import dask_cluster
from tests.support.commands import ROOT
from tests.support.corpus import INSTANCES, needs_corpus
from tests.support.engines import WorkersInTurn, prove, verdict_of
from tests.support.generate import KINDS, max_k_sat, random_formula

pytestmark = pytest.mark.long

LONG = max_k_sat(5, 3, 48, 680)


@pytest.fixture(scope="module")
def long_optimum():
    return certify.solve(LONG, engine="search").optimum


def finished_cubes(journal):
    return journal.read_bytes().count(b'{"cube"') if journal.exists() else 0


def joined_optimum(formula, path):
    verdict = checker.check(formula, path)
    assert verdict.outcome is checker.Outcome.OPTIMUM, verdict.refusal
    return verdict.optimum


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("inference", ["UP", "full"])
def test_the_finest_division_gives_one_jobs_optimum(kind, inference, monkeypatch):
    monkeypatch.setattr(searching, "TICKS_BETWEEN_POLLS", 1)
    monkeypatch.setattr(searching.Search, "find_first_model", lambda search: None)
    monkeypatch.setattr(dividing, "open_workers", lambda *a: nullcontext(WorkersInTurn(*a)))
    cubes = 0
    for seed in range(5):
        formula = random_formula(random.Random(seed), kind, variables=11, clauses=40)
        division = Division(jobs=2, slices=(0, 0))
        run, certificate = prove(formula, "search", inference=inference, divide=division)
        verdict = verdict_of(formula, certificate, replay="reference")
        assert verdict and verdict.outcome is not checker.Outcome.BOUNDS, verdict.refusal
        assert verdict.optimum == certify.solve(formula, engine="cores").optimum
        cubes += run.statistics.get("cubes", 0)
    assert cubes > 5 or inference == "full"


def test_two_jobs_share_many_cubes(tmp_path, long_optimum):
    result = certify.solve(LONG, tmp_path / "p.mcert", engine="search", jobs=2)
    assert result.statistics["cubes"] > 8
    assert result.optimum == joined_optimum(LONG, tmp_path / "p.mcert") == long_optimum
    assert [path.name for path in tmp_path.iterdir()] == ["p.mcert"]


@pytest.mark.parametrize("torn_bytes", [0, 1, 200])
def test_a_stopped_run_resumes_from_its_finished_cubes(tmp_path, long_optimum, torn_bytes):
    journal, proof = tmp_path / "cubes", tmp_path / "p.mcert"
    stopped = certify.solve(
        LONG, proof, jobs=2, resume=journal, should_stop=lambda: finished_cubes(journal) >= 4
    )
    assert stopped.status is certify.Status.SATISFIABLE
    assert checker.check(LONG, proof).outcome is checker.Outcome.BOUNDS
    whole = journal.read_bytes()
    journal.write_bytes(whole[: len(whole) - torn_bytes])  # as a kill in mid-write leaves it

    resumed = certify.solve(LONG, proof, jobs=2, resume=journal)
    assert resumed.statistics["resumed cubes"] == stopped.statistics["cubes"] - bool(torn_bytes)
    assert joined_optimum(LONG, proof) == long_optimum

    again = certify.solve(LONG, proof, resume=journal)
    assert "nodes" not in again.statistics and joined_optimum(LONG, proof) == long_optimum


class OneWeighing:
    """A problem whose root cube is closed by a step of version 2."""

    def bound(self, cube):
        return 0

    def prove(self, cube, is_root, top, seconds):
        return CubeProof(b"weigh 1\n", [], None, 1, 0.0, version=2)


def test_a_cubes_version_reaches_the_proof_and_survives_a_resume(tmp_path, monkeypatch):
    monkeypatch.setattr(dividing, "open_workers", lambda *a: nullcontext(WorkersInTurn(*a)))
    for resumed in None, 1:
        run = Run(LONG, StepWriter(MemorySink()))
        with Division(resume=tmp_path / "cubes")(run, OneWeighing(), []) as forest:
            assert run.proof.version == 1
            forest.write(lambda cube: None)
        assert (run.statistics.get("resumed cubes"), run.proof.version) == (resumed, 2)


def test_another_formulas_cubes_are_refused_and_kept(tmp_path):
    with open_journal(tmp_path / "cubes", max_k_sat(1, 2, 5, 9), None) as journal:
        journal.append({"model": [0] * 5})
    before = (tmp_path / "cubes").read_bytes()
    with pytest.raises(FileError, match="cubes of another formula"):
        certify.solve(max_k_sat(2, 2, 5, 9), resume=tmp_path / "cubes")
    assert (tmp_path / "cubes").read_bytes() == before


def test_a_cluster_proves_the_optimum_though_a_worker_is_killed(tmp_path, long_optimum):
    pytest.importorskip("distributed")
    journal, proof = tmp_path / "cubes", tmp_path / "p.mcert"
    cubes_at_kill = []
    with dask_cluster(tmp_path) as (address, workers):

        def kill_one_in_mid_run():
            if not cubes_at_kill and finished_cubes(journal) >= 3:
                cubes_at_kill.append(finished_cubes(journal))
                workers[0].kill()
            return False

        result = certify.solve(
            LONG, proof, scheduler=address, resume=journal, should_stop=kill_one_in_mid_run
        )
        assert workers[0].wait(10) != 0
    assert cubes_at_kill[0] < result.statistics["cubes"]
    assert result.optimum == joined_optimum(LONG, proof) == long_optimum


def test_a_resume_file_of_version_1_is_taken_up(tmp_path):
    frozen = ROOT / "tests/frozen/resume-v1"
    shutil.copy(frozen / "formula.cubes", tmp_path)
    formula, proof = frozen / "formula.wcnf", tmp_path / "p.mcert"
    result = certify.solve(formula, proof, resume=tmp_path / "formula.cubes")
    assert result.statistics["cubes"] > result.statistics["resumed cubes"] == 2
    assert joined_optimum(formula, proof) == 21


@needs_corpus
def test_a_long_resume_file_of_release_1_0_is_taken_up(tmp_path):
    released = INSTANCES.parent / "released/max2sat-100-1000.cubes.xz"
    (tmp_path / "cubes").write_bytes(lzma.decompress(released.read_bytes()))
    formula, proof = INSTANCES / "generated/max2sat-100-1000.cnf", tmp_path / "p.mcert"
    result = certify.solve(formula, proof, resume=tmp_path / "cubes", jobs=2)
    assert result.statistics["resumed cubes"] > 1
    assert result.optimum == joined_optimum(formula, proof)
