"""Installs the project outside the checkout in each way, and runs its main job there.

    python -m tests.installation.check

It installs from a wheel, which `build` makes from the sdist, from a local git URL, and from the
sdist with no C compiler.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# What is tested is the packaging, and unoptimised builds take a third of the time.
ENVIRONMENT = {**os.environ, "CFLAGS": "-O0 -g0", "PYTHONPATH": ""}
NOTICE = "running interpreted"


def run(*words, cwd, **environment):
    done = subprocess.run(
        list(map(str, words)),
        cwd=cwd,
        env=ENVIRONMENT | environment,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(f"{' '.join(map(str, words))} failed:\n{done.stdout}\n{done.stderr}")
    return done


def main_job(folder, compiled):
    maxcert = folder / "venv/bin/maxcert"
    for engine in "eliminate", "search", "cores", "linear", "auto":
        solved = run(maxcert, "solve", "f.rcnf", "-o", "f.mcert", "--engine", engine, cwd=folder)
        assert (NOTICE in solved.stderr) != compiled, solved.stderr
        for flag in "--fast", "--reference":
            checked = run(maxcert, "check", "f.rcnf", "f.mcert", flag, "--json", cwd=folder)
            verdict = json.loads(checked.stdout)
            assert verdict["outcome"] == "optimum"
            assert f"\no {verdict['optimum']}\n" in solved.stdout
    run(maxcert, "explain", "f.rcnf", "f.mcert", "--html", "f.html", cwd=folder)
    run(maxcert, "solve", "rows.rcnf", "-o", "rows.mcert", cwd=folder)
    run(maxcert, "check", "rows.rcnf", "rows.mcert", "--fast", cwd=folder)


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(ROOT / "examples/deliveries.rcnf", folder / "f.rcnf")
        shutil.copy(ROOT / "examples/budget.rcnf", folder / "rows.rcnf")
        run("git", "clone", "--quiet", ROOT, "clone", cwd=folder)
        run(sys.executable, "-m", "build", "--outdir", "dist", "clone", cwd=folder)
        venv.create(folder / "venv", with_pip=True)
        pip = folder / "venv/bin/pip"
        (wheel,), (sdist,) = folder.glob("dist/*.whl"), folder.glob("dist/*.tar.gz")
        for title, source, environment in [
            ("a wheel that was built from the sdist", wheel, {}),
            ("a git URL", f"git+{(folder / 'clone').as_uri()}", {}),
            ("the sdist, with no C compiler", sdist, {"CC": "no-such-compiler"}),
        ]:
            run(pip, "install", "--no-cache-dir", source, cwd=folder, **environment)
            main_job(folder, compiled=not environment)
            run(pip, "uninstall", "--yes", "maxcert", cwd=folder)
            print(f"The main job runs from {title}.", flush=True)


if __name__ == "__main__":
    main()
