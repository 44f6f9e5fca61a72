"""Runs the tests of `formats` and `checker` on other Pythons, and compares what they read.

    python -m tests.pythons.run /usr/bin/python3.11 /opt/python3.15/bin/python

Each Python gets a copy of the sources and an environment of its own, and runs them interpreted.
The checkout itself will not do, since a Python of the same version would load its built modules.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.support.commands import ROOT

FOLDERS = "formats", "checker", "certify", "tests", "docs", "examples"
FILES = "pyproject.toml", "setup.py", "README.md"
BUILT = shutil.ignore_patterns("*.so", "*.pyd", "*.c", "__pycache__")
TEST_TOOLS = "pytest", "hypothesis", "cnfgen"
TESTS = (
    "tests/formats",
    "tests/checker",
    "tests/faults/test_formulas.py",
    "tests/faults/test_readers.py",
    "tests/faults/test_workers.py",
)


def passes_on(python, copy):
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, copy / folder, ignore=BUILT)
    for file in FILES:
        shutil.copy(ROOT / file, copy)
    own = copy / ".venv" / "bin" / "python"
    commands = [
        [python, "--version"],
        [python, "-m", "venv", ".venv"],
        [own, "-m", "pip", "install", "--quiet", "--editable", ".", *TEST_TOOLS],
        [own, "-m", "pytest", "--quiet", "-m", "not long", *TESTS],
    ]
    environment = {**os.environ, "MAXCERT_INTERPRETED": "1", "PYTHONPATH": str(copy)}
    output = ""
    for command in commands:
        done = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
        output += done.stdout + done.stderr
        if done.returncode:
            break
    print(f"{python}: {output}", flush=True)
    return done.returncode == 0


def main(names):
    pythons = [shutil.which(name) for name in names]
    if not names or None in pythons:
        sys.exit(f"usage: python -m tests.pythons.run PYTHON..., each of which must exist: {names}")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        copies = [Path(folder, str(place)) for place in range(len(pythons))]
        if not all(list(pool.map(passes_on, map(os.path.abspath, pythons), copies))):
            return 1
        environment = {**os.environ, "MAXCERT_COPIES": os.pathsep.join(map(str, copies))}
        command = [sys.executable, "-m", "pytest", "--quiet", "-rs", "tests/pythons"]
        return subprocess.run(command, cwd=ROOT, env=environment).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
