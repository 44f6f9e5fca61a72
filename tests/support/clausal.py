"""DRAT and LRAT for tests: the definitions, written naively, and random proofs made from them.

A DRAT step is `(is_deletion, literals)`. A line of LRAT is a list of words.
"""

import io
from itertools import product

from certify.conversion.lrat import LratWriter
from checker.refutations import check_refutation
from tests.support.third_party import plain_cnf, source_of


def is_satisfiable(clauses):
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    models = map(set, product(*([x, -x] for x in variables)))
    return any(all(not model.isdisjoint(clause) for clause in clauses) for model in models)


def propagated(clauses, true=()):
    """The literals that unit propagation makes true, or None at a conflict."""
    true, size = set(true), -1
    while size < len(true):
        size = len(true)
        for clause in clauses:
            rest = {literal for literal in clause if -literal not in true}
            if not rest:
                return None
            if len(rest) == 1:
                true |= rest
    return None if any(-literal in true for literal in true) else true


def is_rup(clauses, lemma):
    return propagated(clauses, [-literal for literal in lemma]) is None


def is_rat(clauses, lemma, pivot):
    candidates = (clause for clause in clauses if -pivot in clause and pivot not in clause)
    return all(is_rup(clauses, [*lemma, *(x for x in each if x != -pivot)]) for each in candidates)


def invalid_lemmas(clauses, steps):
    """The lines of the lemmas that are neither RUP nor RAT on their first literal."""
    held, lines = [set(clause) for clause in clauses], []
    for line, (is_deletion, literals) in enumerate(steps, 1):
        if not is_deletion:
            if not (is_rup(held, literals) or (literals and is_rat(held, literals, literals[0]))):
                lines.append(line)
            held.append(set(literals))
        elif set(literals) in held:
            held.remove(set(literals))
    return lines


def could_be_a_reason(clauses, clause):
    true = propagated(clauses)
    return true is None or sum(-literal not in true for literal in set(clause)) < 2


def deletes_a_reason(clauses, steps):
    """Whether the proof has a deletion that one checker may ignore and another may not."""
    held = [set(clause) for clause in clauses]
    for is_deletion, literals in steps:
        if not is_deletion:
            held.append(set(literals))
        elif set(literals) in held:
            if propagated(held) is not None and could_be_a_reason(held, literals):
                return True
            held.remove(set(literals))
    return False


def random_clause(rng, variables, length):
    return [rng.choice((x, -x)) for x in rng.sample(range(1, variables + 1), length)]


def barely_unsatisfiable(rng, variables):
    """Without its last clause the formula is satisfiable, so that little damage makes it so."""
    clauses, models = (
        [],
        [set(each) for each in product(*([x, -x] for x in range(1, variables + 1)))],
    )
    while models:
        clauses.append(random_clause(rng, variables, rng.choice((2, 3, 3, 3))))
        models = [model for model in models if not model.isdisjoint(clauses[-1])]
    return clauses


def random_drat(rng, clauses, variables):
    """A valid proof with RUP and RAT steps, new variables, and deletions of no reason."""
    held, steps, original = [list(clause) for clause in clauses], [], variables

    def add(lemma):
        held.append(lemma)
        steps.append((False, lemma))

    while propagated(held) is not None:
        move = rng.random()
        if move < 0.03 and variables < original + 2:
            one, other = random_clause(rng, variables, 2)
            variables += 1
            for lemma in [variables, -one, -other], [-variables, one], [-variables, other]:
                add(lemma)
        elif move < 0.2:
            clause = rng.choice(held)
            rest = [each for each in held if each is not clause]
            if not could_be_a_reason(held, clause) and is_rup(rest, clause):
                held = rest
                steps.append((True, rng.sample(clause, len(clause))))
        else:
            lemma = random_clause(rng, variables, rng.choice((1, 1, 2, 2, 3)))
            if is_rup(held, lemma) or is_rat(held, lemma, lemma[0]):
                add(lemma)
    return [*steps, (False, [])]


def drat_text(steps):
    return "".join(" ".join(map(str, ["d"] * d + [*each, 0])) + "\n" for d, each in steps).encode()


def varints(numbers):
    data = bytearray()
    for number in numbers:
        value = 2 * abs(number) + (number < 0)
        while value > 127:
            data.append(128 + value % 128)
            value //= 128
        data.append(value)
    return bytes(data)


def drat_binary(steps):
    return b"".join((b"d" if d else b"a") + varints([*each, 0]) for d, each in steps)


def lrat_lines(text):
    return [[w if w == b"d" else int(w) for w in line.split()] for line in text.splitlines()]


def lrat_text(lines):
    words = (" ".join("d" if each == b"d" else str(each) for each in line) for line in lines)
    return "".join(f"{each}\n" for each in words).encode()


def lrat_binary(lines):
    return b"".join(
        b"d" + varints(line[2:]) if line[1] == b"d" else b"a" + varints(line) for line in lines
    )


def elaborated(clauses, proof):
    """The verdict on a DRAT proof, and the text of the LRAT that it rests on."""
    formula, sink = plain_cnf(clauses), io.BytesIO()
    verdict, _ = check_refutation(
        formula, source_of(proof), listener=LratWriter(formula, sink).write
    )
    return verdict, sink.getvalue()


def cnf_text(clauses, variables=None):
    variables = variables or max((abs(x) for clause in clauses for x in clause), default=0)
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {variables} {len(clauses)}", *lines, ""])
