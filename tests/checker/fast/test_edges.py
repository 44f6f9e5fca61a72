"""Which checker runs, what lies beyond 64 bits, and what the compiled replay allocates."""

import gzip
import tracemalloc

import pytest

from checker import check
from checker.fast.layout import INFINITE
from checker.fast.machine import COMPILED, Machine
from checker.fast.running import NAME
from tests.checker.fast.comparing import agreed, begun_again, handed_over, text_of
from tests.checker.kernel.case import certificate, formula
from tests.support.engines import verdict_of

UNITS = formula("3: 1, 2: -1")
PROOF = certificate("chain w2 1 2 => 0; model bits 1; conclude optimum 2")
LARGEST = INFINITE - 1


def test_auto_takes_the_compiled_replay_wherever_it_is_built():
    usual = NAME if COMPILED else "reference"
    assert verdict_of(UNITS, PROOF, replay="auto").checker == usual
    assert verdict_of(UNITS, gzip.compress(PROOF.encode()), replay="auto").checker == usual
    assert verdict_of(UNITS, PROOF, replay="reference").checker == "reference"
    assert verdict_of(UNITS, PROOF, replay="fast", semantic=True).checker == "reference"
    assert verdict_of(formula("3: 1, 2: -1", variables=30_000), PROOF).checker.startswith(usual)


def test_another_format_goes_to_the_reference_checker():
    verdict = verdict_of(formula("1: 1, 1: -1"), "t msres < 1 1 | 1 | 1 -1 >\n", replay="fast")
    assert (verdict.verified, verdict.checker) == (True, "reference")


@pytest.mark.parametrize("options", [{"replay": "quick"}, {"jobs": 0}])
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        check(UNITS, "unread.mcert", **options)


@pytest.mark.parametrize(
    ("weight", "ran"), [(LARGEST, NAME), (LARGEST + 1, "reference"), (2**64 + 1, "reference")]
)
def test_input_weights_around_the_largest_word(weight, ran):
    script = f"chain w{weight} 1 2 => 0; model bits 1; conclude optimum {weight}"
    verdict = agreed(formula(f"{weight}: 1, {weight}: -1"), certificate(script))
    assert (verdict.optimum, verdict.checker) == (weight, ran)


@pytest.mark.parametrize(
    ("script", "line"),
    [
        ("merge 1 into 2; conclude bounds 0 inf", 2),
        (f"model bits 0; conclude bounds 0 {LARGEST + 2}", 2),
        (f"chain w{LARGEST} 1 3 => 0; chain w2 2 3 => 0; conclude bounds {LARGEST + 2} inf", 3),
        (f"assume; core w{LARGEST} 1 3; core w2 2 3; leave; conclude bounds 0 inf", 4),
        (f"top {LARGEST}; harden 1 by 2; conclude bounds 0 inf", 3),
    ],
)
def test_a_sum_that_would_overflow_is_checked_again(script, line):
    verdict = agreed(formula(f"{LARGEST}: 1, 2: 1, h: -1"), certificate(script))
    assert (verdict.verified, verdict.checker) == (True, begun_again(line))


@pytest.mark.parametrize(
    "script",
    [
        f"chain w{2**64 + 2} 1 2 => 0",
        f"chain w2 {2**64 + 1} 2 => 0",
        f"chain w2 {2**32 + 1} 2 => 0",
        f"assume {2**29 + 1}",
        f"assume 1>={2**34 + 1}",
        f"model values {2**34}",
        f"sum x2 w1 1..{2**64 + 1} => 3",
        f"link 3(1) by x{2**62}",
    ],
)
def test_a_number_never_wraps_round_to_a_valid_one(script):
    assert agreed(UNITS, certificate(f"{script}; conclude bounds 0 inf")).refusal.line == 2


@pytest.mark.parametrize(
    "script",
    [
        f"split w1 1 on 2 => {10**18}",
        f"split w1 1 on 2 => {LARGEST}",
        f"relax x{2**28} 1 => 3",
        f"relax x{10**18} 1 => 3",
    ],
)
def test_a_huge_number_allocates_nothing(script):
    two = formula("3: 1, 2: -1", variables=2)
    text = certificate(f"{script}; conclude bounds 0 inf")
    assert agreed(two, text).verified
    assert peak_bytes(two, [text.encode()]) < 1 << 20


def test_a_huge_variable_in_the_formula_goes_to_the_reference_checker():
    verdict = agreed(formula("1: 99999999"), certificate("conclude bounds 0 inf"))
    assert (verdict.verified, verdict.checker) == (True, "reference")


def test_numbers_picked_to_collide_are_checked_again():
    lines = [f"learn {n << 32}(1 -1)" for n in range(1, 1100)]
    verdict = agreed(UNITS, text_of(["maxcert 1", *lines, "conclude bounds 0 inf"]))
    assert verdict.verified
    assert "then reference" in verdict.checker


def test_a_chain_of_long_clauses_takes_their_variables_in_order():
    odd, even = (" ".join(map(str, range(first, 1, -2))) for first in (61, 60))
    long = formula(f"1: {odd} 1, 1: {even} -1")
    verdict = agreed(long, certificate("chain w1 1 2 => 3; merge 4 into 40"))
    assert (verdict.checker, len(verdict.refusal.clauses)) == (handed_over(3), 2)


def peak_bytes(formula, blocks):
    tracemalloc.start()
    machine = Machine(formula)
    for block in blocks:
        if machine.run(1, block) < len(block):
            break
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@pytest.mark.skipif(not COMPILED, reason="too long when interpreted")
@pytest.mark.parametrize(
    "script",
    [
        "assume 2; split w1 1 on 3 => {0}; core w1 1 2; leave",
        "learn {0}(1 -1); delete {0}",
        "split w1 1 on 2 => {0}; chain w1 {0} {1} => {0}; merge {0} into 1",
    ],
)
def test_memory_does_not_grow_with_the_length(script):
    three = formula("3: 1, 2: -1", variables=3)

    def lines(count):
        steps = "; ".join(script.format(n, n + 1) for n in range(10, 10 + 2 * count, 2))
        return certificate(f"{steps}; conclude bounds 0 inf").encode()

    short, long = lines(20_000), lines(100_000)
    assert verdict_of(three, long, replay="fast").checker == NAME
    assert peak_bytes(three, [long]) < 1.2 * peak_bytes(three, [short])


@pytest.mark.skipif(not COMPILED, reason="too long when interpreted")
def test_clauses_outlive_growth_and_compaction():
    kept = [f"learn {n}(1 -1 {n % 3 + 1})" for n in range(10, 30_000)]
    dropped = [f"delete {n}" for n in range(10, 30_000) if n % 7]
    again = [f"learn {n}(2 -2)" for n in range(30_000, 60_000)]
    lines = ["maxcert 1", *kept, *dropped, *again, "delete 14 29995 59999", "learn 21(3 -3)"]
    verdict = verdict_of(formula("1: 1 2 3"), text_of(lines), replay="fast")
    assert (verdict.checker, verdict.refusal.reason) == (
        handed_over(len(lines)),
        "the number 21 is in use",
    )
