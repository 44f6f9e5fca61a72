"""Compiles each module that has a .pxd beside it. Without a C compiler they run interpreted.

MAXCERT_INTERPRETED=1 skips compiling too.
"""

import os
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

PACKAGES = ("formats", "checker", "certify")
SHARED_RUNTIME = "formats._cython_runtime"
DIRECTIVES = {
    "language_level": 3,
    # C types come from the .pxd files and from inference; the annotations are for mypy.
    "annotation_typing": False,
    "infer_types": True,
    "initializedcheck": False,
    "wraparound": False,
    "auto_pickle": False,
}
# -O2 is as fast here as Python's usual -O3 -g, and builds in half the time.
OWN_FLAGS = sys.platform == "win32" or "-O" in os.environ.get("CFLAGS", "")
FLAGS = [] if OWN_FLAGS else ["-O2", "-g0"]


def extensions() -> list[Extension]:
    if os.environ.get("MAXCERT_INTERPRETED"):
        return []
    found = [Extension(SHARED_RUNTIME, ["formats/_cython_runtime.c"], extra_compile_args=FLAGS)]
    for package in PACKAGES:
        for declarations in sorted(Path(package).rglob("*.pxd")):
            source = declarations.with_suffix(".py")
            if source.exists():
                name = ".".join(source.with_suffix("").parts)
                found.append(Extension(name, [source.as_posix()], extra_compile_args=FLAGS))
    return found


class CompileIfPossible(build_ext):
    """Builds every extension or none: compiled modules cannot import interpreted ones."""

    def build_extensions(self) -> None:
        if self.compiler_works():
            self.parallel = self.parallel or os.cpu_count()
            super().build_extensions()
        else:
            print("maxcert: no C compiler found; it will run interpreted", file=sys.stderr)
            self.extensions = []

    def compiler_works(self) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text("#include <Python.h>\nint probe(void) { return 0; }\n")
            try:
                self.compiler.compile([str(probe)], output_dir=folder)
            except (BaseError, CCompilerError, OSError):
                return False
        return True


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            extensions(),
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED_RUNTIME,
            nthreads=os.cpu_count() or 0,
            quiet=True,
        ),
        cmdclass={"build_ext": CompileIfPossible},
    )
