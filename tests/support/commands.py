"""Runs the real command in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
MAXCERT = [sys.executable, "-m", "certify"]
# Bytecode is cached, as it is in an installation.
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""}


def maxcert(*words, **options):
    options = {"capture_output": True, "text": True, "timeout": 120, "env": ENVIRONMENT, **options}
    done = subprocess.run([*MAXCERT, *map(str, words)], **options)
    assert "Traceback" not in str(done.stderr)
    return done


def start_maxcert(*words, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
    return subprocess.Popen([*MAXCERT, *map(str, words)], env=ENVIRONMENT, **options)


def lines_of(output, kind):
    return [line[2:] for line in output.splitlines() if line.startswith(f"{kind} ")]
