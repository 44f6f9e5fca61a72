"""Every change of one character to a right line: what the compiled replay takes must be right."""

import pytest

from checker.fast.handover import export
from checker.fast.machine import Machine
from checker.kernel.state import State
from checker.replay import replay
from formats.proofs.certificate import read_steps
from tests.checker.fast.comparing import layers
from tests.checker.kernel.case import UNFINISHED, certificate, formula

FORMULA = formula("3: 1, 2: -1, h: 2>=1, 4: 1 2>=0, 1: 1, 1: -1 2>=1", x2=(-1, 2))
WITH_ROW = formula("h: 1", "2: 1x1 >= 1", x2=(-1, 2))
SYMBOLS = ["", *" \t\v\0-+.:[](){}<>=_*xwhc01"]
SCRIPTS = [
    "c a",
    "resolve x1 w2 1(1) 2(-1) => 0()",
    "chain w1 2 4 => 7",
    "merge 5 into 1",
    "split w1 1 on 2<=-1 => 7",
    "model values 1 2",
    "top 3; harden 4 by 1",
    "absorb 6 by 3",
    "assume -1 2>=0",
    "assume; fix 3",
    "assume; core w1 3 [1: 1] [1:] 2",
    "top 0; assume 1; close => 7",
    "assume; leave",
    "learn 7(2>=0) by 3",
    "learn 7(1 -1); delete 7",
    "relax x3 1 => 7",
    "sum x3 w1 1..2 4 => 7",
    "relax x3 1 => 7; link 9(1 3) by x3",
    "count x3 -1 (2<=0 2>=2)",
    "top 2; assume; weigh 2 1..2 5*1",
    "count x3 1; top 3; assume; weigh 1 1 x3*-0 => 1 3>=0",
    "conclude bounds 0 inf",
]
ROW_SCRIPTS = ["assume 7{-1x2 2[2>=1] >= -1}", "assume; drop 1 2", "unfold x3 2 units 1 => 7"]


def changes(line):
    places = [(at, at + width) for at in range(len(line) + 1) for width in (0, 1)]
    return {line[:start] + symbol + line[end:] for start, end in places for symbol in SYMBOLS}


@pytest.mark.parametrize("script", SCRIPTS + ROW_SCRIPTS)
def test_a_line_that_it_takes_means_the_same_to_the_reference_checker(script):
    *before, last = certificate(script).splitlines()
    taken, problem = set(), WITH_ROW if script in ROW_SCRIPTS else FORMULA
    for line in changes(last):
        machine, lines = Machine(problem), [each.encode() for each in (*before, line)]
        text = b"\n".join([*lines, b""])
        if machine.run(1, text) == len(text):
            state = State(problem)
            verdict = replay(state, "", read_steps("", enumerate(lines, 1)))
            assert verdict.verified if machine.outcome else verdict.refusal.reason == UNFINISHED
            assert layers(export(machine, problem)) == layers(state), line
            taken.add(line)
    assert {last, f"\t{last}", f"{last} "} <= taken
