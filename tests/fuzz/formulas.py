"""Fuzzes a formula reader or the model reader with Atheris.

    python -m tests.fuzz.formulas {dimacs|rcnf|wcsp|model} SECONDS [--compiled]

Any exception but a MaxcertError is a failure, and so is a formula that breaks the promises
of its storage. The corpus and any failing input are kept in build/fuzz/.

The readers run interpreted, so that Atheris sees their branches. `--compiled` uses the
extension modules instead. To put those under AddressSanitizer, in a fresh copy of the sources:

    CC=clang LDSHARED="clang -shared" CFLAGS="-fsanitize=address,fuzzer-no-link" \\
        python setup.py build_ext --inplace
    LD_PRELOAD="$(python -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so" \\
        ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \\
        python -m tests.fuzz.formulas dimacs 600 --compiled
"""

import argparse
import bz2
import gzip
import lzma
import sys
from contextlib import suppress
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[2]
SUFFIXES = {"dimacs": (".cnf", ".wcnf"), "rcnf": (".rcnf",), "wcsp": (".wcsp",)}
OUTPUTS = ["o 2\ns OPTIMUM FOUND\nv 101\n", "v 1 -2\nv 3 0\no 1\nv -1 2 -3\n", "c x\nv 4 -2 1\n"]
OUTPUTS += ["v 1 0\nv 1\no 0.5\n", "4 -2 1\n"]
WORDS = ["p cnf ", "p wcnf ", "p rcnf ", "\\x0ah ", "\\x0ad ", "\\x0ac ", "\\x0av ", " 0\\x0a"]
WORDS += [">=", "<=", "%", " -1 ", "e-", "2147483648", "999999999999999999", "9223372036854775808"]
WORDS += [" -1 salldiff dec ", " -1 salldiff var ", "c 2 variables, 3 clauses\\x0a"]


def check_storage(formula):
    assert len(formula.starts) == len(formula) + 1
    assert list(formula.starts) == sorted(formula.starts)
    assert formula.starts[-1] == len(formula.signed) == len(formula.bounds)
    assert all(0 < abs(signed) <= formula.variables for signed in formula.signed)
    assert all(0 < variable <= formula.variables for variable in formula.ranges)
    assert all(low <= high for low, high in [formula.default_range, *formula.ranges.values()])
    assert all(weight >= 0 for weight in formula.weights)


def load(target):
    """Gives the function to fuzz and its seeds. Imports here, so that Atheris can watch."""
    from formats import MaxcertError, limits
    from tests.support.formula_files import SAMPLES, model_in, parse

    limits.TABLE_LITERALS = limits.EXPANSION_FREE_BYTES = 100_000  # keeps each run short
    formulas = [parse(SAMPLES["small.cnf"]), parse(SAMPLES["levels.rcnf"])]

    def read_formula(data):
        with suppress(MaxcertError):
            check_storage(parse(data))

    def read_model(data):
        for formula in formulas:
            with suppress(MaxcertError):
                if (model := model_in(data, formula)) is None:
                    continue
                assert len(model) == formula.variables
                for variable, value in enumerate(model, 1):
                    low, high = formula.range_of(variable)
                    assert low <= value <= high

    if target == "model":
        return read_model, OUTPUTS
    return read_formula, [SAMPLES[name] for name in SAMPLES if name.endswith(SUFFIXES[target])]


def plant(corpus, texts):
    corpus.mkdir(parents=True, exist_ok=True)
    seeds = [text.encode() for text in texts]
    seeds += [module.compress(seeds[0]) for module in (gzip, lzma, bz2)]
    seeds.append(texts[0].replace("\n", "\r\n").encode("utf-16"))
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)


def main():
    parser = argparse.ArgumentParser(description="Fuzzes a reader of formulas or models.")
    parser.add_argument("target", choices=[*SUFFIXES, "model"])
    parser.add_argument("seconds", type=int)
    parser.add_argument("--compiled", action="store_true", help="use the extension modules")
    arguments = parser.parse_args()
    if not arguments.compiled:
        for folder in (str(each.parent) for each in (ROOT / "formats").rglob("__init__.py")):
            sys.path_importer_cache[folder] = FileFinder(folder, (SourceFileLoader, [".py"]))
    with atheris.instrument_imports(include=["formats"]):
        function, texts = load(arguments.target)
        import formats.formulas.wcsp
    print("fuzzing", formats.formulas.scanner.__file__, file=sys.stderr)
    corpus = ROOT / "build" / "fuzz" / arguments.target
    plant(corpus, texts)
    dictionary = corpus.with_suffix(".dict")
    dictionary.write_text("".join(f'"{word}"\n' for word in WORDS))
    options = [f"-max_total_time={arguments.seconds}", "-timeout=10", f"-dict={dictionary}"]
    atheris.Setup([sys.argv[0], *options, f"-artifact_prefix={corpus}-", str(corpus)], function)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
