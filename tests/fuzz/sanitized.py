"""Runs a fuzz harness on extension modules built with AddressSanitizer and fuzzer coverage.

    python -m tests.fuzz.sanitized certificates replay 600
    python -m tests.fuzz.sanitized formulas dimacs 600

It needs Linux and clang, and builds a copy of the sources in a temporary folder, which it keeps
only if the harness fails. With `--folder`, the copy stays there and later runs reuse its build.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[2]
BUILD = {"CC": "clang", "LDSHARED": "clang -shared", "CFLAGS": "-fsanitize=address,fuzzer-no-link"}
RUN = {
    "LD_PRELOAD": os.path.join(atheris.path(), "asan_with_fuzzer.so"),
    # Python frees little when it exits, and allocates too often to record long call stacks.
    "ASAN_OPTIONS": "detect_leaks=0:malloc_context_size=2",
    "PYTHONMALLOC": "malloc",  # so that the sanitizer sees every allocation
}
BUILT = ("*.so", "*.c", "__pycache__")


def copy_sources(folder):
    for name in ("formats", "checker", "tests", "certify"):
        # The engines only write seeds, so they stay interpreted.
        ignored = shutil.ignore_patterns(*BUILT, *["*.pxd"] * (name == "certify"))
        shutil.copytree(ROOT / name, folder / name, ignore=ignored, dirs_exist_ok=True)
    for name in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy2(ROOT / name, folder)


def python_in(folder, environment, *arguments):
    environment = {**os.environ, **environment, "PYTHONPATH": str(folder)}
    return subprocess.call([sys.executable, *arguments], cwd=folder, env=environment)


def main():
    parser = argparse.ArgumentParser(description="Fuzzes under AddressSanitizer.")
    parser.add_argument("harness", choices=["certificates", "formulas"])
    parser.add_argument("target")
    parser.add_argument("seconds")
    parser.add_argument("--folder", type=Path, help="where to keep the copy and its build")
    arguments = parser.parse_args()
    folder = (arguments.folder or Path(tempfile.mkdtemp(prefix="maxcert-fuzz-"))).resolve()
    copy_sources(folder)
    status = python_in(folder, BUILD, "setup.py", "-q", "build_ext", "--inplace")
    if status or not any(folder.glob("checker/fast/*.so")):
        sys.exit(f"the build with clang failed in {folder}")
    harness = [f"tests.fuzz.{arguments.harness}", arguments.target, arguments.seconds]
    if python_in(folder, RUN, "-m", *harness, "--compiled"):
        sys.exit(f"the harness failed: see {folder / 'build' / 'fuzz'}")
    if arguments.folder is None:
        shutil.rmtree(folder)


if __name__ == "__main__":
    main()
