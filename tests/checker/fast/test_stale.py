"""No step can make a shorter copy, or an input clause that is stored late, differ from its source.

A walk cites the same spans and rows again and again, while its other steps change their weights,
free their numbers and use them anew. Each `weigh` is then tried at the highest `top` that the
kernel accepts and at the next, so an error of 1 in either direction shows.
MAXCERT_WALKS asks for more walks.
"""

import os
import random
from bisect import bisect_left

import pytest

from checker.fast.handover import export
from checker.fast.machine import Machine
from checker.kernel.apply import apply
from checker.kernel.boxes import Refused
from formats.limits import UNBOUNDED
from formats.proofs.certificate import parse_line
from formats.values.literal import Literal
from formats.values.row import Row
from formats.values.weight import HARD
from tests.checker.fast.comparing import agreed, layers, text_of
from tests.checker.fast.walks import Walk, joined
from tests.support.rows import with_rows
from tests.support.weighing import duplicate, random_literal

WALKS = int(os.environ.get("MAXCERT_WALKS", 8))
UNITS = 6  # The first clauses are soft, and nearly all have one literal.
TOP = 40
LAST_RANGES = [(0, 1), (-1, 1), (1, 1), (-2, 3), (0, UNBOUNDED), (-UNBOUNDED, 1)]
LITERALS = [1, -1, 2, -2, 3, -3, Literal(4, True, 1), Literal(4, False, 0), Literal(5, True, 1)]


def some_row(rng):
    subjects = [1, 2, 3, 4, 5, Literal(1, False, 0), Literal(4, True, 1), Literal(5, False, 0)]
    terms = tuple((rng.randint(-3, 3), each) for each in rng.choices(subjects, k=3))
    return Row(terms, rng.randint(-3, 1))


def some_formula(rng):
    soft = [
        (rng.choice((1, 2, 3, 5, 8, TOP)), rng.sample(LITERALS, 1 + (rng.random() < 0.1)))
        for _ in range(UNITS)
    ]
    soft += [(0, [1]), (1, []), (2, [2, -2]), (3, soft[0][1])]
    ranges = [(0, 1), (0, 1), (0, 1), (-1, 2), rng.choice(LAST_RANGES)]
    rows = [(weight, *some_row(rng)) for weight in (2, HARD, HARD)]
    return with_rows(ranges, rows, soft=soft, top=TOP)


class Reuse(Walk):
    HEADER = "maxcert 3"

    def wander(self, attempts):
        for _ in range(attempts):
            depth = len(self.state.scopes)
            shares = {
                self.assume_value: 8 if depth < 2 else 1,
                self.assume_row: 2,
                self.propose_end: (0, 1, 6, 12)[min(depth, 3)],
                self.cite_rows: 3,
                self.reweigh: 6,
                self.unscoped: 0 if depth else 4,
            }
            self.attempt(self.rng.choices(list(shares), list(shares.values()))[0]().strip())
            if self.state.scopes and self.rng.random() < 0.5:
                # This literal always holds, so the step's only effect is on the copies.
                self.attempt(f"{self.some_weigh()} => 1>=0")

    def new(self):
        """Often the number of an input clause that is gone."""
        used = self.state.clauses.keys() | self.state.rows.keys()
        return self.rng.choice([max(used, default=0) + 1, *set(range(1, UNITS + 2)) - used])

    def literal(self):
        return random_literal(self.rng, self.state)

    def assume_value(self):
        variable, value = self.rng.randint(1, 5), self.rng.choice((-1, 0, 0, 1, 1, 2))
        return f"assume {variable}>={value} {variable}<={value + (self.rng.random() < 0.2)}"

    def assume_row(self):
        return f"assume {self.new()}{some_row(self.rng)}"

    def cite_rows(self):
        return f"fix {self.rng.choice([*self.state.rows] or [1])}"

    def some_weigh(self):
        rng = self.rng
        spans = rng.choice([f"1..{UNITS}"] * 9 + ["1..3", f"2..{UNITS}", "4 1..3", "1..7"])
        rows = [f"{n}*{rng.randint(0, 2)}" for n in self.state.rows if rng.random() < 0.5]
        again = [f"{rng.randint(1, UNITS)}*{rng.randint(0, 1)}"] * (rng.random() < 0.15)
        terms = [spans, *rows, *again]
        return f"weigh {rng.randint(1, 2)} {joined(rng.sample(terms, len(terms)))}"

    def reweigh(self):
        number, names = self.rng.randint(1, UNITS), "chain resolve merge split harden absorb core"
        if self.rng.random() < 0.5:
            return getattr(self, f"propose_{self.rng.choice(names.split())}")()
        return self.rng.choice([f"core w1 {number}"] * 3 + [f"harden {number}", f"drop {number}"])

    def unscoped(self):
        unfold = f"unfold x{self.fresh_variable()} {self.number()} units 1 => {self.new()}"
        others = self.propose_learn, self.propose_delete, self.propose_relax, self.propose_sum
        return self.rng.choice([unfold, *(propose() for propose in others)])


def is_refused(state, top, step):
    state = duplicate(state)
    state.top = top
    try:
        apply(state, step)
    except Refused:
        return True
    return False


def first_refusing_top(state, step):
    return bisect_left(range(TOP + 1), True, key=lambda top: is_refused(state, top, step))


def probes(walk):
    """Yields the lines of a certificate, and whether its last one is right. All others are."""
    for count, line in walk.wrong:
        yield [*walk.lines[:count], line], False
    for count, state in enumerate(walk.states, 1):
        if state.scopes:
            walk.state = state
            line = walk.some_weigh() + walk.rng.choice(["", "", f" => {walk.literal()}"])
            refused_from = first_refusing_top(state, parse_line(line))
            for top in {max(refused_from - 1, 0), min(refused_from, TOP)}:
                yield [*walk.lines[:count], f"top {top}", line], top < refused_from


@pytest.mark.parametrize("seed", range(WALKS))
def test_the_compiled_replay_accepts_exactly_what_the_kernel_does(seed):
    rng = random.Random(seed)
    formula = some_formula(rng)
    walk = Reuse(rng, formula, 120)
    assert agreed(formula, text_of(walk.finish())).verified
    for count, state in enumerate(walk.states, 1):
        if walk.lines[count - 1].startswith("fix"):  # A wrong copy would narrow the wrong domains.
            machine = Machine(formula)
            machine.run(1, text_of(walk.lines[:count]))
            assert layers(export(machine, formula)) == layers(state)
    for lines, is_right in probes(walk):
        accepted = Machine(formula).run(1, text_of(lines))
        assert accepted == len(text_of(lines if is_right else lines[:-1])), "\n".join(lines)
