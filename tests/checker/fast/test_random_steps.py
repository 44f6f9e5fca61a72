"""Both checkers on random steps. MAXCERT_WALKS asks for more walks of each kind."""

import os
import random
import re
from collections import Counter

import pytest

from checker.fast.handover import export
from checker.fast.machine import Machine
from checker.fast.running import NAME
from checker.kernel.apply import RULES
from formats.proofs.certificate import parse_line
from tests.checker.fast.comparing import agreed, handed_over, layers, text_of
from tests.checker.fast.row_walks import EVERY_KIND, walk_of
from tests.forgery.row_formulas import ROW_KINDS

WALKS = int(os.environ.get("MAXCERT_WALKS", 8))


def walks(kind, attempts):
    for seed in range(WALKS // 3 if kind in ROW_KINDS else WALKS):
        yield walk_of(random.Random(f"{kind} {seed}"), kind, attempts)


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_right_steps_are_accepted_and_leave_the_kernels_state(kind):
    for formula, walk in walks(kind, 150):
        machine, text = Machine(formula), text_of(walk.lines)
        assert text[machine.run(1, text) :] == b""
        assert layers(export(machine, formula)) == layers(walk.state)
        verdict = agreed(formula, text_of(walk.finish()))
        assert (verdict.verified, verdict.checker) == (True, NAME)


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_wrong_steps_are_declined_and_refused_alike(kind):
    for formula, walk in walks(kind, 100):
        for count, line in walk.wrong:
            right = text_of(walk.lines[:count])
            machine = Machine(formula)
            assert machine.run(1, right + text_of([line])) == len(right), line
            assert layers(export(machine, formula)) == layers(walk.states[count - 1]), line
        for count, line in walk.rng.sample(walk.wrong, 4):
            verdict = agreed(formula, text_of([*walk.lines[:count], line]))
            assert (verdict.refusal.line, verdict.checker) == (count + 1, handed_over(count + 1))


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_the_reference_checker_can_go_on_from_any_line(kind):
    for formula, walk in walks(kind, 100):
        lines = walk.finish()
        place = walk.rng.randrange(len(lines))
        # More digits than the compiled replay reads.
        lines[place] = re.sub(r"(?<![0-9])(?<!bits )(?=[0-9])", "0" * 20, lines[place])
        assert agreed(formula, text_of(lines)).verified


def test_the_walks_take_every_step():
    taken = Counter(
        type(parse_line(line))
        for kind in ("partial", "rows", "open")
        for _, walk in walks(kind, 150)
        for line in walk.lines
    )
    missing = {step.__name__ for step in RULES if not taken[step]}
    assert missing == {"Optimum", "Unsatisfiable", "Bounds"}
