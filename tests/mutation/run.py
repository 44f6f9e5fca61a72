"""Mutation testing of the kernel: python -m tests.mutation.run [MODULE ...]

Each mutant is loaded in a forked process, which runs the kernel's tests until one fails. No file
is changed. mutmut and Cosmic Ray have no operator that removes a `raise` or a call.
"""

import importlib
import os
import resource
import signal
import sys
from functools import partial
from importlib.machinery import ModuleSpec
from pathlib import Path

from checker import kernel, replay
from tests.checker.kernel import test_steps
from tests.mutation.equivalent import EQUIVALENT
from tests.mutation.mutants import mutants

SOURCES = sorted(Path(kernel.__file__).parent.glob("[a-z]*.py"))
# A mutant that never ends is stopped. Processor time, so that a busy machine kills none.
CPU_SECONDS = 2
MEMORY_BYTES = 2 << 30


def tests_in(module):
    for name, test in vars(module).items():
        if not name.startswith("test_"):
            continue
        marks = getattr(test, "pytestmark", [])
        if not marks:
            yield test
        for names, rows in (mark.args for mark in marks):
            yield from (partial(test, *([row] if isinstance(names, str) else row)) for row in rows)


class _Importer:
    def __init__(self, modules):
        self.modules = modules

    def find_spec(self, name, path, target=None):
        return ModuleSpec(name, self) if name in self.modules else None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        exec(self.modules[module.__name__], vars(module))


def in_child(run, seconds=CPU_SECONDS):
    """Whether `run` returns in a forked process, with no exception and within the limits."""
    child = os.fork()
    if child:
        return os.waitpid(child, 0)[1] == 0
    status = 1
    try:
        signal.setitimer(signal.ITIMER_PROF, seconds)
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        run()
        status = 0
    finally:
        os._exit(status)


def passes(modules, tests):
    """Whether all tests pass on the kernel made of these code objects."""

    def run():
        for name in modules:
            del sys.modules[name]
            delattr(kernel, name.rpartition(".")[2])
        sys.meta_path.insert(0, _Importer(modules))
        importlib.reload(replay)
        for test in tests:
            test()

    return in_child(run)


def main():
    if not __debug__:
        sys.exit("the tests assert: run without -O")
    known = [path.stem for path in SOURCES]
    chosen = sys.argv[1:] or known
    if not set(chosen) <= set(known):
        sys.exit(f"the kernel's modules are {', '.join(known)}")
    tests = list(tests_in(test_steps))
    for test in tests:  # also fills the parser's caches, once for all the mutants
        test()
    names = {path: f"{kernel.__name__}.{path.stem}" for path in SOURCES}
    intact = {name: compile(path.read_text(), path, "exec") for path, name in names.items()}
    if not passes(intact, tests):
        sys.exit("the tests fail on the intact kernel")
    count, survivors = 0, {}
    for path in (path for path in SOURCES if path.stem in chosen):
        name = names[path]
        for mutant in mutants(path):
            count += 1
            if passes(intact | {name: mutant.code}, tests):
                survivors[mutant.name] = f"{path.name}:{mutant.line}"
    listed = [name for name in EQUIVALENT if name.partition(".")[0] in chosen]
    return report(count, survivors, listed)


def report(count, survivors, equivalent):
    unexplained = [name for name in survivors if name not in equivalent]
    stale = [name for name in equivalent if name not in survivors]
    for name in unexplained:
        print(f"SURVIVED {survivors[name]} {name}")
    for name in stale:
        print(f"listed as equivalent, but killed or gone: {name}")
    print(
        f"{count} mutants: {count - len(survivors)} killed,"
        f" {len(survivors) - len(unexplained)} equivalent, {len(unexplained)} survived"
    )
    return 1 if unexplained or stale else 0


if __name__ == "__main__":
    sys.exit(main())
