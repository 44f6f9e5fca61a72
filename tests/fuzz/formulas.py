"""Fuzzes a formula reader or the model reader with Atheris.

    python -m tests.fuzz.formulas {dimacs|rcnf|wcsp|opb|lp|mps|model} SECONDS [--compiled]

Any exception but a MaxcertError is a failure, and so is a formula that breaks the promises
of its storage, or that has rows and does not come back from rcnf.
The corpus and any failing input are kept in build/fuzz/.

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
from importlib import import_module
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[2]
SUFFIXES = {"dimacs": (".cnf", ".wcnf"), "rcnf": (".rcnf",), "wcsp": (".wcsp",)}
SUFFIXES |= {"opb": (".opb", ".wbo"), "lp": (".lp",), "mps": (".mps",)}
LINEAR_INPUTS = ROOT / "tests/formats/formulas/linear/inputs", ROOT / "tests/frozen/formulas"
OUTPUTS = ["o 2\ns OPTIMUM FOUND\nv 101\n", "v 1 -2\nv 3 0\no 1\nv -1 2 -3\n", "c x\nv 4 -2 1\n"]
OUTPUTS += ["v 1 0\nv 1\no 0.5\n", "4 -2 1\n"]
WORDS = ["p cnf ", "p wcnf ", "p rcnf ", "\\x0ah ", "\\x0ad ", "\\x0ac ", "\\x0av ", " 0\\x0a"]
WORDS += [">=", "<=", "%", " -1 ", "e-", "2147483648", "999999999999999999", "9223372036854775808"]
WORDS += [" -1 salldiff dec ", " -1 salldiff var ", "c 2 variables, 3 clauses\\x0a"]
LINEAR_WORDS = {
    "rcnf": "r |{|}|[|]|x1| scale -10|objective max |top |decimals |-inf| inf",
    "opb": "min:|max:|soft:|[3] |~x|*| ;|@|#variable= |#constraint= |Obj. scale :|.5",
    "lp": "Minimize|st|Bounds|Generals|Bin|semi-continuous|SOS|Lazy Constraints|End| free|inf|->"
    "|1e30|1e999|1e-999|2000000000|=<|:|[|multi-objectives",
    "mps": "NAME|OBJSENSE|OBJNAME|ROWS|LAZYCONS|COLUMNS|RHS|RANGES|BOUNDS|INDICATORS|SOS|ENDATA"
    "|'MARKER'|'INTORG'| UP | LO | FX | FR | MI | PL | BV | LI | UI | SC |inf|1e30|1e-999| $ "
    "|*SENSE:Maximize",
}


def check_storage(formula):
    assert len(formula.starts) == len(formula) + 1
    assert list(formula.starts) == sorted(formula.starts)
    assert formula.starts[-1] == len(formula.signed) == len(formula.bounds)
    assert all(0 < abs(signed) <= formula.variables for signed in formula.signed)
    assert all(0 < variable <= formula.variables for variable in formula.ranges)
    assert all(low <= high for low, high in [formula.default_range, *formula.ranges.values()])
    assert all(weight >= 0 for weight in formula.weights)
    for (terms, bound), weight, scale in formula.rows:
        assert weight >= 0 and all(type(each) is int for each in (bound, scale, *dict(terms)))
        subjects = [each if type(each) is int else each.variable for _, each in terms]
        assert all(0 < variable <= formula.variables for variable in subjects)


def check_round_trip(formula, parse):
    """Whatever was read can be written as rcnf, and is then read as the same formula."""
    from formats.formulas.writing import formula_lines

    again = parse("".join(formula_lines(formula, "rcnf")))
    assert (again, again.warnings) == (formula, ())


def load(target):
    """Gives the function to fuzz and its seeds. Imports here, so that Atheris can watch."""
    from formats import MaxcertError, limits
    from tests.support.formula_files import SAMPLES, model_in, parse

    limits.TABLE_LITERALS = limits.EXPANSION_FREE_BYTES = 100_000  # keeps each run short
    limits.UNUSED_VARIABLES = 200
    formulas = [parse(SAMPLES["small.cnf"]), parse(SAMPLES["levels.rcnf"])]

    def read_formula(data):
        try:
            formula = parse(data)
        except MaxcertError:
            return
        check_storage(formula)
        if formula.rows and formula.variables < limits.UNUSED_VARIABLES:
            check_round_trip(formula, parse)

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
    files = {path.name: path.read_text() for each in LINEAR_INPUTS for path in each.iterdir()}
    texts = [text for name, text in (SAMPLES | files).items() if name.endswith(SUFFIXES[target])]
    return read_formula, texts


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
        for reader in ("lp", "mps", "opb", "opening", "rcnf"):
            import_module(f"formats.formulas.linear.{reader}")
        import formats.formulas.wcsp
    print("fuzzing", formats.formulas.scanner.__file__, file=sys.stderr)
    corpus = ROOT / "build" / "fuzz" / arguments.target
    plant(corpus, texts)
    dictionary = corpus.with_suffix(".dict")
    words = [*WORDS, *filter(None, LINEAR_WORDS.get(arguments.target, "").split("|"))]
    dictionary.write_text("".join(f'"{word}"\n' for word in words))
    options = [f"-max_total_time={arguments.seconds}", "-timeout=10", f"-dict={dictionary}"]
    atheris.Setup([sys.argv[0], *options, f"-artifact_prefix={corpus}-", str(corpus)], function)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
