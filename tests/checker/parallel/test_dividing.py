import gzip
import pickle
import random
from contextlib import nullcontext

import pytest

from checker.checking import check_with_progress
from checker.fast.running import NAME
from checker.parallel import dividing, parts
from checker.parallel.outline import Outliner
from tests.checker.fast.comparing import essence, text_of
from tests.checker.fast.row_walks import EVERY_KIND, walk_of
from tests.checker.fast.samples import ENGINES, damaged, proofs, search_tree
from tests.checker.kernel.case import certificate, formula
from tests.checker.kernel.cases import CASES
from tests.checker.parallel.cluster import dask_cluster
from tests.support.engines import verdict_of

pytestmark = pytest.mark.long


class ShuffledWorkers:
    """Runs the tasks in this process, late and in random order."""

    count = 2

    def __init__(self, jobs, scheduler, shared):
        self.shared, self.calls, self.submitted, self.rng = shared, [], 0, random.Random(0)

    def submit(self, function, *arguments):
        self.calls.append((self.submitted, pickle.dumps((function, arguments))))
        self.submitted += 1
        return self.submitted - 1

    def wait(self, timeout=None):
        if timeout == 0 and self.rng.random() < 0.7:
            return []
        task, call = self.calls.pop(self.rng.randrange(len(self.calls)))
        function, arguments = pickle.loads(call)
        return [(task, function(self.shared, *arguments))]


@pytest.fixture(params=[1, 70], ids=["a line a part", "a few lines a part"])
def tiny_parts(request, monkeypatch):
    monkeypatch.setattr(dividing, "open_workers", lambda *a: nullcontext(ShuffledWorkers(*a)))
    monkeypatch.setattr(dividing, "PART_BYTES", request.param)


def divided(formula, text, **options):
    """The verdict of two jobs, which must be that of one."""
    verdict = verdict_of(formula, text, replay="fast", jobs=2, **options)
    assert essence(verdict) == essence(verdict_of(formula, text, replay="fast"))
    return verdict


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("assume 1; core w1 1; close => 5; fix 5", "assume 1; close => 5; fix 5"),
        ("assume; fix 1; assume 2; fix 2; leave; fix 3", "assume; fix 1; assume 2; leave; fix 3"),
        (
            "assume; assume 2; top 3; close => 4; model bits; leave",
            "assume; top 3; model bits; leave",
        ),
        (
            "assume; drop 1; assume 2{>= 1}; drop 3; close => 2",
            "assume; drop 1; assume 2{>= 1}; close => 2",
        ),
        ("top 4; assume; c leave; leave; top 3", "top 4; assume; leave; top 3"),
        ("fix 1; close => 2; assume; learn 1(); leave", "fix 1; close => 2; assume; leave"),
    ],
)
def test_an_outline_keeps_only_what_outlives_a_scope(script, expected):
    outline = Outliner().outline
    text, expected = certificate(script).encode(), certificate(expected).encode()
    for cut in [place + 1 for place, symbol in enumerate(text) if symbol == ord("\n")]:
        assert outline(outline(text[:cut]) + outline(text[cut:])) == expected
    assert outline(text.replace(b"\n", b"\n\t")[:-1]).replace(b"\t", b"") == expected


def test_the_kernels_cases(tiny_parts):
    for case in CASES.values():
        divided(case.formula, certificate(case.script))


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_random_steps(tiny_parts, kind):
    for seed in range(4):
        rng = random.Random(f"{kind} {seed}")
        random_one, walk = walk_of(rng, kind, 100)
        lines = walk.finish()
        verdict = divided(random_one, text_of(lines))
        assert verdict.verified
        assert verdict.checker.endswith(" parts")
        for count, line in rng.sample(walk.wrong, 5):
            forged = text_of([*lines[:count], line, *lines[count:]])
            assert divided(random_one, forged).refusal.line == count + 1


@pytest.mark.parametrize("engine", ENGINES)
def test_damaged_certificates(tiny_parts, engine):
    rng = random.Random(engine)
    for proved, text in proofs(engine, 1):
        assert divided(proved, text).verified
        for _ in range(3):
            divided(proved, damaged(rng, text))


def test_a_scope_that_is_skipped_must_still_be_proved(tiny_parts):
    script = "model bits 0; assume; c nothing; close => 0; conclude optimum 3"
    assert divided(formula("3: 1, 2: -1"), certificate(script)).refusal.line == 5


def test_a_cut_that_is_skipped_must_still_be_proved(tiny_parts):
    budget = formula("", "h: -2x1 -2x2 >= -3", variables=2)
    script = "assume 2{1x1 1x2 >= %d}; weigh 1 1*1 2*2; close => 2; conclude bounds 0 inf"
    assert divided(budget, certificate(script % 2)).checker.endswith(" parts")
    assert divided(budget, certificate(script % 1)).refusal.line == 3


def test_relying_on_top_inside_a_scope_that_is_left_is_remembered(tiny_parts):
    script = "model bits 0; assume; harden 1; leave; conclude optimum 3"
    assert "lower bound 0" in divided(formula("3: 1"), certificate(script)).refusal.reason


def test_an_odd_spelling_cannot_hide_a_scope(tiny_parts):
    script = "model bits 1; assume; assume1; core w2 2; close=>3; fix 3; core w2 1; close => 0"
    verdict = divided(formula("3: 1, 2: -1"), certificate(f"{script}; conclude optimum 2"))
    assert verdict.optimum == 2


def test_room_runs_out_at_the_same_line(tiny_parts, monkeypatch):
    monkeypatch.setattr("formats.limits.FREE_ROOM", 0)
    wide = formula(f"h: {' '.join(map(str, range(1, 700)))}", variables=700)
    scope = "; ".join(["assume", *(f"split w1 1 on 700 => {n}" for n in range(2, 30, 2))])
    short = scope.partition("; split w1 1 on 700 => 12")[0]
    text = certificate(f"{short}; leave; {scope}; leave; conclude bounds 0 inf")
    refusal = divided(wide, text).refusal
    assert (refusal.line, "limit on room" in refusal.reason) == (22, True)
    assert verdict_of(wide, text, replay="reference").refusal.line == 22


def test_a_long_outline_ends_the_dividing(tiny_parts, monkeypatch):
    monkeypatch.setattr(parts, "LONGEST_OUTLINE", 100)
    lines = [f"learn {number}(1 -1)" for number in range(2, 200)]
    verdict = divided(formula("1: 1"), text_of(["maxcert 1", *lines, "conclude bounds 0 inf"]))
    assert verdict.verified
    assert 1 < int(verdict.checker.split()[2]) < 10


@pytest.mark.parametrize("first_step", [b"top 99\n", b"leave\n"])
def test_broken_compression_counts_only_after_the_lines_before_it(first_step):
    text = b"maxcert 1\n" + first_step + b"assume\nleave\n" * 50_000
    verdict = divided(formula("1: 1"), gzip.compress(text)[:-100])
    assert (verdict.refusal.line == 2) == (first_step == b"leave\n")


@pytest.mark.parametrize("forking", [True, False])
def test_real_processes(monkeypatch, forking):
    if not forking:
        monkeypatch.setattr("checker.workers.local.can_fork", lambda: False)
        monkeypatch.setattr(dividing, "can_fork", lambda: False)
    tree, text = search_tree()
    verdict = divided(tree, text)
    assert verdict.optimum is not None
    assert verdict.checker.startswith(f"{NAME} in ")
    at = text.rindex(b"core", 0, text.index(b"close", len(text) // 2))
    refusal = divided(tree, text[:at] + b"c " + text[at:]).refusal
    assert (refusal.step, refusal.line) == ("close", text.count(b"\n", 0, at) + 2)


def test_a_cluster_checks_to_the_end_though_a_worker_is_killed(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    tree, text = search_tree()
    path = tmp_path / "proof.mcert"
    path.write_bytes(text)
    monkeypatch.setattr("formats.io.files.BLOCK_BYTES", len(text) // 20)
    with dask_cluster(tmp_path) as (address, processes):

        def kill_half_way(bytes_read):
            if bytes_read > len(text) // 2:
                processes[0].kill()

        verdict = check_with_progress(tree, path, kill_half_way, replay="fast", scheduler=address)
        assert processes[0].wait(10) != 0
        assert not divided(tree, text.replace(b"core", b"c", 200), scheduler=address).verified
        with_rows, walk = walk_of(random.Random(0), "huge", 300)
        assert divided(with_rows, text_of(walk.finish()), scheduler=address).checker.endswith(
            " parts"
        )
    assert essence(verdict) == essence(verdict_of(tree, text))
    assert verdict.checker.endswith(" parts")


def test_a_part_too_long_for_its_slot_travels_by_itself():
    slots = dividing.Slots(2, 4)
    places = [slots.fill(texts) for texts in ([b"ab", b"cd"], [b"e"], [b"fgh", b"ij"])]
    assert [bytes(slots.view(place)) for place in places[:2]] == [b"abcd", b"e"]
    assert places[2] == b"fghij"
