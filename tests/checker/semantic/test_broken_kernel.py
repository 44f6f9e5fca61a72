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
)
from checker.kernel.apply import RULES
from checker.kernel.state import State
from checker.semantic import SemanticCheck
from tests.checker.kernel.case import UNFINISHED, formula, run

UNITS = formula("3: 1, 2: -1")
PAIR = formula("3: 1 2, 2: -1 3")
HARD_PAIR = formula("h: 1 2, h: 1 -2, 1: 1, 1: 2")
RANGED = formula("1: 1>=2, 1: 1<=2", x1=(0, 5))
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
    (linear.Total.add_clause, "1 - len(rest)", "0", HARD_PAIR, "assume; weigh 1 1*1 => 2", RISES),
    (linear.Total.least, "for end in piece", "for end in piece[:1]", UNITS,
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
    """The semantic check refuses a certificate of version 3."""
    later = {scopes.assume_row, scopes.drop, definitions.unfold}
    assert set(RULES.values()) - later <= {row[0] for row in BREAKS}
