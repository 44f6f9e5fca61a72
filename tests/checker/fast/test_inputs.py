"""Input clauses are stored on their first use, which must make no difference to any step."""

import os
import subprocess
import sys

import pytest

from checker.fast import containers
from checker.fast.running import NAME
from tests.checker.fast.comparing import agreed
from tests.checker.kernel.case import certificate, formula
from tests.support.rows import with_rows

UNITS = formula("1: 1, 1: 1, 2: -1, h: 2, 5: 1 -1, 0: 1, 3: ")
# Enough learned clauses come and go for the arena to be compacted.
CHURN = "; ".join(["learn 99(2) by 4; delete 99"] * 11_000)


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("conclude bounds 3 inf", None),
        ("learn 3(2) by 4", "3 is in use"),
        ("learn 5(2) by 4", "5 is in use"),  # A tautology keeps its number too.
        ("learn 6(2) by 4; learn 7(2) by 6; conclude bounds 3 inf", None),
        ("assume; merge 1 into 2; leave; chain w1 1 3 => 0; conclude bounds 4 inf", None),
        ("assume; merge 1 into 2; leave; chain w2 2 3 => 0", "has weight 1"),
        ("merge 1 into 2; learn 1(2) by 4; learn 8(2) by 1; conclude bounds 3 inf", None),
        ("merge 1 into 2; learn 1(2) by 4; delete 1; CHURN; merge 1 into 2", "1 is not in"),
        ("chain w1 1 3 => 0; chain w1 2 3 => 0; model bits 01; conclude optimum 5", None),
        ("chain w1 1 3 => 0; model bits 01; conclude optimum 5", "falsifies clause 2"),
        ("model bits 01; model bits 10", "the hard input clause 4"),
        ("model bits 01; model bits 1", "has 1 values"),
    ],
)
def test_both_checkers_see_the_same_inputs(script, reason):
    verdict = agreed(UNITS, certificate(script.replace("CHURN", CHURN)))
    if reason is None:
        assert verdict.verified and verdict.checker == NAME
    else:
        assert reason in verdict.refusal.reason and "from line" in verdict.checker


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_worker_cannot_change_the_words_of_its_parent():
    program = f"""if True:
        import os
        from checker.fast.containers import words
        items = words({containers.MAPPED_WORDS})
        if not os.fork():
            items[5] = 1
            os._exit(0)
        os.wait()
        print(items[5], type(items).__name__)
    """
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout == "0 memoryview\n"


@pytest.mark.long
@pytest.mark.parametrize(("jobs", "excess"), [(1, 0), (2, 0), (2, 1)])
def test_inputs_in_mapped_memory_outlast_its_growth(jobs, excess):
    pairs = containers.MAPPED_WORDS // 24
    units = with_rows([(0, 1)], [], soft=[(2, [1]), (2, [-1])] * pairs)
    last = 2 * pairs
    # Every clause is cited once in a scope. The halves then outgrow the arena's first size.
    splits = [f"split w1 0 on 1 => {last + 2 * n + 1}" for n in range(2 * pairs - 2)]
    script = [
        f"chain w2 1 2 => 0; top {2 * pairs + excess}",
        *[f"assume; weigh 1 3..{last} => 1>=0; leave"] * 2,
        "assume",
        *(f"core w2 {n} {n + 1}" for n in range(3, last, 2)),
        *splits,
        "leave; assume 1",
        f"assume; weigh 1 3..{last}; close => 0; close => 1",
        "conclude bounds 2 inf",
    ]
    verdict = agreed(units, certificate("; ".join(script)), jobs=jobs)
    assert verdict.verified == (not excess), verdict.refusal
    assert "from the start" not in verdict.checker
