"""Stops, kills and failing disks: a file under its final name is always whole."""

import os
import resource
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest

from formats import write_formula
from tests.support.commands import ENVIRONMENT, lines_of, maxcert, start_maxcert
from tests.support.generate import max_k_sat

WAYS = [[], ["--engine", "search"], ["--engine", "cores"], ["--jobs", "2"]]


def wait_until_writing(process, folder):
    """Until it holds a nameless file in the folder, and so is past reading the formula."""
    for _ in range(3000):
        with suppress(OSError):
            links = map(os.readlink, Path(f"/proc/{process.pid}/fd").iterdir())
            if any(link.startswith(f"{folder}/#") for link in links):
                return time.sleep(0.7)
        time.sleep(0.01)
    pytest.fail("the solver never began to write")


def verified_bounds(formula):
    done = maxcert("check", formula, "p.mcert")
    assert done.returncode == 3, done.stdout
    return lines_of(done.stdout, "s")[0].removeprefix("VERIFIED BOUNDS ").split()


@pytest.mark.parametrize(
    ("way", "stop"), [*((way, signal.SIGINT) for way in WAYS), (["--jobs", "2"], signal.SIGTERM)]
)
def test_a_signal_ends_with_a_model_and_certified_bounds(folder, endless, way, stop):
    with start_maxcert("solve", endless, "-o", "p.mcert", *way, start_new_session=True) as process:
        wait_until_writing(process, folder)
        os.killpg(process.pid, stop)  # to the workers too, as a terminal or a batch system does
        output, errors = process.communicate(timeout=60)
    assert (lines_of(output, "s"), process.returncode, errors) == (["SATISFIABLE"], 3, "")
    lower, upper = verified_bounds(endless)
    assert f"c bounds {lower} {upper}" in output and lines_of(output, "o") == [upper]


def test_the_time_limit_gives_a_lower_bound_above_0(endless):
    done = maxcert("solve", endless, "-o", "p.mcert", "--time-limit", 2, "--competition")
    assert done.returncode == 10 and "stopped early: time limit" in done.stdout
    assert int(verified_bounds(endless)[0]) > 0


def test_a_stop_before_any_model_is_unknown(endless):
    done = maxcert("solve", endless, "-o", "p.mcert", "--time-limit", 0, "--competition")
    assert (lines_of(done.stdout, "s"), done.returncode) == (["UNKNOWN"], 0)
    assert verified_bounds(endless) == ["0", "inf"]


def test_the_memory_limit_ends_with_bounds(folder):
    write_formula(max_k_sat(1, 3, 22, 700), "wide.wcnf")
    done = maxcert(
        "solve", "wide.wcnf", "--engine", "eliminate", "--memory-limit", "50M", "-o", "p.mcert"
    )
    assert done.returncode == 3 and "stopped early: memory limit" in done.stdout
    assert verified_bounds("wide.wcnf")[1] == "inf"


@pytest.mark.parametrize("way", WAYS)
def test_a_kill_harms_nothing_and_leaves_nothing(folder, endless, way):
    (folder / "p.mcert").write_text("the earlier file")
    before = sorted(os.listdir())
    with start_maxcert("solve", endless, "-o", "p.mcert", *way) as process:
        wait_until_writing(process, folder)
        process.kill()
        process.communicate(timeout=60)  # which ends only when no worker holds the pipes
    assert sorted(os.listdir()) == before
    assert (folder / "p.mcert").read_text() == "the earlier file"


@pytest.mark.parametrize("way", WAYS)
def test_a_full_disk_harms_nothing_and_leaves_nothing(folder, endless, way):
    (folder / "p.mcert").write_text("the earlier file")
    before = sorted(os.listdir())
    done = maxcert(
        *("solve", endless, "-o", "p.mcert", "--time-limit", 1, *way),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)),
        env=ENVIRONMENT | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert done.returncode == 2 and "cannot" in done.stderr and "\nv " in done.stdout
    assert sorted(os.listdir()) == before
    assert (folder / "p.mcert").read_text() == "the earlier file"


@pytest.mark.parametrize("output", ["no/such/folder/p.mcert", ".", "small.wcnf/p"])
def test_an_unwritable_output_is_an_error(folder, output):
    done = maxcert("solve", "small.wcnf", "-o", output)
    assert (done.returncode, done.stdout) == (2, "") and "cannot write" in done.stderr


@pytest.mark.parametrize(
    "words",
    [
        "solve small.wcnf -o link",
        "solve small.wcnf -o other.out --model other.out",
        "solve small.wcnf --resume small.wcnf",
        "solve small.wcnf --resume same -o same",
        "refute small.wcnf p.mcert -o p.mcert",
        "convert small.wcnf p.mcert -o link",
        "explain small.wcnf p.mcert --html small.wcnf",
    ],
)
def test_an_output_that_is_an_input_is_refused(folder, words):
    maxcert("solve", "small.wcnf", "-o", "p.mcert")
    (folder / "other.out").write_text("v 10\n")
    (folder / "link").symlink_to("small.wcnf")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = maxcert(*words.split())
    assert done.returncode == 2 and "same file as the input" in done.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    "words",
    [
        "solve small.wcnf",
        "solve small.wcnf -o -",
        "check small.wcnf p.mcert",
        "explain small.wcnf p.mcert",
    ],
)
def test_a_closed_pipe_is_an_error(folder, words):
    maxcert("solve", "small.wcnf", "-o", "p.mcert")
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = maxcert(*words.split(), capture_output=False, stdout=pipe, stderr=subprocess.PIPE)
    assert done.returncode == 2 and done.stderr.count("maxcert: ") == 1
    assert ("\nv 10\n" in done.stderr) == words.endswith("-o -")  # the model is not lost
