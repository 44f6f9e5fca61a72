"""Measures how we meet other tools, and prints each figure beside its target as it comes.

Each section is a method of `Runs`. Only `lrat` times whole processes of ours.
"""

import re
import resource
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from functools import partial
from itertools import chain

import certify
import checker
from certify.conversion.converting import convert
from certify.conversion.veripb.wcnf import Wcnf
from certify.solving.given import cost_of_model
from formats import MaxcertError, read_formula
from tests.benchmarks import operations_research
from tests.benchmarks.instances import available, listed
from tests.support.commands import ENVIRONMENT, MAXCERT
from tests.support.corpus import INSTANCES, known_optimum, solved_rows
from tests.support.generate import max_k_sat, pigeonhole
from tests.support.random_certificates import ENGINES, random_case
from tests.support.third_party import as_text, cadical_proof
from tests.support.veripb import (
    confirm_export,
    confirm_steps,
    confirm_walk,
    engine_cases,
    is_refused,
    opb_bounds,
    tight_case,
    veripb_bounds,
    whole_bounds,
)

SECTIONS = (
    *("corpus", "engines", "operations_research", "stopped", "random", "refusals", "elaboration"),
    *("scaling", "timing", "lrat", "judge", "opb", "integer_programs", "rows"),
)
OPERATIONS_RESEARCH = (
    *("cover 100 400 4", "cover 200 1000 2", "auction 30 80", "auction 60 200", "depots 15 30"),
    *("depots 25 50", "matching 20 100", "matching 30 300", "clusters 15 30", "independent 50 300"),
)
TIMED = (
    ("regular/band-500x8.rcnf", "eliminate"),
    ("generated/max2sat-100-600.cnf", "search"),
    ("application/normalized-s3-3-3-2pb.wcnf", "cores"),
    ("harder/auction-60-200.wcnf.xz", "linear"),
)


def timed(function, *arguments, **options):
    """Returns the call's CPU seconds, including those of child processes, and its value."""

    def used():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    start = used()
    value = function(*arguments, **options)
    return used() - start, value


class Runs:
    def __init__(self, folder, arguments):
        self.folder, self.arguments, self.missed = folder, arguments, False
        self.certificate, self.proof, self.wcnf = (
            folder / n for n in ("p.mcert", "p.pbp", "p.wcnf")
        )

    def report(self, what, figure, target, met):
        print(f"{'ok    ' if met else 'MISSED'} {what}: {figure} (target: {target})", flush=True)
        self.missed |= not met

    def count(self, what, outcomes, least):
        """An outcome of None is a case that does not apply."""
        least, outcomes = min(least, self.arguments.sample or least), list(outcomes)
        good, tried = outcomes.count(True), len(outcomes) - outcomes.count(None)
        self.report(what, f"{good} of {tried}", f"all, at least {least}", good == tried >= least)

    def some(self, items):
        items = list(items)
        sample = self.arguments.sample or len(items)
        return items[:: max(1, len(items) // sample)][:sample]

    def confirms(self, name, formula, certificate, *options):
        try:
            return confirm_export(formula, certificate, self.folder, *options)
        except AssertionError as error:
            print(f"       {name}: {str(error)[:400]}")
            return False

    def solves(self, seconds, largest, options, engine, row):
        formula = read_formula(INSTANCES / row["file"])
        try:
            result = certify.solve(formula, self.certificate, engine=engine, time_limit=seconds)
        except certify.EngineError:
            return None
        if result.status in ("satisfiable", "unknown") or self.certificate.stat().st_size > largest:
            if engine == "auto":
                print(f"       {row['file']}: no whole certificate within the limits")
            return None
        verdict = self.confirms(row["file"], formula, self.certificate, *options)
        return bool(verdict) and verdict.optimum == known_optimum(row)

    def until(self, wanted, attempt):
        """Yields outcomes on the corpus, smallest files first, until `wanted` are not None."""
        rows = [row for row in solved_rows() if not row["file"].startswith(("edge", "as-found"))]
        rows.sort(key=lambda row: (INSTANCES / row["file"]).stat().st_size)
        wanted = min(wanted, self.arguments.sample or wanted)
        for row in rows:
            if wanted and (outcome := attempt(row)) is not None:
                wanted -= 1
                yield outcome

    def corpus(self):
        rows, largest = self.some(solved_rows()), self.arguments.megabytes * 1e6
        self.count(
            "files of optima.tsv", map(partial(self.solves, 60, largest, (), "auto"), rows), 1
        )

    def engines(self, wanted=20, *options):
        for engine in ENGINES:
            largest = 20e6 if engine == "eliminate" else 4e6  # few files are narrow enough for it
            outcomes = self.until(wanted, partial(self.solves, 2, largest, options, engine))
            self.count(f"{engine}{', elaborated' if options else ''}", outcomes, wanted)

    def elaboration(self):
        self.engines(5, "--elaborate", self.folder / "elaborated.pbp")

    def operations_research(self):
        def outcome(words):
            path = self.folder / "generated.wcnf"
            operations_research.write_file(path, *words.split(), "7")
            result = certify.solve(path, self.proof, time_limit=20)
            return veripb_bounds(path, self.proof) == (result.optimum, result.optimum)

        self.count(
            "operations research files, as they are",
            map(outcome, self.some(OPERATIONS_RESEARCH)),
            10,
        )

    def stopped(self):
        def outcome(engine, seconds):
            formula = narrow if engine == "eliminate" else wide
            result = certify.solve(
                formula, self.proof, engine=engine, time_limit=seconds, wcnf=self.wcnf
            )
            return result.optimum is None and veripb_bounds(self.wcnf, self.proof) == whole_bounds(
                formula, result.lower, result.cost
            )

        narrow, wide = max_k_sat(1, 3, 22, 700), max_k_sat(1, 2, 200, 2000, heaviest=5)
        cases = [(engine, seconds) for engine in ("auto", *ENGINES) for seconds in (0, 0.1)]
        self.count("stopped runs", (outcome(*case) for case in self.some(cases)), len(cases))

    def random(self):
        seeds = range(self.arguments.sample or 2000)
        outcomes = (bool(self.confirms(seed, *random_case(seed))) for seed in seeds)
        self.count("random formulas of every kind", outcomes, 2000)

    def rows(self):
        def outcome(confirm, seed):
            try:
                return confirm(seed) is not False or None
            except AssertionError as error:
                print(f"       {seed}: {str(error)[:400]}")
                return False

        def tight(seed):
            confirm_steps(*tight_case(seed), self.folder)

        # An engine may decline a formula, and nothing may close a walk's open ranges. Such a case
        # does not count, so a fifth more are taken.
        wanted, by_engine = self.arguments.sample or 1000, defaultdict(list)
        seeds = range(wanted * 6 // 5 + 2)
        for seed in seeds:
            for engine, *case in engine_cases(seed):
                by_engine[engine].append(bool(self.confirms(f"{engine} {seed}", *case)))
        for engine, outcomes in by_engine.items():
            least = 1 if engine in ("eliminate", "search") else 1000  # These take few rows.
            self.count(f"random formulas with rows, {engine}", outcomes, least)
        self.count("random tight steps", map(partial(outcome, tight), range(wanted)), 1000)
        walked = partial(outcome, partial(confirm_walk, folder=self.folder))
        self.count("random walks", map(walked, seeds), 1000)

    def opb(self):
        files = [row for row in listed("library") if row["file"].endswith(".opb")]
        files = available(self.some(files), self.folder)
        self.count("OPB files certified in 10 s", map(self.certifies, files), 1)

    def integer_programs(self):
        files = listed("decision", "library", "other")
        files = [row for row in files if row["file"].endswith((".lp", ".mps", ".wbo"))]
        files = available(self.some(files), self.folder)
        self.count("other files certified in 10 s", map(self.certifies, files), 1)

    def certifies(self, row):
        """Whether VeriPB confirms the optimum. None if we do not prove it in 10 s of CPU time."""
        path, largest = row["local"], self.arguments.megabytes * 1e6
        formula, words = read_formula(path), [*MAXCERT, "solve", path, "-o", self.certificate]
        limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (11, 11))
        options = {"capture_output": True, "env": ENVIRONMENT, "preexec_fn": limit}
        solving, done = timed(subprocess.run, [*words, "--jobs", "1"], **options)
        if done.returncode != 0 or solving > 10:
            print(f"       {path.name}: not certified in 10 s", flush=True)
            return None
        if ".opb" not in path.name and self.certificate.stat().st_size > largest:
            print(f"       {path.name}: the certificate is larger than --megabytes", flush=True)
            return None
        subject, about = path, "the file itself"
        try:
            export, verdict = timed(convert, formula, self.certificate, self.proof)
        except MaxcertError:
            subject, about = self.folder / "written.opb", "the written file"
            export, verdict = timed(convert, formula, self.certificate, self.proof, subject)
        theirs, bounds = timed(veripb_bounds, subject, self.proof)
        size, proof = (each.stat().st_size / 1e6 for each in (self.certificate, self.proof))
        print(
            f"       {path.name}: solve {solving:.1f} s, {size:.2f} MB; export {export:.1f} s,"
            f" {proof:.2f} MB; VeriPB {theirs:.1f} s on {about}: {bounds[0]}",
            flush=True,
        )
        is_known = row["optimum"] == "unknown" or verdict.optimum == known_optimum(row)
        return is_known and bounds in opb_bounds(formula, verdict)

    def refusals(self):
        def outcomes(engine):
            formula = max_k_sat(2, 2, 14, 70, heaviest=9)
            best = certify.solve(formula, self.proof, engine=engine, wcnf=self.wcnf)
            proof, text = self.proof.read_text(), self.wcnf.read_text().splitlines()
            place = len(text) - len(formula) + best.falsified[0] - 1
            text[place] = re.sub(r"^\d+", "0", text[place])
            (easier := self.folder / "easier.wcnf").write_text("\n".join([*text, ""]))
            yield is_refused(easier, self.proof)
            # One more than the optimum is claimed, with no model to contradict it.
            proof = re.sub(r"soli .*", f"obji {best.cost + 1};", proof)
            self.proof.write_text(
                re.sub(r"BOUNDS \d+ (: \d+) \d+", rf"BOUNDS {best.cost + 1} \1 INF", proof)
            )
            yield is_refused(self.wcnf, self.proof)

        self.count("false exports refused", (x for e in ENGINES for x in outcomes(e)), 8)

    def measure(self, name, engine):
        formula = read_formula(INSTANCES / name)
        result = certify.solve(formula, self.certificate, engine=engine)
        ours = timed(checker.check, formula, self.certificate)[0]
        reference = timed(checker.check, formula, self.certificate, replay="reference")[0]
        export = timed(convert, formula, self.certificate, self.proof, self.wcnf)[0]
        theirs, bounds = timed(veripb_bounds, self.wcnf, self.proof)
        assert bounds == whole_bounds(formula, result.lower, result.cost)
        size, proof = (path.stat().st_size / 1e6 for path in (self.certificate, self.proof))
        print(
            f"       {name}, {engine}: certificate {size:.2f} MB, check {ours:.2f} s, reference"
            f" {reference:.2f} s; export {export:.2f} s, {proof:.2f} MB, VeriPB {theirs:.2f} s"
        )
        self.report("export ÷ reference", f"{export / reference:.2f}", "3", export <= 3 * reference)

    def timing(self):
        for name, engine in self.some(TIMED):
            self.measure(name, engine)

    def scaling(self):
        def figures(size):
            formula = read_formula(INSTANCES / f"generated/band-{size}-8.wcnf.xz")
            certify.solve(formula, self.certificate, engine="eliminate")
            seconds = timed(convert, formula, self.certificate, self.proof, self.wcnf)[0]
            return self.certificate.stat().st_size, seconds, self.proof.stat().st_size

        small, large = figures(2000), figures(20000)
        growth, *others = (after / before for before, after in zip(small, large, strict=True))
        for what, factor in zip(("time", "size"), others, strict=True):
            target = f"the certificate's {growth:.1f}, within a quarter"
            self.report(
                f"growth of the export's {what}", f"{factor:.1f}", target, factor <= 1.25 * growth
            )

    def lrat(self):
        def fastest(*words):
            options = {"capture_output": True, "text": True, "env": ENVIRONMENT}
            runs = [timed(subprocess.run, words, **options) for _ in range(5)]
            assert all("s VERIFIED" in done.stdout for _, done in runs), runs[0][1]
            return min(seconds for seconds, _ in runs)

        if not shutil.which("lrat-trim"):
            return self.report("LRAT", "not measured", "lrat-trim on the PATH", False)
        clauses = list(chain(*pigeonhole(8)))
        cnf, binary = self.folder / "pigeons.cnf", cadical_proof(clauses)
        lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
        cnf.write_text("\n".join([f"p cnf 72 {len(clauses)}", *lines, ""]))
        # In text, a deletion begins with the number of the latest clause.
        text = re.sub(rb"(?m)^((\d+) .*\n)1 d", rb"\1\2 d", as_text(binary).encode())
        for kind, proof in ("binary", binary), ("text", text):
            (path := self.folder / "pigeons.lrat").write_bytes(proof)
            ours = fastest(*MAXCERT, "check", cnf, path)
            theirs = fastest("lrat-trim", cnf, path)
            target = f"4 * {theirs:.3f} + 0.15 s"
            what = f"{kind} LRAT of {len(proof) / 1e6:.1f} MB"
            self.report(what, f"{ours:.3f} s", target, ours <= 4 * theirs + 0.15)

    def judge(self):
        def outcome(row):
            path, answer = INSTANCES / row["file"], self.folder / "answer"
            formula = read_formula(path)
            is_quick = re.fullmatch(r"0\.[0-4].*", row["rc2_seconds"])
            if not is_quick or not formula.is_boolean or row["optimum"] == "0":
                return None
            with open(self.wcnf, "wb") as file:
                Wcnf(formula).write(file)
            rc2 = [sys.executable, "-m", "pysat.examples.rc2", "-a", "-m", "-x", "-vv", self.wcnf]
            answer.write_text(text := subprocess.check_output(rc2, text=True))
            truth, lies = certify.judge(self.wcnf, answer, time_limit=20), []
            if truth.cost is not None:
                false_cost = re.sub(r"(?m)^o .*", f"o {truth.cost + 1}", text)
                lies += [(false_cost, "cost"), ("s UNSATISFIABLE\n", "unsatisfiable")]
                lies += self.false_models(read_formula(self.wcnf), truth.verdict.model)
            for lie, kind in lies:
                answer.write_text(lie)
                found = {c.kind: c.finding for c in certify.judge(self.wcnf, answer).claims}
                caught.setdefault(kind, []).append(found[kind] == "refuted")
            return bool(truth)

        caught = {}
        self.count("RC2's outputs certified", self.until(20, outcome), 20)
        for kind in "feasible", "cost", "optimum", "unsatisfiable":
            self.count(f"false claims refuted: {kind}", caught.get(kind, []), 1)

    def false_models(self, formula, best):
        """One flip from the best model: an infeasible one and a dearer one, if there are such."""
        cheapest, found = cost_of_model(formula, best)[0], {}
        for place in range(min(len(best), 100)):
            model = [*best[:place], 1 - best[place], *best[place + 1 :]]
            if (cost := cost_of_model(formula, model)[0]) != cheapest:
                lie = f"s OPTIMUM FOUND\nv {''.join(map(str, model))}\n"
                found["feasible" if cost is None else "optimum"] = lie
        return [(lie, kind) for kind, lie in found.items()]


def veripb(bench):
    runs = Runs(bench.folder, bench.arguments)
    for section in bench.arguments.sections or SECTIONS:
        print(f"       {section} took {timed(getattr(runs, section))[0]:.0f} s", flush=True)
    bench.missed_target |= runs.missed
    yield "A target was missed." if runs.missed else "Every target was met."
