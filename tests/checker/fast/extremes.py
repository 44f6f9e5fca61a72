"""Generates certificates that reach the compiled replay's limits, and lines that it cannot read."""

from itertools import product

from checker.fast.layout import INFINITE, LARGEST_BOUND, LARGEST_VARIABLE
from formats import limits
from tests.checker.fast.interpreted import interpreted
from tests.checker.kernel.case import formula

SOURCES = interpreted()  # a compiled module does not show its own constants
LARGEST = INFINITE - 1
SMALL = formula("h: 1, h: -1, 3: 1 2, 2: -1 3, 2: 1 2, h: 1 2 3", variables=3)
HEAVY = formula(f"{LARGEST}: 1, {LARGEST}: 1, h: -1, 2: 2")
WIDE = formula("h: 1, 2: 2", "h: 1x1 1x2 >= 3, 2: 1x2 >= 1, h: 1[3>=2] 1x3 >= 1", x3=(-9, 9))

MISSPELT = [
    "top 1x",
    "top 1 2",
    "top",
    "top " + "0" * 20,
    f"top {INFINITE}",
    "merge 5 onto 3",
    "merge into 3",
    f"merge {'0' * 20}5 into 3",
    f"merge {INFINITE} into 3",
    "relax 4 3 => 7",
    "assume1",
    "assume 0",
    "count x4(1)(2)",
    "count x4 ()",
    "assume; weigh 1 1*1 2*-1",
    "assume; weigh 1 1*1 2*1 =>",
    "assume; weigh 1 1*1 2*1=>1; leave",
    f"assume {LARGEST_VARIABLE + 1}",
    f"assume 1<={LARGEST_BOUND}",
    f"assume 1<={LARGEST_BOUND + 1}",
    f"assume 1>={-LARGEST_BOUND}",
    f"assume 1>={-LARGEST_BOUND - 1}",
]
# Each makes a clause under the number {}, or looks that number up.
NUMBERING = [
    "resolve x1 w1 3(1 2) 4(-1 3) => 7(2 3) {}(1 2 -3) 9(-1 3 -2)",
    "resolve x1 h 1(1) 2(-1) => {}()",
    "chain w1 3 4 => {}",
    "chain h 1 2 => {}",
    "split w1 3 on 3 => {}",
    "learn {}(1 3) by 1",
    "learn {}() by 1 2",
    "relax x4 3 => {}",
    "sum x4 w1 3..5 => {}",
    "sum x4 w1 3 => 7; link {}(1 2 4) by x4",
    "assume; fix 1 2; close => {}",
    "assume; assume; fix 1 2; close => {}",
    "assume; assume 2; split w1 4 on 3 => 7; fix 1 2; close => {}; leave",
    "assume 2; fix 1 2; close => {}",
    "merge 5 {} into 3",
    "absorb 6 {} by 1",
    "harden 3 by 1 {}",
    "assume; core w1 1 2 {}; leave",
    "assume; weigh 1 1*1 2*1 {}; leave",
]
OVERFLOWING = [
    "merge 1 into 2",
    "model bits 00",
    f"top {LARGEST}; harden 1 by 2",
    f"chain w{LARGEST} 1 3 => 0; chain w1 2 3 => 0",
    f"chain w{LARGEST} 1 3 => 0; resolve x1 w1 2(1) 3(-1) => 0()",
    f"assume; core w{LARGEST} 1 3; core w1 2 3; leave",
    "top 1; assume; weigh 1 1 3*1; leave",
    "top 1; assume; weigh 4 1*1 3*1; leave",
    f"top 1; assume; weigh {2**70} 1 3*{2**140}; leave",
]
# Each holds a multiplier, sum or product of {} or twice that, and is right whatever it is.
MULTIPLYING = [
    "assume; weigh 1 1*{0} 2*{0}; leave",
    "assume; weigh 1 1*{0} 1*{0} 2*{0} 2*{0}; leave",
    "top 1; assume -1 -2; weigh {0} 5; leave",
    "top 1; assume -1 -2; weigh {0} 3*{0} 3*{0}; leave",
    "count x4 1 1 1; assume 1 4>=3; weigh 1 x4*-{0}; leave",
    "count x4 1 1 1; assume -1 -4; weigh 1 x4*{0}; leave",
    "count x4 1 1 1; assume 1; weigh 1 x4*-{0} => -4; leave",
]
# Each is tried on WIDE, with numbers around each of the sizes that the compiled replay can hold.
WITH_ROWS = [
    "assume 9{{{0}x1 -{0}[3>=1] >= -{0}}}; fix 9 3; close => 9; assume; fix 9; leave",
    "assume 9{{{0}x3 1x3 >= 1}}; fix 9; weigh 1 9*{0} => 3>=1; leave",
    "assume 9{{1x1 >= {0}}}; weigh {0} 9*{0} 4; close => 9",
    "assume 9{{1[3>={0}] {0}x1 >= 1}}; fix 9; leave",
    "assume {0}{{1x1 >= 1}}; drop {0}; leave",
    "assume 9{{1x{0} >= 1}}; leave",
    "assume 9{{{0}x1 1x9 >= 1}}; leave",
    "assume 9{{{0}x1 >= 1}} 1; leave",
    "assume; weigh 1 3*{0} {0}*1; leave",
    "assume; weigh 1 3*{0} x{0}*1; leave",
    "assume; weigh 1 3*{0} => {0}; leave",
    "assume; weigh 1 3*{0} =>; leave",
    "top 1; assume; weigh {0} 3*{0} 2; leave",
    "count x4 1 2; assume 4>=2 2; weigh 1 x4*-{0}; leave",
    "unfold x4 4 units 1 => {0}",
    "unfold x4 4 units {0} => 9",
]
MISSPELT_ROWS = [
    "assume 9{1x1-1x2 >= 1}",
    "assume 9{1[1 ] >= 1}",
    "assume 9{1x1>=1}; leave",
    "assume 9{1 x1 >= 1}",
    "assume 9{1x1 > 1}",
    "assume; weigh 1 3*",
]


def crowding(number):
    """Steps that leave one record too many in the bucket of `number`, and none under it."""
    other = number + SOURCES.multiset.FEWEST_BUCKETS
    pair = f"learn {other}(1) by 1; delete {other}"
    return "; ".join([pair] * (SOURCES.multiset.LONGEST_SEARCH + 1))


def scripts():
    """Yields a formula and a script, to which any conclusion may be added."""
    yield from ((SMALL, script) for script in MISSPELT)
    yield from ((HEAVY, script) for script in OVERFLOWING)
    for script in NUMBERING:
        yield from ((SMALL, script.format(LARGEST + step)) for step in (-2, -1, 0, 1))
    for script, bits in product(MULTIPLYING, range(60, 65)):
        yield from ((SMALL, script.format(2**bits + step)) for step in (-1, 0))
    yield from ((WIDE, script) for script in MISSPELT_ROWS)
    for script, bits in product(WITH_ROWS, (31, 61, 62, 63, 64, 122, 123, 124, 125, 128)):
        yield from ((WIDE, script.format(2**bits + step)) for step in (-3, 0))
    yield formula("", f"{2**40}: {2**30}x1 >= {2**30}", variables=1), "model bits 0"
    yield formula("", f"1: 1[1>={2**40}] >= 1", variables=1), "model bits 0"
    last = SMALL.variables + SOURCES.definitions.GAP_IN_ALL
    for variable in last + 1, LARGEST_VARIABLE + 1:
        yield SMALL, f"relax x{variable} 3 => 7"
        yield SMALL, f"count x{variable} 1"
    yield SMALL, f"sum x4 w1 3..{3 + limits.RANGE_SIZE} => 7"
    yield formula(f"{INFINITE}: 1"), "c"
    yield formula("1: 1", variables=2 * SOURCES.models.UNUSED_VARIABLES), "c"
    yield formula("1: 1", x1=(0, LARGEST_BOUND + 1)), "c"
    for length in SOURCES.containers.SHORT + 1, 2000:  # sorted another way, and out of room
        one, other = (" ".join(map(str, range(2 * length + end, 1, -2))) for end in (0, 1))
        yield formula(f"1: 1 {one}, 1: -1 {other}"), "chain w1 1 2 => 3"


def crowded_scripts():
    """Each step that takes a number, where the search for that number is too long."""
    for script in NUMBERING:
        yield SMALL, f"{crowding(0)}; {script.format(SOURCES.multiset.FEWEST_BUCKETS * 2)}"
