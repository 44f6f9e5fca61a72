"""Third-party proofs for tests: LRAT from CaDiCaL, and .msres from a model of that format."""

import io
import tempfile
from collections import Counter

import attrs

from checker.foreign.mistakes import reworded
from checker.kernel.state import State
from checker.meaning import is_clausal
from checker.refutations import check_refutation
from checker.replay import replay_source
from formats import FormatError, Formula, limits
from formats.io.files import Source
from tests.support.oracle import assignments, cost_of, optimum

HARD = 10**6  # more than the soft weights of any test ever add up to


def source_of(proof):
    data = proof.encode() if isinstance(proof, str) else proof
    return Source("proof", io.BytesIO(data), len(data), limits.CERTIFICATE_BYTES)


def verdict_on(formula, proof, interpreted=False):
    source = source_of(proof)
    if is_clausal(formula, source):
        verdict, _ = check_refutation(formula, source, interpreted)
        refusal = verdict.refusal and reworded(verdict.refusal, source, len(formula))[0]
        return attrs.evolve(verdict, refusal=refusal)
    return replay_source(State(formula), source)


def plain_cnf(clauses):
    return attrs.evolve(Formula.from_clauses(soft=[(1, each) for each in clauses]), format="CNF")


def require_truth(formula, proof):
    """Whatever is accepted must agree with enumeration. Says whether it was accepted."""
    try:
        verdict = verdict_on(formula, proof)
    except FormatError:  # damaged compression, before the first line
        return False
    if not verdict:
        assert verdict.refusal.line >= 1 and verdict.refusal.reason
        return False
    best = optimum(formula)
    if verdict.outcome == "unsatisfiable":
        assert best is None or (verdict.notes and best > 0)
    else:
        assert best is None or verdict.lower <= best
        assert verdict.model is None or cost_of(formula, verdict.model) == verdict.upper
        assert verdict.outcome == "bounds" or verdict.optimum == best
    return True


def cadical_proof(clauses):
    """The binary LRAT proof, or None if the clauses are satisfiable."""
    import pysolvers
    from pysat.solvers import Cadical300

    with Cadical300() as solver, tempfile.TemporaryFile() as log:
        # `configure` must come before tracing, which `with_proof` would start too early.
        solver.configure({"lrat": 1})
        stream = pysolvers.cadical300_tracepr(solver.cadical, log)
        for clause in clauses:
            solver.add_clause(clause)
        satisfiable = solver.solve()
        pysolvers.flushpr(stream)
        log.seek(0)
        return None if satisfiable else log.read()


def as_text(binary):
    lines, data = [], iter(binary)
    for kind in data:
        words = [] if kind == ord("a") else [1, "d"]
        while words.count(0) < (2 if kind == ord("a") else 1):
            groups = [next(data)]
            while groups[-1] > 127:
                groups.append(next(data))
            value = sum(group % 128 * 128**place for place, group in enumerate(groups))
            words.append(value // 2 * (-1) ** (value % 2))
        lines.append(" ".join(map(str, words)) + "\n")
    return "".join(lines)


def random_clauses(rng, variables, count, lengths=(1, 2, 2, 3, 3, 3)):
    def literal():
        return rng.choice((1, -1)) * rng.randint(1, variables)

    return [[literal() for _ in range(rng.choice(lengths))] for _ in range(count)]


def msres_proof(rng, formula, length=25):
    """Random steps by the textbook rule, on lists of literals, then the best model.

    Returns the text and the lower bound that it proves, which is at least HARD if it is hard.
    """
    held, lines = Counter(), []

    def add(literals, weight):
        if not any(-literal in literals for literal in literals):
            held[frozenset(literals)] += weight

    def cite(clause):
        weight = HARD if held[clause] >= HARD else rng.randint(1, held[clause])
        literals = rng.sample(sorted(clause), len(clause))
        return weight, literals, " ".join(map(str, ["h" if weight == HARD else weight, *literals]))

    def take(clause, weight):
        held[clause] -= weight if held[clause] < HARD else 0

    for clause in formula:
        signed = [x.variable if x.at_least else -x.variable for x in clause.literals]
        add(signed, HARD if clause.weight is None else clause.weight)
    for _ in range(length):
        live = [clause for clause in held if held[clause]]
        pairs = [(one, x, other) for one in live for x in one for other in live if -x in other]
        if not pairs:
            break
        if rng.random() < 0.15:
            clause, variable = rng.choice(live), rng.randint(1, formula.variables)
            weight, literals, text = cite(clause)
            lines.append(f"t split < {text} | {variable} >")
            take(clause, weight)
            add([*literals, variable], weight)
            add([*literals, -variable], weight)
            continue
        one, pivot, other = min(rng.choices(pairs, k=4), key=lambda pair: len(pair[0] | pair[2]))
        (u, first, left), (w, second, right) = cite(one), cite(other)
        named = sum(-x in other for x in one) > 1 or rng.random() < 0.5
        lines.append(f"t msres < {left} | {f'{pivot} | ' * named}{right} >")
        weight = min(u, w)
        take(one, weight)
        take(other, weight)
        a, b = [x for x in first if x != pivot], [x for x in second if x != -pivot]
        add(a + b, weight)
        for premise, rest in (first, b), (second, a):
            for place, literal in enumerate(rest):
                add([*premise, *rest[:place], -literal], weight)
    best = optimum(formula)
    if held[frozenset()] == best:
        lines.append(f"o {best}")
    models = [v for v in assignments(formula) if best is not None and cost_of(formula, v) == best]
    bits = models[0] if models else ()
    literals = " ".join(str(x if bit else -x) for x, bit in enumerate(bits, 1))
    lines.append(f"v {rng.choice((literals, ''.join(map(str, bits))))}")
    return "\n".join(lines) + "\n", held[frozenset()]
