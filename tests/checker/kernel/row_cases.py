"""Rows: their own steps, and what the other steps make of them."""

# fmt: off
from formats.limits import UNBOUNDED as U
from tests.checker.kernel.case import (
    NO_SCOPE,
    OPEN_SCOPE,
    Accepted,
    Proves,
    Refused,
    formula,
    gone,
    in_use,
    no_variable,
    too_light,
)

BUDGET = formula("", "h: -3x1 -5x2 >= -7", x1=(0, 4), x2=(0, 4))
KEPT = "1{-3x1 -5x2 >= -7}h"
DEMAND = formula("h: 1<=2", "4: 1x1 >= 5, 0: 1x1 >= 9", x1=(0, 9))
ASKED = "1(1<=2)h 2{1x1 >= 5}w4"
OPEN = formula("", "h: 2x1 -1x2 >= 7, 3: -1x1 >= 0", x1=(0, U), x2=(0, U))
OPENED = "1{2x1 -1x2 >= 7}h 2{-1x1 >= 0}w3"
FREE = formula("", x1=(-U, U), x2=(-U, U))
MIXED = formula("2: 1, 2: -1", "2: 1x1 >= 1, h: -1x1 >= 0")
UNFOLDED = f"1(1<=2)h 5(-2)w4 6(2<=1)w4 3{{1x1 1x2 >= 5}}learned 4{{-1x2 >= -2}}w4 x2=0..{U}"


def no_clause(number):
    return f"{number} is a row, and this step needs a clause"


def soft_row(number):
    return f"row {number} is soft, and this step needs a hard one"


def no_bound(literal=None):
    where = f" where {literal} is false" if literal else ""
    return f"the terms give no bound{where}, since a variable's range is open"


def narrowed(name, row, expected, problem=FREE, before="assume"):
    """The domains after a row has been assumed and hinted."""
    script = f"{before}; assume 9{{{row}}}; fix 9"
    return Accepted(name, problem, script, f"9{{{row}}}h {expected}".strip())


ASSUME_ROW = [
    Accepted("it narrows nothing", BUDGET, "assume 2{1x1 >= 4}", f"{KEPT} 2{{1x1 >= 4}}h scopes=1"),
    Accepted("no terms", BUDGET, "assume 2{>= 1}; fix 2; close => 2", f"{KEPT} 2{{>= 0}}h"),
    Accepted("closing negates it", BUDGET, "assume 2 { 1x1 2[2>=1] >= 4 }; assume 2>=1; fix 1 2;"
             " close => 3; fix 3 1 2; close => 7", f"{KEPT} 7{{-1x1 -2[2] >= -3}}h"),
    Accepted("leaving adds nothing", BUDGET, "assume 2{1x1 >= 4}; leave", KEPT),
    Accepted("a rounding cut", BUDGET, "assume 2{1x1 1x2 >= 3}; weigh 1 1*1 2*3; close => 2",
             f"{KEPT} 2{{-1x1 -1x2 >= -2}}h"),
    Accepted("on a defined variable", BUDGET, "count x3 1 2; assume 2{1x3 >= 2}; fix 2",
             f"{KEPT} 2{{1x3 >= 2}}h scopes=1 x3=2..2"),
    Refused("a row's number", BUDGET, "assume 1{1x1 >= 4}", in_use(1)),
    Refused("a clause's number", DEMAND, "assume 1{1x1 >= 4}", in_use(1)),
    Refused("the number 0", BUDGET, "assume 0{1x1 >= 4}", in_use(0)),
    Refused("closing onto a row", BUDGET, "assume 2{>= 1}; fix 2; close => 1", in_use(1)),
    Refused("closing onto 0", BUDGET, "assume 2{>= 1}; fix 2; close => 0", in_use(0)),
    Refused("a clause onto a row", BUDGET, "learn 1(1<=2) by 1", in_use(1)),
    Refused("an unknown variable", BUDGET, "assume 2{0x3 >= 0}", no_variable(3)),
    Refused("an unknown literal", BUDGET, "assume 2{1[3] >= 0}", no_variable(3)),
    Refused("closing too soon", BUDGET, "assume 2{1x1 >= 2}; fix 2 1; close => 2",
            "lower is 0 and has not reached top, which is hard"),
    Refused("it ends with its scope", BUDGET, "assume; assume 2{>= 1}; leave; fix 2", gone(2)),
]

DROP = [
    Accepted("a clause and a row", DEMAND, "assume; drop 2 1", "scopes=1"),
    Accepted("they come back", DEMAND, "assume; drop 2 1; leave", ASKED),
    Accepted("a clause may take a row's number for a while", DEMAND,
             "assume; drop 2; assume 1>=3; fix 1; close => 2; leave", ASKED),
    Refused("outside scopes", DEMAND, "drop 2", NO_SCOPE),
    Refused("twice", DEMAND, "assume; drop 2 2", gone(2)),
    Refused("a row of weight 0 was never there", DEMAND, "assume; drop 3", gone(3)),
]

UNFOLD = [
    Accepted("two units", DEMAND, "unfold x2 2 units 2 => 3", UNFOLDED),
    Accepted("none, under its own number", DEMAND, "unfold x2 2 units 0 => 2",
             f"1(1<=2)h 2{{1x1 1x2 >= 5}}learned 3{{-1x2 >= 0}}w4 x2=0..{U}"),
    Accepted("its learned row can go", DEMAND, "unfold x2 2 units 0 => 3; delete 3",
             f"1(1<=2)h 4{{-1x2 >= 0}}w4 x2=0..{U}"),
    Refused("a clause", MIXED, "unfold x2 1 units 1 => 5", "clause 1 is not a soft row"),
    Refused("a hard row", MIXED, "unfold x2 4 units 1 => 5", "row 4 is not a soft row"),
    Refused("in a scope", DEMAND, "assume; unfold x2 2 units 1 => 3", OPEN_SCOPE),
    Refused("not fresh", DEMAND, "unfold x2 2 units 0 => 3; unfold x2 4 units 0 => 5",
            "variable 2 is not fresh"),
    Refused("no link", DEMAND, "unfold x2 2 units 0 => 3; link 5(2) by x2",
            "variable 2 is not a defined variable that has members"),
]

HINTS = [
    Accepted("each variable by itself", BUDGET, "assume; fix 1",
             f"{KEPT} scopes=1 x1=0..2 x2=0..1"),
    Accepted("a sum that just suffices", formula("", "h: -3x1 -5x2 >= -8", x1=(0, 4), x2=(0, 4)),
             "assume 1 2; fix 1", "1{-3x1 -5x2 >= -8}h scopes=1 x1=1..1 x2=1..1"),
    Accepted("a sum that is one short", BUDGET, "assume 1 2; fix 1",
             f"{KEPT} lower=hard scopes=1 x1=1..4 x2=1..4"),
    Accepted("in a learned clause", BUDGET, "learn 2(-1 -2) by 1", f"2(-1 -2)learned {KEPT}"),
    Accepted("a core takes from a soft row", DEMAND, "assume; core w3 1 2",
             "1(1<=2)h 2{1x1 >= 5}w1 lower=3 scopes=1"),
    Accepted("and uses it up", DEMAND, "assume; core w4 2 1", "1(1<=2)h lower=4 scopes=1"),
    Accepted("an open end takes all the slack", OPEN, "assume; fix 1",
             f"{OPENED} scopes=1 x1=4..{U}"),
    narrowed("two open ends", "1x1 1x2 >= 5", "scopes=2"),
    narrowed("an upper bound", "-2x1 >= 5", f"scopes=2 x1=-{U}..-3"),
    narrowed("a lower bound", "2x1 >= -5", f"scopes=2 x1=-2..{U}"),
    narrowed("beyond the last value", "1x1 >= 5000000000", f"scopes=2 x1={U}..{U}"),
    narrowed("below the first value", "-1x1 >= 5000000000", f"scopes=2 x1=-{U}..-{U}"),
    narrowed("a bound too far to narrow", "-1x1 >= -5000000000", "scopes=2"),
    narrowed("terms that cancel", "1x1 -1x1 1x2 >= 3", f"scopes=2 x2=3..{U}"),
    narrowed("a literal on an open range", "2[1>=7] >= 1", f"scopes=2 x1=7..{U}"),
    narrowed("one variable's terms together", "1[1<=1] 1[1>=3] >= 2", "lower=hard scopes=2"),
    Refused("a soft row in fix", DEMAND, "assume; fix 2", soft_row(2)),
    Refused("a soft row in learn", DEMAND, "learn 3(1>=5) by 2", soft_row(2)),
    Refused("more than a soft row has", DEMAND, "assume; core w5 1 2", too_light(2, 4, 5)),
    Refused("no conflict", BUDGET, "assume; core w1 1", "the hints reach no conflict"),
]

WEIGHING = [
    Accepted("each unit of shortfall", DEMAND, "top 12; assume; fix 1; weigh 1 2",
             f"{ASKED} lower=hard top=12 scopes=1 x1=0..2"),
    Refused("one short", DEMAND, "top 13; assume; fix 1; weigh 1 1..2",
            "the terms give the bound 12, and top is 13"),
    Refused("over its weight", DEMAND, "assume; weigh 2 2*9",
            "row 2 gets over 2 times its weight 4"),
    Refused("a soft row shows no infeasibility", DEMAND, "assume; fix 1; weigh 1 2*1",
            "the terms give the bound 3, and top is hard"),
    Accepted("slopes of 0 and more on open ends", OPEN, "top 11; assume; weigh 2 2 1*3",
             f"{OPENED} lower=hard top=11 scopes=1"),
    Refused("a slope that falls for ever", OPEN, "top 1; assume; weigh 2 2 1*4", no_bound()),
    Accepted("the cost closes an open end", OPEN, "top 13; assume; weigh 1 2 => 1<=4",
             f"{OPENED} top=13 scopes=1 x1=0..4"),
    Accepted("its own open end does not matter", OPEN, "assume; weigh 1 1*1 => 1>=4",
             f"{OPENED} scopes=1 x1=4..{U}"),
    Refused("unless the literal is false there", OPEN, "assume; weigh 1 1*1 => 1<=4",
            no_bound("1<=4")),
    Refused("another variable's does", OPEN, "assume; weigh 1 1*1 => 2<=4", no_bound("2<=4")),
    Refused("so do two", FREE, "assume 1{1x1 1x2 >= 0}; weigh 1 1*1 => 1>=4", no_bound("1>=4")),
    Accepted("an open end at which the slope is high", FREE,
             "assume 1<=4; assume 1{1x1 >= 5}; weigh 1 1*1",
             f"1{{1x1 >= 5}}h lower=hard scopes=2 x1=-{U}..4"),
    Accepted("two rows, and a multiplied literal", BUDGET,
             "assume 2{1[1>=3] >= 1}; weigh 1 2*9 1*1",
             f"{KEPT} 2{{1[1>=3] >= 1}}h lower=hard scopes=1"),
    Refused("which fall short", BUDGET, "assume 2{1[1>=3] >= 1}; weigh 1 1*1 2*7",
            "the terms give the bound 0, and top is hard"),
    Refused("a literal that can hold", BUDGET, "assume 2{1[1>=3] >= 1}; weigh 1 2*9",
            "the terms give the bound 0, and top is hard"),
    Refused("an open lower end", FREE, "assume 1{-1x1 >= 5000000000}; weigh 1 1*1", no_bound()),
    Accepted("a count beside a row", BUDGET, "count x3 -1 -2; assume 2{1x3 >= 2}; weigh 1 1*1 2*5"
             " x3*-2 x3*-3", f"{KEPT} 2{{1x3 >= 2}}h lower=hard scopes=1 x3=0..2"),
]

OTHERS = [
    Accepted("harden", DEMAND, "top 4; harden 2", "1(1<=2)h 2{1x1 >= 5}h top=4"),
    Accepted("harden counts lower", MIXED, "top 4; chain w2 1 2 => 0; harden 3",
             "3{1x1 >= 1}h 4{-1x1 >= 0}h lower=2 top=4"),
    Refused("harden, one short", DEMAND, "top 5; harden 2",
            "falsifying row 2 costs 4, and top is 5"),
    Refused("harden by", MIXED, "top 2; harden 3 by 1", no_clause(3)),
    Refused("harden by a row", MIXED, "top 4; harden 1 by 3", no_clause(3)),
    Refused("a hardened row stays", DEMAND, "unfold x2 2 units 0 => 3; harden 3; delete 3",
            "row 3 is not a learned clause"),
    Refused("resolve", MIXED, "resolve x1 w2 3(1) 2(-1) => 0()", no_clause(3)),
    Refused("chain", MIXED, "chain w2 1 4 => 0", no_clause(4)),
    Refused("merge", MIXED, "merge 1 into 3", no_clause(3)),
    Refused("split", MIXED, "split w1 3 on 1 => 5", no_clause(3)),
    Refused("absorb", MIXED, "absorb 2 by 4", no_clause(4)),
    Refused("sum", MIXED, "sum x2 w1 3 => 5", no_clause(3)),
    Refused("relax", MIXED, "relax x2 3 => 5", no_clause(3)),
    Accepted("a model pays for each unit", DEMAND, "model values 2", f"{ASKED} top=12 best=12"),
    Accepted("and for clauses too", MIXED, "model bits 0",
             "1(1)w2 2(-1)w2 3{1x1 >= 1}w2 4{-1x1 >= 0}h top=4 best=4"),
    Refused("a model misses a row", MIXED, "model bits 1",
            "the model misses the hard input row 4 by 1"),
    Refused("the model must meet the rows left", DEMAND, "model values 2; conclude optimum 12",
            "the model falsifies row 2 of the final multiset, whose empty clauses weigh 0"),
    Proves("by unfolding", formula("h: 1<=2", "4: 1x1 >= 3", x1=(0, 9)),
           "unfold x2 2 units 1 => 3; learn 6(2) by 1 3; resolve x2 w4 6(2) 5(-2) => 0();"
           " model values 2; conclude optimum 4", "optimum 4 4 (2,)"),
    Proves("on an open range", OPEN, "model values 4 0; assume; fix 1; weigh 1 2; close => 0;"
           " conclude optimum 12", "optimum 12 12 (4, 0)"),
]
