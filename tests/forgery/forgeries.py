"""From a seed: a formula, a valid certificate for it, and forgeries of the two."""

import re
from array import array

import attrs

from formats.proofs import steps
from formats.proofs.spelling import spell
from formats.values.weight import HARD
from tests.forgery.damage import DAMAGES, EDGES, damaged
from tests.forgery.judge import Truth
from tests.forgery.row_formulas import row_formula
from tests.forgery.walk import SpanWalk, Walk
from tests.support.engines import prove
from tests.support.generate import KINDS, random_formula
from tests.support.rows import with_rows

ROW_AUTHORS = (
    "walk with rows",
    "linear with rows",
    "walk in version 3",
    "walk with rows",
    "cores with rows",
    "walk with spans",
)
AUTHORS = ("walk", "search", "walk", "eliminate", "walk", "cores", "linear", *ROW_AUTHORS)
WEIGHTS = re.compile(rb"(?<= w)[0-9]+|\*-?[0-9]+|(?<=^top )[0-9]+|^conclude .*", re.MULTILINE)
FRACTIONS = re.compile(rb"^weigh (?!1\b)", re.MULTILINE)


def small_formula(rng, kind=None):
    kind = kind or rng.choice((*KINDS, "partial", "bounded"))
    variables = (
        rng.randint(2, 5) if kind in ("boolean", "weighted", "partial") else rng.randint(1, 3)
    )
    return random_formula(rng, kind, variables, rng.randint(2, 4 * variables + 2))


def forgeries(rng, author):
    """Yields (kind of forgery, truth about the formula, certificate). The first is intact."""
    truth, misses = Truth(_formula_for(rng, author)), []
    if author.startswith("walk"):
        walk = _walk(rng, truth.formula, author)
        certificate, misses = walk.certificate(), walk.misses
    else:
        _, certificate = prove(truth.formula, author.split()[0])
    yield "intact", truth, certificate
    for miss in misses:
        yield "near miss", truth, miss
    for damage in DAMAGES:
        for _ in range(2):
            yield damage.__name__.replace("_", " "), truth, damaged(rng, damage, certificate)
    if truth.costs:
        yield "worse model", truth, _with_worse_model(rng, truth, certificate)
    for _ in range(3):
        yield "weaker formula", Truth(_weaker(rng, truth)), certificate
    factor = max(2, rng.choice(EDGES) // rng.randint(1, 40))
    heavy, scaled = Truth(_scaled_formula(truth.formula, factor)), _scaled(certificate, factor)
    # A bound that was rounded up does not grow with the weights.
    yield "huge weights" + ", rounded" * bool(FRACTIONS.search(certificate)), heavy, scaled
    yield "huge weights, damaged", heavy, damaged(rng, rng.choice(DAMAGES), scaled)


def _walk(rng, formula, author):
    if author == "walk with spans":
        walk = SpanWalk(rng, formula)
        walk.finish(search=True)
        return walk
    walk = Walk(rng, formula, version=2 if author == "walk" else 3)
    walk.wander(rng.randint(2, 24))
    walk.finish(search=rng.random() < 0.5)
    return walk


def _covering_formula(rng):
    """Each variable costs something, and two rows ask for some of them."""
    variables = range(1, 5)
    rows = [(HARD, [(rng.randint(1, 3), x) for x in variables], bound) for bound in (3, 4)]
    return with_rows([(0, 1)] * 4, rows, soft=[(rng.randint(1, 5), [-x]) for x in variables])


def _formula_for(rng, author):
    if author == "walk with spans":
        return _covering_formula(rng)
    if author == "cores with rows":
        return row_formula(rng, "rows")
    if author == "linear with rows":  # On an open range, its search need not end.
        return row_formula(rng, rng.choice(("rows", "wide", "huge")))
    return row_formula(rng) if author == "walk with rows" else small_formula(rng)


def _with_worse_model(rng, truth, certificate):
    """Presents another model as the optimum, with its true cost."""
    values, cost = rng.choice(list(truth.costs.items()))
    lines = certificate.splitlines()[:-1]
    model = spell(steps.Model(values)).encode()
    # With `top` in the model's place, the old steps stay valid for a lower bound.
    stand_in = rng.choice((model, b"top %d" % truth.optimum))
    lines = [stand_in if line.startswith(b"model") else line for line in lines]
    return b"\n".join([*lines, model, b"conclude optimum %d\n" % cost])


def _weaker(rng, truth):
    """Weakens a clause that a best model satisfies, if possible so that the optimum falls."""
    formula = truth.formula
    if formula.rows and rng.random() < 0.7:
        return _with_weaker_row(rng, formula)
    best = [values for values, cost in truth.costs.items() if cost == truth.optimum]
    kept = [
        clause.number - 1
        for clause in formula
        if not best or any(each.holds(best[0][each.variable - 1]) for each in clause.literals)
    ]
    for place in rng.sample(kept, min(len(kept), 3)):
        formula = _weakened(rng, formula, place)
        if Truth(formula).optimum != truth.optimum:
            break
    return formula


def _with_weaker_row(rng, formula):
    rows, place = list(formula.rows), rng.randrange(len(formula.rows))
    row, weight, _ = rows[place]
    step = abs(rng.choice([1, *(coefficient for coefficient, _ in row.terms)]))
    lighter = {"weight": 1 if weight is HARD else max(weight - 1, 0)}
    change = rng.choice((lighter, {"row": row._replace(bound=row.bound - step)}))
    rows[place] = rows[place]._replace(**change)
    return attrs.evolve(formula, rows=tuple(rows))


def _weakened(rng, formula, place):
    start, end = formula.starts[place : place + 2]
    if start < end and rng.random() < 0.3:
        bounds, at = array("i", formula.bounds), rng.randrange(start, end)
        bounds[at] -= 1 if formula.signed[at] > 0 else -1
        return attrs.evolve(formula, bounds=bounds)
    weights, old = list(formula.weights), formula.weights[place]
    weights[place] = rng.choice((0, 1 if old is HARD else max(old - 1, 0)))
    return attrs.evolve(formula, weights=weights)


def _scaled_formula(formula, factor):
    top, *weights = (w if w is HARD else w * factor for w in [formula.top, *formula.weights])
    rows = tuple(
        each if each.weight is HARD else each._replace(weight=each.weight * factor)
        for each in formula.rows
    )
    return attrs.evolve(formula, weights=weights, rows=rows, top=top)


def _scaled(certificate, factor):
    def scale(text):
        return re.sub(rb"[0-9]+", lambda number: b"%d" % (int(number[0]) * factor), text[0])

    return WEIGHTS.sub(scale, certificate)
