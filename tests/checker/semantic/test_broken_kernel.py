"""Each step of the kernel is broken on purpose. The kernel then accepts; the semantic check not."""

import inspect
import textwrap

import pytest

from checker.kernel import (
    boxes,
    conclusions,
    definitions,
    linear,
    propagation,
    resolution,
    rule,
    scopes,
    totals,
)
from checker.kernel.apply import RULES
from checker.kernel.state import State
from checker.semantic import SemanticCheck
from formats.limits import UNBOUNDED
from formats.values.row import Row
from tests.checker.kernel.case import UNFINISHED, formula, run

UNITS = formula("3: 1, 2: -1")
PAIR = formula("3: 1 2, 2: -1 3")
HARD_PAIR = formula("h: 1 2, h: 1 -2, 1: 1, 1: 2")
RANGED = formula("1: 1>=2, 1: 1<=2", x1=(0, 5))
BUDGET = formula("", "h: -3x1 -5x2 >= -7", x1=(0, 4), x2=(0, 4))
DEMAND = formula("h: 1<=2", "4: 1x1 >= 5", x1=(0, 9))
OPEN = formula("", "h: 1x1 -1x2 >= 7", x1=(0, UNBOUNDED), x2=(0, UNBOUNDED))
UNFOLD, CHARGES = "unfold x2 2 units 2 => 3", "the step changes the cost where the shortfall is"
RISES, FALLS = "the step raises the cost", "the step lowers the cost"
UNPROVED = "the steps show only the bounds"
TAKE_FIRST = "state.take(step.first.number, step.weight)"

# fmt: off
# The function, the text replaced in it, its replacement, a formula, a script and the complaint.
BREAKS = [
    (resolution.resolve, TAKE_FIRST, "pass", UNITS, "resolve x1 w2 1(1) 2(-1) => 0()", RISES),
    (resolution.resolve, "absorbed=first_hard)", "absorbed=True)", PAIR,
     "resolve x1 w2 1(1 2) 2(-1 3) => 3(2 3) 4(-1 3 -2)", FALLS),
    (rule.apply_rule, "b + 1", "b + 2", RANGED, "resolve x1 w1 1(1>=2) 2(1<=2) => 0()", RISES),
    (resolution.chain, "_charged(state, found.extend_second)", "[]", PAIR,
     "chain w2 1 2 => 3", FALLS),
    (resolution.chain, "len(clashes) != 1", "False", formula("1: 1 2, 1: -1 -2"),
     "chain w1 1 2 => 3", RISES),
    (resolution.merge, "state.read(step.target) != box", "False", UNITS, "merge 1 into 2", RISES),
    (resolution.merge, "target.weight + weight", "target.weight + weight, target.learned",
     HARD_PAIR, "learn 5(1 2) by 1; merge 1 into 5", "only learned clauses replace a hard one"),
    (resolution.split, "step.literal.negated()", "step.literal", PAIR, "split w1 1 on 3 => 3",
     RISES),
    (resolution.split, "remainder(EMPTY, state.lower, step.weight)", "state.lower - step.weight",
     UNITS, "split w1 0 on 1 => 3", "lower fell to -1"),
    (scopes.model, "cost += entry.weight", "pass", UNITS, "model bits 1",
     "the best model costs 2, not 0"),
    (scopes.model, "not low <= value <= high", "False", UNITS, "model values 2",
     "the model is no solution"),
    (scopes.model, "state.inputs, 1", "state.inputs[2:], 3", HARD_PAIR, "model bits 00",
     "the model is no solution"),
    (scopes.top, "step.bound > state.top", "False", UNITS, "top 1; top 2", "top rose from 1 to 2"),
    (scopes.harden, "cost < state.top", "cost + 1 < state.top", UNITS, "top 4; harden 1", RISES),
    (scopes.harden, "learned=False", "learned=True", UNITS, "top 3; harden 1",
     "a learned clause is not implied"),
    (boxes.subsumes, "return all(", "return any(", HARD_PAIR, "absorb 3 by 1", FALLS),
    (scopes.absorb, "state.store(step.subclause, Entry(", "id((", HARD_PAIR,
     "learn 5(1) by 1 2; absorb 1 by 5", "only learned clauses replace a hard one"),
    (scopes.assume, "each.negated()", "each", UNITS, "assume 1", "the domain of variable 1"),
    (scopes.assume, "state.open_scope(assumed)", "state.domains.narrow(assumed)", UNITS,
     "assume 1", "1 scopes should be open"),
    (scopes.fix, "state.require_hard(number)", "pass", UNITS, "assume; fix 1", RISES),
    (propagation._assign, "others or ", "", HARD_PAIR, "assume; fix 1", RISES),
    (scopes.core, "state.take(number, step.weight)", "pass", UNITS, "assume; core w1 1 2", RISES),
    (scopes.core, "hint.hints if", "[] if", formula("1: 1, 1: -1"), "assume; core w1 [1: 1] 2",
     RISES),
    (scopes.core, "state.require_scope()", "pass", formula("1: 1, 1: -1 2, 1: -2"),
     "core w1 1 2 3", FALLS),
    (scopes.close, "state.lower < state.top", "False", UNITS, "assume 1; close => 3", RISES),
    (scopes.close, "scope.assumed, HARD", "{}, HARD", UNITS,
     "top 2; assume 1; core w2 2; close => 3", RISES),
    (scopes.leave, "state.undo_scope()", "state.scopes.pop()", UNITS, "assume 1; leave", RISES),
    (State.undo_scope, "self.lower = scope.lower", "pass", UNITS, "assume; core w1 1 2; leave",
     RISES),
    (State.undo_scope, "scope.saved.items()", "()", UNITS, "assume; core w1 1 2; leave", FALLS),
    (State.undo_scope, "self._replace(number, entry)", "self._replace(number, None)", UNITS,
     "top 2; assume; core w2 1 2; leave",
     FALLS),
    (definitions.learn, "state.require_hard(number)", "pass", UNITS, "learn 3(1) by 1", RISES),
    (propagation.refutes, "state.domains.undo(mark)", "pass", HARD_PAIR, "learn 5(1 2) by 1",
     RISES),
    (definitions.delete, "not state.cite_any(number).learned", "False", HARD_PAIR, "delete 1",
     FALLS),
    (definitions.relax, "(0, 0)", "(1, 1)", UNITS, "relax x2 1 => 3", RISES),
    (definitions._require_fresh, "variable <= state.formula.variables or ", "", PAIR,
     "relax x3 1 => 3", "variable 3 already has a meaning"),
    (definitions._require_fresh, " or variable in state.domains.defined", "", UNITS,
     "relax x2 1 => 3; relax x2 2 => 5", "variable 2 already has a meaning"),
    (definitions._define, "(index + 1, ", "(1, ", PAIR, "sum x4 w1 1 2 => 3", RISES),
    (definitions._define, "(0, len(boxes))", "(1, len(boxes))", PAIR, "sum x4 w1 1 2 => 3",
     "variable 4 does not have the range of its count"),
    (definitions.sum_, "_define(", "state.lower += 1; _define(", PAIR, "sum x4 w1 1 2 => 3", RISES),
    (definitions._define, "len(boxes))}, weight", "len(boxes))}, -weight", PAIR,
     "sum x4 w1 1 2 => 3", "a clause cannot have the weight -1"),
    (definitions.link, "members.count({})", "members.count({}) + 1", HARD_PAIR,
     "sum x3 w1 3 4 => 5; link 7(1 3>=2) by x3", RISES),
    (definitions.link, "members.count(None)", "members.count(None) - 1", HARD_PAIR,
     "sum x3 w1 3 4 => 5; link 7(-1 -3) by x3", RISES),
    (definitions.count, "_require_fresh(state, step.variable)", "pass", UNITS, "count x1 1",
     "variable 1 already has a meaning"),
    (definitions.count, "(0, len(boxes))", "(0, 1)", UNITS, "count x2 1 1",
     "variable 2 does not have the range of its count"),
    (linear.weigh, "bound < state.top", "bound + 1 < state.top", UNITS,
     "top 3; assume; weigh 1 1..2", RISES),
    (linear.weigh, "only_hard and ", "", UNITS, "assume; weigh 1 1..2", RISES),
    (linear.weigh, "value > 0", "value >= 0", HARD_PAIR, "assume; weigh 1 1*1 => 1", RISES),
    (linear.weigh, "minimum.without(x)", "minimum.value", UNITS,
     "top 4; assume; weigh 1 1..2 => 1", RISES),
    (linear._add_entries, "multiplier > step.denominator * entry.weight", "False", UNITS,
     "top 3; assume; weigh 1 1..2 2*1", RISES),
    (linear._add_counts, "variable not in state.counts", "False", formula("h: 1, h: 2, 1: 1 2"),
     "sum x3 w1 3 => 4; assume; weigh 1 1*2 2*2 x3*-1", RISES),
    (linear._add_counts, "add_clause(multiplier", "add_clause(-multiplier", UNITS,
     "count x2 1; assume -1 2; weigh 1 x2*-1", RISES),
    (totals.Total.add_clause, "1 - len(rest)", "0", HARD_PAIR, "assume; weigh 1 1*1 => 2", RISES),
    (totals.Total.least, "for end in piece", "for end in piece[:1]", UNITS,
     "count x2 1; assume -1; weigh 1 x2*1", RISES),
    (conclusions.optimum, "_require_lower_bound(state, step.cost)", "pass", UNITS,
     "model bits 0; harden 1; conclude optimum 3", UNPROVED),
    (conclusions.optimum, "state.require_no_scope()", "pass", UNITS,
     "model bits 0; assume -1; core w3 1; conclude optimum 3", "only under assumptions"),
    (conclusions.unsatisfiable, "state.top != state.formula.top", "False", UNITS,
     "top 0; conclude unsatisfiable", UNPROVED),
    (conclusions.bounds, "state.best_cost != step.upper", "False", UNITS, "conclude bounds 0 1",
     UNPROVED),
    (conclusions.bounds, "_require_lower_bound(state, step.lower)", "pass", UNITS,
     "conclude bounds 1 inf", UNPROVED),
    (boxes.Domains.box, "bound - 1", "bound", UNITS, "top 9", RISES),
    (State.__init__, "self.lower: Weight = 0", "self.lower = 1", UNITS, "top 9", RISES),
    (State.__init__, "RowEntry(row, weight)", "RowEntry(row, weight + 1)", DEMAND, "top 9", RISES),
    (State.__init__, "RowEntry(row, weight)", "RowEntry(row, 3)", DEMAND, "top 1", FALLS),
    (scopes.assume_row, "step.number, step.row,", "step.number, step.row.negated(),", BUDGET,
     "assume 2{1x1 >= 1}", RISES),
    (scopes.assume_row, "state.open_scope({}, step.row)", "pass", BUDGET, "assume 2{1x1 >= 1}",
     "1 scopes should be open"),
    (Row.negated, "1 - self.bound", "2 - self.bound", BUDGET,
     "assume 2{1x1 >= 3}; fix 1 2; close => 2", RISES),
    (scopes.close, "scope.assumed_row.negated()", "scope.assumed_row", BUDGET,
     "assume 2{1x1 >= 3}; fix 1 2; close => 2", RISES),
    (scopes.close, "state.lower < state.top", "False", BUDGET, "assume 2{1x1 >= 1}; close => 2",
     RISES),
    (scopes.drop, "state.require_scope()", "pass", DEMAND, "drop 2", FALLS),
    (scopes.drop, "state.store(number, None)", "state.lower += 1", DEMAND, "assume; drop 2", RISES),
    (State.store, "setdefault(number, old)", "setdefault(number, None)", DEMAND,
     "assume; drop 2; leave", FALLS),
    (definitions.unfold, "-count)", "1 - count)", DEMAND, UNFOLD, f"{CHARGES} 2"),
    (definitions.unfold, "-count)", "-1 - count)", DEMAND, UNFOLD, f"{CHARGES} 3"),
    (definitions.unfold, "(index + 1, ", "(index, ", DEMAND, UNFOLD, f"{CHARGES} 2"),
    (definitions.unfold, "((-1, variable),)", "((-1, 1),)", DEMAND, UNFOLD,
     "is no cost on variable 2"),
    (definitions.unfold, "(index + 1, ", "(1, ", DEMAND, UNFOLD, f"{CHARGES} 1"),
    (definitions.unfold, "(1, variable))", "(-1, variable))", DEMAND, UNFOLD, RISES),
    (definitions.unfold, "state.store(step.premise, None)", "pass", DEMAND, UNFOLD, RISES),
    (definitions.unfold, "(0, limits.UNBOUNDED)", "(0, 5)", DEMAND, UNFOLD,
     "does not have the range of a shortfall"),
    (definitions.unfold, " or entry.weight is HARD", "", BUDGET, "unfold x3 1 units 0 => 2",
     "there is no soft row 1"),
    (definitions.unfold, "_require_fresh(state, step.variable)", "pass", DEMAND,
     "unfold x1 2 units 0 => 3", "variable 1 already has a meaning"),
    (scopes.harden, "cost += entry.weight", "cost += 2 * entry.weight", DEMAND, "top 5; harden 2",
     RISES),
    (scopes.model, "weight * shortfall", "weight", DEMAND, "model values 2",
     "the best model costs 12, not 4"),
    (scopes.fix, "state.require_hard(number)", "pass", DEMAND, "assume; fix 2", RISES),
    (scopes.core, "state.take(number, step.weight)", "pass", DEMAND, "assume; core w1 1 2", RISES),
    (propagation.propagate_row, "minimum.value > 0", "minimum.value >= 0", DEMAND,
     "assume 1<=5; core w1 2", RISES),
    (propagation.propagate_row, "-others", "-others - 2", BUDGET, "assume; fix 1", RISES),
    (propagation.propagate_row, "value > 0", "value > -2", BUDGET, "learn 2(1<=1) by 1", RISES),
    (totals.Total.add_row, "self.constant -= multiplier * coefficient", "pass", BUDGET,
     "assume 2{1[1>=3] >= 1}; fix 2", RISES),
    (totals.Total.add_row, "row.bound", "(row.bound + 1)", DEMAND,
     "top 13; assume; fix 1; weigh 1 2", RISES),
    (totals.Total.least, "high == UNBOUNDED", "False", OPEN, "assume; fix 1", RISES),
    (totals.Total.least, "high == UNBOUNDED", "False", OPEN,
     "assume 2{1x1 >= 5000000000}; weigh 1 2*1", RISES),
    (totals.Minimum.without, "len(self._unbounded) > (variable in self._unbounded)", "False", OPEN,
     "assume; weigh 1 1*1 => 2<=4", RISES),
]
# fmt: on


@pytest.mark.parametrize("broken", BREAKS, ids=lambda row: f"{row[0].__name__}: {row[1]}")
def test_a_broken_rule_is_caught(monkeypatch, broken):
    function, old, new, clauses, script, complaint = broken
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(old) == 1
    namespace = dict(function.__globals__)
    exec(source.replace(old, new), namespace)
    monkeypatch.setattr(function, "__code__", namespace[function.__name__].__code__)

    unaided = run(clauses, script)[1]
    assert unaided.verified or unaided.refusal.reason == UNFINISHED
    refusal = run(clauses, script, [SemanticCheck()])[1].refusal
    assert refusal.line == script.count(";") + 2
    assert refusal.reason.startswith("the semantic check fails: ")
    assert complaint in refusal.reason


def test_every_rule_is_broken():
    assert set(RULES.values()) <= {row[0] for row in BREAKS}
