"""Every formula of the corpus reads the same here and on the Pythons that run.py has set up."""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.pythons.digests import digest
from tests.support.corpus import INSTANCES, needs_corpus, rows

COPIES = [folder for folder in os.environ.get("MAXCERT_COPIES", "").split(os.pathsep) if folder]


def digests_in(copy, paths):
    done = subprocess.run(
        [f"{copy}/.venv/bin/python", "-m", "tests.pythons.digests"],
        input="\n".join(paths),
        stdout=subprocess.PIPE,
        text=True,
        cwd=copy,
        check=True,
    )
    return dict(zip(paths, done.stdout.splitlines(), strict=True))


@needs_corpus
@pytest.mark.skipif(not COPIES, reason="`make pythons-test` runs this")
def test_every_formula_reads_the_same_on_every_python():
    listed = rows("optima.tsv") + rows("harder.tsv")
    is_invalid = {
        str(INSTANCES.resolve() / row["file"]): row["optimum"] == "REFUSE" for row in listed
    }
    with ThreadPoolExecutor() as pool:
        theirs = [pool.submit(digests_in, copy, list(is_invalid)) for copy in COPIES]
        ours = {path: digest(path) for path in is_invalid}
    assert {path: text.startswith("refused") for path, text in ours.items()} == is_invalid
    for each in theirs:
        assert each.result() == ours
