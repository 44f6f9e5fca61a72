"""The semantic check confirms every sound step, however many variables it spans."""

import random

import pytest

from checker.semantic import SemanticCheck, search
from formats.limits import UNBOUNDED
from tests.checker.kernel.case import UNFINISHED, formula, run
from tests.checker.kernel.cases import CASES


@pytest.mark.parametrize("name", CASES)
def test_it_changes_no_verdict_of_the_tables(name):
    case = CASES[name]
    case.judge(*run(case.formula, case.script, [SemanticCheck()]))


def words(numbers):
    return " ".join(map(str, numbers))


def path(length, weight):
    """The clauses 1, 1 -> 2, ..., and the negation of the last variable."""
    links = [f"-{variable} {variable + 1}" for variable in range(1, length)]
    clauses = ["1", *links, f"-{length}"]
    return formula(",".join(f"{weight(place)}: {each}" for place, each in enumerate(clauses)))


def long_clauses():
    clauses = f"1: {words(range(1, 62))}, 1: -1 {words(range(62, 122))}"
    return formula(clauses), "chain w1 1 2 => 3"


def long_hard_clauses():
    clauses = f"h: {words(range(1, 302))}, h: -1 {words(range(302, 602))}"
    return formula(clauses), "chain h 1 2 => 3; chain w1 1 2 => 4"


def soft_chain():
    return path(150, lambda place: 1), f"chain w1 {words(range(1, 152))} => 400"


def partly_hard_chain():
    mixed = path(120, lambda place: "h" if place % 3 == 1 else 1)
    return mixed, f"chain w1 {words(range(1, 122))} => 400"


def chain_that_gathers_literals():
    side = random.Random(1).sample(range(31, 61), 30)
    clauses = [f"-{variable} {variable + 1} {side[variable]}" for variable in range(1, 22)]
    weighted = ",".join(f"1: {each}" for each in [f"1 {side[0]}", *clauses])
    return formula(weighted), f"chain w1 {words(range(1, 23))} => 400"


def many_hints():
    hints = words(range(1, 5002))
    return path(5000, lambda place: "h"), f"assume; fix {words(range(1, 5001))}; leave;" + (
        f"learn 6000(5000) by {hints}; delete 6000; assume; core h {hints}; close => 0"
    )


def long_core():
    return path(3000, lambda place: 1), f"assume; core w1 {words(range(1, 3002))}"


def many_lemmas():
    count = 100
    pairs = [f"1: -{x} {x + 1} {sign}{x + 200}" for x in range(1, count) for sign in ("", "-")]
    lemmas = " ".join(f"[{x + 1}: {2 * x} {2 * x + 1}]" for x in range(1, count))
    clauses = ",".join(["1: 1", *pairs, f"1: -{count}"])
    return formula(clauses), f"assume; core w1 1 {lemmas} {2 * count}"


def big_sums():
    units = ",".join(f"{'h' if x % 7 == 0 else 2}: {x}" for x in range(1, 3001))
    return formula(units), (
        f"sum x3001 w2 1..3000 => 4000; link 8000({words(range(1, 1001))} 3001>=1000) by x3001;"
        "sum x3002 w1 4000..6999 => 9000; link 8001(3001<=1499 3002>=1500) by x3002"
    )


def many_subclauses():
    units = ",".join(f"1: {x}" for x in range(1, 501))
    wider = ",".join(f"1: {x} {words(range(1, 501))}" for x in range(501, 521))
    return formula(f"{units}, 1: {words(range(1, 501))}, {wider}"), (
        f"top 501; harden 501 by {words(range(1, 501))}; absorb {words(range(502, 522))} by 501"
    )


def wide_ranges():
    wide = formula("1: 1>=500000 2>=7, 1: 1<=499999 2<=2", x1=(0, 999_999), x2=(0, 999_999))
    return wide, "chain w1 1 2 => 3"


def pigeons():
    """One more than there are holes, which no search by cases settles."""
    holes = 40
    seats = [range(1 + pigeon * holes, 1 + (pigeon + 1) * holes) for pigeon in range(holes + 1)]
    counts = range(seats[-1].stop, seats[-1].stop + holes)
    columns = zip(counts, *seats, strict=True)
    script = [f"count x{count} {words(-x for x in column)}" for count, *column in columns]
    script.append(f"top 1; assume {words(f'{count}<=1' for count in counts)}")
    script.append(f"weigh 1 1..{holes + 1} {words(f'x{count}*1' for count in counts)}")
    return formula(",".join(f"1: {words(row)}" for row in seats)), ";".join(script)


def many_reduced_costs():
    units = formula(",".join(f"5: -{x}" for x in range(1, 3001)))
    return units, f"top 5; assume; weigh 64 1..3000 => {words(range(-3000, 0))}"


def long_rows():
    """Half of the items are chosen, a row excludes the rest, and another row then fails."""
    items, chosen = range(1, 601), range(1, 301)
    rows = (
        f"h: {words(f'-1x{x}' for x in items)} >= -300, 2: {words(f'1x{x}' for x in items)} >= 301"
    )
    learn = f"learn 3({words(-x for x in chosen)} -600) by 1"
    return formula("", rows, variables=600), f"{learn}; assume {words(chosen)}; core w2 1 2; fix 1"


def rows_on_huge_ranges():
    """Each hint moves a bound by one, so propagating to the fixed point would take for ever."""
    huge = formula("", "h: 1x1 -1x2 >= 1, h: 1x2 -1x1 >= 1", x1=(0, UNBOUNDED), x2=(0, UNBOUNDED))
    return huge, f"assume; fix {'1 2 ' * 200}; weigh 1 1*1 2*1"


def many_units():
    return formula("", "3: 1x1 >= 9", variables=1), "unfold x2 1 units 20000 => 2"


@pytest.mark.long
@pytest.mark.parametrize(
    "build",
    [
        long_clauses,
        long_hard_clauses,
        soft_chain,
        partly_hard_chain,
        chain_that_gathers_literals,
        many_hints,
        long_core,
        many_lemmas,
        big_sums,
        many_subclauses,
        wide_ranges,
        pigeons,
        many_reduced_costs,
        long_rows,
        rows_on_huge_ranges,
        many_units,
    ],
)
def test_large_steps_are_decided(build):
    assert run(*build(), [SemanticCheck()])[1].refusal.reason == UNFINISHED


def test_an_undecided_step_is_not_passed(monkeypatch):
    monkeypatch.setattr(search, "WORK_LIMIT", 100)
    refusal = run(*soft_chain(), [SemanticCheck()])[1].refusal
    assert refusal.line == 2
    assert refusal.reason == "the step is too large for the semantic check to decide"
