"""Fuzzes the certificate grammar or the compiled replay with Atheris.

    python -m tests.fuzz.certificates {grammar|replay} SECONDS [--compiled]

`grammar` feeds any bytes to the Lark reader. Each step read must survive being spelled and read
again, and the compiled replay must take no line that the grammar refuses. `replay` reads its
input as a choice of formula and a certificate, on which the two checkers must agree in full. What
they verify must be true by enumeration, and the semantic check must confirm each step.
Any exception but a MaxcertError is a failure. The corpus and failing inputs go to build/fuzz/.

The compiled replay runs interpreted, so that Atheris sees its branches. `--compiled` uses the
extension modules instead, as tests/fuzz/sanitized.py does under AddressSanitizer.
"""

import argparse
import io
import random
import sys
from functools import lru_cache
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[2]
WORDS = "resolve chain merge into split on model bits values top harden by absorb assume fix core"
WORDS += " close leave learn delete relax sum link conclude optimum unsatisfiable bounds inf"
WORDS += " count weigh * 1*1 x2*-1 (1) 4611686018427387903 1180591620717411303424"
WORDS += (
    " drop unfold units { } 9{ 1x1 -1x2 2[1>=2] 1000000001 21267647932558653966460912964485513216"
)
WORDS += " => >= <= .. h w1 x1 0() 2147483648 9223372036854775805 18446744073709551617"
LONGEST_SEED = 2000


def samples():
    """Pairs of a formula and a certificate: the kernel's cases, random steps, engines' proofs."""
    from tests.checker.fast.comparing import text_of
    from tests.checker.fast.row_walks import EVERY_KIND, walk_of
    from tests.checker.fast.samples import ENGINES, proofs
    from tests.checker.kernel.case import certificate
    from tests.checker.kernel.cases import CASES

    found = [(case.formula, certificate(case.script).encode()) for case in CASES.values()]
    for seed, kind in enumerate(EVERY_KIND * 4):
        formula, walk = walk_of(random.Random(seed), kind, 60)
        found.append((formula, text_of(walk.finish())))
    found += [pair for engine in ENGINES for pair in proofs(engine, 1)]
    return [(formula, text) for formula, text in found if len(text) <= LONGEST_SEED]


def load():
    """Gives the two checks on a formula and a text. Imports here, so that Atheris can watch."""
    from checker.checking import _in_users_terms as in_users_terms
    from checker.fast.layout import Declined
    from checker.fast.machine import Machine
    from checker.fast.running import Unsettled, finish
    from checker.kernel.state import State
    from checker.parallel.outline import Outliner
    from checker.replay import replay
    from checker.semantic import SemanticCheck
    from formats.errors import FormatError
    from formats.io.files import Source
    from formats.proofs.certificate import parse_line, read_steps
    from formats.proofs.spelling import spell
    from formats.proofs.steps import Comment, Model

    def source_of(text):
        return Source("", io.BytesIO(text), None, 1 << 20)

    def summary(machine):
        scopes, multiset = machine.scopes.frames.as_list(), machine.multiset
        return scopes, multiset.lower, multiset.top, machine.models.best.as_list()

    def check_grammar(formula, text):
        try:
            for _, step in read_steps("", source_of(text).lines()):
                if isinstance(step, Model):  # its values may come back as another sequence
                    assert list(parse_line(spell(step)).values) == list(step.values)
                elif not isinstance(step, Comment):
                    assert parse_line(spell(step)) == step
        except FormatError:
            try:
                assert not finish(Machine(formula), formula, "", source_of(text).blocks())
            except (Declined, FormatError, Unsettled):
                return

    def check_replay(formula, text):
        from tests.checker.fast.comparing import essence
        from tests.forgery.judge import Truth

        try:
            whole, outlined, machine = Machine(formula), Machine(formula), Machine(formula)
            fast = finish(machine, formula, "", source_of(text).blocks())
        except (Declined, FormatError):  # the formula is too big, or the first block unreadable
            return
        except Unsettled:
            fast = None
        reference = replay(State(formula), "", read_steps("", source_of(text).lines()))
        assert fast is None or essence(fast) == essence(reference), (fast, reference)
        assert Truth(formula).allows(in_users_terms(reference, formula)), reference
        steps = read_steps("", source_of(text).lines())
        assert replay(State(formula), "", steps, [SemanticCheck()]) == reference
        accepted = (text + b"\n")[: whole.run(1, text + b"\n")]
        assert outlined.run_outline(Outliner().outline(accepted)) or whole.outcome  # see `Passed`
        assert summary(outlined) == summary(whole)

    return {"grammar": check_grammar, "replay": check_replay}


def main():
    parser = argparse.ArgumentParser(description="Fuzzes the grammar or the compiled replay.")
    parser.add_argument("target", choices=["grammar", "replay"])
    parser.add_argument("seconds", type=int)
    parser.add_argument("--compiled", action="store_true", help="use the extension modules")
    arguments = parser.parse_args()
    for package in () if arguments.compiled else ("fast", "parallel"):
        folder = str(ROOT / "checker" / package)
        sys.path_importer_cache[folder] = FileFinder(folder, (SourceFileLoader, [".py"]))
    watched = ["checker", "formats", *["lark"] * (arguments.target == "grammar")]
    with atheris.instrument_imports(include=watched):
        check = load()[arguments.target]
    print("fuzzing", sys.modules["checker.fast.machine"].__file__, file=sys.stderr)
    pairs = samples()
    if arguments.target == "replay":  # most lines of a changed input were parsed before
        reader = sys.modules["formats.proofs.certificate"]
        reader.parse_line = lru_cache(1 << 14)(reader.parse_line)
    corpus = ROOT / "build" / "fuzz" / arguments.target
    corpus.mkdir(parents=True, exist_ok=True)
    # Most changes to the header end a run at once, so only `grammar` gets to make them.
    header = b"maxcert 3\n" if arguments.target == "replay" else b""
    for number, (_, text) in enumerate(pairs):
        body = text.partition(b"\n")[2] if header else text
        (corpus / f"seed-{number}").write_bytes(number.to_bytes(2) + body)
    dictionary = corpus.with_suffix(".dict")
    dictionary.write_text("".join(f'" {word} "\n' for word in WORDS.split()))
    options = [f"-max_total_time={arguments.seconds}", "-timeout=10", f"-dict={dictionary}"]
    atheris.Setup(
        [sys.argv[0], *options, f"-artifact_prefix={corpus}-", str(corpus)],
        lambda data: check(pairs[int.from_bytes(data[:2]) % len(pairs)][0], header + data[2:]),
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
