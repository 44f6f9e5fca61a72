"""`learn`, `delete`, `relax`, `sum`, `link`, and the conclusions."""

# fmt: off
from tests.checker.kernel.case import (
    OPEN_SCOPE,
    ZERO,
    Accepted,
    Proves,
    Refused,
    formula,
    gone,
    in_use,
    no_variable,
    soft,
    too_light,
)

UNITS = formula("3: 1, 2: -1")
IMPLYING = formula("h: 1 2, h: 1 -2, 1: 1")
HELD = "1(1 2)h 2(1 -2)h 3(1)w1"
LEARN_UNIT = "learn 4(1) by 1 2"
CLASHING = formula("h: 1, h: -1")
COUNTED = formula("h: -1 -2, 5: 1, 7: 2")
SUM_BOTH = "sum x3 w5 2 3 => 4"
SUMMED = "1(-1 -2)h 3(2)w2 4(-3)w5 5(3<=1)w5"
RESOLVED = "resolve x1 w2 1(1) 2(-1) => 0()"


def not_learned(number):
    return f"clause {number} is not a learned clause"


def allowed(clause):
    return f"the definition allows {clause} to be false"


LEARN = [
    Accepted("a unit", IMPLYING, LEARN_UNIT, f"{HELD} 4(1)learned"),
    Accepted("from a learned clause", IMPLYING, f"{LEARN_UNIT}; learn 5(1 -2) by 4",
             f"{HELD} 4(1)learned 5(1 -2)learned"),
    Accepted("a tautology", IMPLYING, "learn 4(1 -1)", f"{HELD} 4(-1 1)learned"),
    Accepted("the empty clause", CLASHING, "learn 0() by 1 2", "1(1)h 2(-1)h lower=hard"),
    Accepted("a clause that reads as empty", CLASHING, "learn 3(1>=2) by 1 2",
             "1(1)h 2(-1)h lower=hard"),
    Accepted("a weaker bound", formula("h: 1>=3", x1=(0, 5)), "learn 2(1>=2) by 1",
             "1(1>=3)h 2(1>=2)learned"),
    Refused("a stronger bound", formula("h: 1>=3", x1=(0, 5)), "learn 2(1>=4) by 1",
            "the hints reach no conflict when (1>=4) is false"),
    Refused("the empty clause from nothing", IMPLYING, "learn 0()",
            "the hints reach no conflict when () is false"),
    Refused("trap: a soft hint", IMPLYING, "learn 4(1) by 3", soft(3)),
    Refused("a soft hint after the conflict", IMPLYING, "learn 4(1) by 1 2 3", soft(3)),
    Refused("by itself", IMPLYING, "learn 4(1) by 4", gone(4)),
    Refused("in a scope", IMPLYING, f"assume; {LEARN_UNIT}", OPEN_SCOPE),
    Refused("a number in use", IMPLYING, "learn 3(1) by 1 2", in_use(3)),
    Refused("an unknown variable", IMPLYING, "learn 4(1 3) by 1 2", no_variable(3)),
]

DELETE = [
    Accepted("learned clauses", IMPLYING, f"{LEARN_UNIT}; learn 5(2 -2); delete 5 4", HELD),
    Accepted("after use as a premise", formula("h: 1 2, h: 1 -2, 1: -1"),
             f"{LEARN_UNIT}; chain w1 4 3 => 0; delete 4", "1(1 2)h 2(1 -2)h lower=1"),
    Accepted("learned again after a scope", IMPLYING,
             f"{LEARN_UNIT}; assume; absorb 1 by 4; leave; delete 4", HELD),
    Refused("an input clause", IMPLYING, "delete 1", not_learned(1)),
    Refused("a soft clause", IMPLYING, "delete 3", not_learned(3)),
    Refused("a resolvent", IMPLYING, "chain h 1 2 => 4; delete 4", not_learned(4)),
    Refused("the clause of a closed scope", IMPLYING, "assume -1; fix 1 2; close => 4; delete 4",
            not_learned(4)),
    Refused("after absorbing", IMPLYING, f"{LEARN_UNIT}; absorb 1 2 by 4; delete 4",
            not_learned(4)),
    Refused("after a merge", IMPLYING, f"{LEARN_UNIT}; merge 3 into 4; delete 4", not_learned(4)),
    Refused("after hardening", IMPLYING, f"{LEARN_UNIT}; harden 4; delete 4", not_learned(4)),
    Refused("twice", IMPLYING, f"{LEARN_UNIT}; delete 4 4", gone(4)),
    Refused("in a scope", IMPLYING, f"{LEARN_UNIT}; assume; delete 4", OPEN_SCOPE),
]

RELAX = [
    Accepted("takes the whole weight", formula("3: 1 -2"), "relax x3 1 => 1",
             "1(-3)w3 2(1 -2 3)learned x3=0..1"),
    Accepted("a far variable", UNITS, "relax x90 2 => 3",
             "1(1)w3 3(-90)w2 4(-1 90)learned x90=0..1"),
    Refused("a hard clause", COUNTED, "relax x3 1 => 4",
            "only a finite weight can move to a defined variable"),
    Refused("trap: a variable of the formula", COUNTED, "relax x2 2 => 4",
            "variable 2 is not fresh"),
    Refused("a variable that no clause uses", formula("1: 1", variables=2), "relax x2 1 => 2",
            "variable 2 is not fresh"),
    Refused("variable 0", COUNTED, "relax x0 2 => 4", "variable 0 is not fresh"),
    Refused("trap: a variable defined before", COUNTED, "relax x3 2 => 4; relax x3 3 => 6",
            "variable 3 is not fresh"),
    Refused("trap: the model cannot choose its value", UNITS, "relax x2 1 => 3; model bits 00",
            "the model has 2 values for 1 variables"),
    Refused("the second number is in use", COUNTED, "relax x3 2 => 2", in_use(3)),
    Refused("in a scope", COUNTED, "assume; relax x3 2 => 4", OPEN_SCOPE),
]

SUM = [
    Accepted("two clauses", COUNTED, SUM_BOTH, f"{SUMMED} x3=0..2"),
    Accepted("a span", COUNTED, "sum x3 w5 2..3 => 4", f"{SUMMED} x3=0..2"),
    Accepted("a hard member and a repeated one", COUNTED, "sum x3 w3 1 3 3 => 4",
             "1(-1 -2)h 2(1)w5 3(2)w1 4(-3)w3 5(3<=1)w3 6(3<=2)w3 x3=0..3"),
    Accepted("a sum of a sum", COUNTED, f"{SUM_BOTH}; sum x4 w2 3..5 => 6",
             "1(-1 -2)h 4(-3)w3 5(3<=1)w3 6(-4)w2 7(4<=1)w2 8(4<=2)w2 x3=0..2 x4=0..3"),
    Refused("too much", COUNTED, "sum x3 w6 3 2 => 4", too_light(2, 5, 6)),
    Refused("a member twice pays twice", COUNTED, "sum x3 w3 2 2 => 4", too_light(2, 2, 3)),
    Refused("hard", COUNTED, "sum x3 h 1 => 4",
            "only a finite weight can move to a defined variable"),
    Refused("weight 0", COUNTED, "sum x3 w0 2 3 => 4", ZERO),
    Refused("backwards", COUNTED, "sum x3 w1 1 3..2 => 4",
            "a span of clause numbers runs backwards"),
    Refused("an endless span", COUNTED, f"sum x3 w1 2..{10**30} => 4", gone(4)),
    Refused("not fresh", COUNTED, "sum x1 w1 2 3 => 4", "variable 1 is not fresh"),
    Refused("a number in use", COUNTED, "sum x3 w5 2 3 => 2", in_use(3)),
    Refused("in a scope", COUNTED, f"assume; {SUM_BOTH}", OPEN_SCOPE),
]

LINK = [
    Accepted("one false member", COUNTED, f"{SUM_BOTH}; link 6(1 3>=1) by x3",
             f"{SUMMED} 6(1 3)learned x3=0..2"),
    Accepted("two false members", COUNTED, f"{SUM_BOTH}; link 6(1 2 3>=2) by x3",
             f"{SUMMED} 6(1 2 3>=2)learned x3=0..2"),
    Accepted("a true member", COUNTED, f"{SUM_BOTH}; link 6(-1 3<=1) by x3",
             f"{SUMMED} 6(-1 3<=1)learned x3=0..2"),
    Accepted("a tautology", COUNTED, f"{SUM_BOTH}; link 6(3<=2) by x3",
             f"{SUMMED} 6(3<=2)learned x3=0..2"),
    Accepted("a tautology on a member", COUNTED, f"{SUM_BOTH}; link 6(1 -1) by x3",
             f"{SUMMED} 6(-1 1)learned x3=0..2"),
    Refused("one too many", COUNTED, f"{SUM_BOTH}; link 6(1 3>=2) by x3", allowed("(1 3>=2)")),
    Refused("one too few", COUNTED, f"{SUM_BOTH}; link 6(-1 -3) by x3", allowed("(-1 -3)")),
    Refused("the empty clause", COUNTED, f"{SUM_BOTH}; link 0() by x3", allowed("()")),
    Refused("a variable of the formula", COUNTED, f"{SUM_BOTH}; link 6(1 3) by x1",
            "variable 1 is not a defined variable that has members"),
    Refused("a number in use", COUNTED, f"{SUM_BOTH}; link 5(1 3) by x3", in_use(5)),
    Refused("in a scope", COUNTED, f"{SUM_BOTH}; assume -1; link 6(3) by x3", OPEN_SCOPE),
]

CONCLUDE = [
    Proves("an optimum", UNITS, f"{RESOLVED}; model bits 1; conclude optimum 2",
           "optimum 2 2 (1,)"),
    Proves("the first of the cheapest models", formula("", variables=1),
           "model bits 1; model bits 0; conclude optimum 0", "optimum 0 0 (1,)"),
    Proves("the model falsifies a hardened clause", formula("1: 1, 1: -1"),
           "model bits 1; harden 1; harden 2; chain h 1 2 => 0; conclude optimum 1",
           "optimum 1 1 (1,)"),
    Proves("the model falsifies a closed scope's clause", UNITS,
           "model bits 1; assume; core w2 1 2; close => 0; conclude optimum 2", "optimum 2 2 (1,)"),
    Proves("defined variables take their values", COUNTED,
           f"{SUM_BOTH}; link 6(1 3) by x3; link 7(2 3) by x3; learn 8(3) by 6 7 1;"
           "chain w5 8 4 => 0; relax x4 5 => 9; model bits 01; conclude optimum 5",
           "optimum 5 5 (0, 1)"),
    Refused("an optimum with no model", UNITS, f"{RESOLVED}; top 2; conclude optimum 2",
            "no model was given"),
    Refused("an optimum below the model", UNITS, f"{RESOLVED}; model bits 0; conclude optimum 2",
            "the best model costs 3, not 2"),
    Refused("an optimum above the model", UNITS, f"{RESOLVED}; model bits 1; conclude optimum 3",
            "the best model costs 2, not 3"),
    Refused("a model that is not optimal", formula("3: 1, 2: -1, 1: 1"),
            f"{RESOLVED}; model bits 0; conclude optimum 4",
            "the model falsifies clause 1 of the final multiset, whose empty clauses weigh 2"),
    Refused("a model that falsifies a sum's unit", COUNTED,
            f"{SUM_BOTH}; model bits 01; conclude optimum 5",
            "the model falsifies clause 4 of the final multiset, whose empty clauses weigh 0"),
    Refused("a model with two false members", formula("1: 1, 1: 2"),
            "sum x3 w1 1 2 => 4; split w1 4 on 1 => 6; model bits 00; conclude optimum 2",
            "the model falsifies clause 5 of the final multiset, whose empty clauses weigh 0"),
    Refused("an optimum with too little proof", UNITS, "model bits 1; harden 1; conclude optimum 2",
            "the steps prove the lower bound 0, not 2"),
    Refused("an optimum proved under a lower top", UNITS,
            "model bits 0; top 2; assume; core w2 1 2; close => 0; conclude optimum 3",
            "the steps prove the lower bound 2, not 3"),
    Refused("an optimum in a scope", UNITS,
            "model bits 0; assume -1; core w3 1; conclude optimum 3", OPEN_SCOPE),
    Proves("unsatisfiable", CLASHING, "chain h 1 2 => 0; conclude unsatisfiable",
           "unsatisfiable None None None"),
    Proves("top at the present top lowers nothing", formula("3: 1, 2: -1", top=2),
           f"top 2; {RESOLVED}; conclude unsatisfiable", "unsatisfiable None None None"),
    Proves("the file's bound is reached", formula("3: 1, 2: -1", top=2),
           f"{RESOLVED}; conclude unsatisfiable", "unsatisfiable None None None"),
    Proves("the file's bound is passed", formula("3: 1, 2: -1", top=1),
           f"{RESOLVED}; conclude unsatisfiable", "unsatisfiable None None None"),
    Refused("the file's bound is missed", formula("3: 1, 2: -1", top=3),
            f"{RESOLVED}; conclude unsatisfiable", "there is no hard empty clause: lower is 2"),
    Refused("a soft empty clause", UNITS, f"{RESOLVED}; conclude unsatisfiable",
            "there is no hard empty clause: lower is 2"),
    Refused("trap: a hard empty clause under a lowered top", UNITS,
            "top 2; assume; core w2 1 2; close => 0; conclude unsatisfiable",
            "top was lowered to 2, so at most that bound is proved"),
    Refused("trap: a hard empty clause under a model's cost", UNITS,
            "model bits 1; assume; core w2 1 2; close => 0; conclude unsatisfiable",
            "top was lowered to 2, so at most that bound is proved"),
    Refused("unsatisfiable in a scope", formula("h: 1"), "assume -1; fix 1; conclude unsatisfiable",
            OPEN_SCOPE),
    Proves("bounds from nothing", UNITS, "conclude bounds 0 inf", "bounds 0 None None"),
    Proves("both bounds", UNITS, f"{RESOLVED}; model bits 0; conclude bounds 2 3",
           "bounds 2 3 (0,)"),
    Proves("a bound capped at top", UNITS, f"{RESOLVED}; top 1; conclude bounds 1 inf",
           "bounds 1 None None"),
    Refused("trap: top is no upper bound", UNITS, "top 1; conclude bounds 0 1",
            "the upper bound is not the best model's cost: no model was given"),
    Refused("an upper bound too low", UNITS, "model bits 0; conclude bounds 0 2",
            "the upper bound is not the best model's cost: it is 3"),
    Refused("an upper bound too high", UNITS, "model bits 0; conclude bounds 0 inf",
            "the upper bound is not the best model's cost: it is 3"),
    Refused("a lower bound too high", UNITS, f"{RESOLVED}; conclude bounds 3 inf",
            "the steps prove the lower bound 2, not 3"),
    Refused("a lower bound too low", UNITS, f"{RESOLVED}; conclude bounds 1 inf",
            "the steps prove the lower bound 2, not 1"),
    Refused("bounds in a scope", UNITS, "assume -1; core w3 1; conclude bounds 3 inf", OPEN_SCOPE),
    Refused("trap: no conclusion", UNITS, f"{RESOLVED}; model bits 1",
            "the certificate ends here with no conclusion"),
    Refused("a step after the conclusion", UNITS, "conclude bounds 0 inf; c; top 1",
            "a step follows the conclusion"),
]
