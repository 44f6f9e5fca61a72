"""The mutants that no certificate can tell from the kernel, each with the reason."""

IN_RANGE = "A box never reaches outside its variables' ranges."
IN_DOMAIN = "A clause that has been read lies within the domains."
ONE_BY_ONE = "The count grows by one, and is compared each time."
NO_SIGN = "The grammar and the readers give no negative number here."
FOR_TYPES = "The other operand covers this case, which is spelt out for the type checker."

EQUIVALENT = {
    "boxes.undo: len(self.trail) > mark => len(self.trail) != mark": (
        "A mark is an earlier length of the trail, which shrinks by one."
    ),
    "boxes.literals: low > first => low != first": IN_RANGE,
    "boxes.literals: high < last => high != last": IN_RANGE,
    "conclusions.unsatisfiable: state.top != state.formula.top => state.top < state.formula.top": (
        "Top never rises."
    ),
    "definitions.relax: 0 => -1": "The variable is never below 0, so -1..0 holds the same values.",
    "definitions._define: len(boxes) == limits.RANGE_SIZE => len(boxes) >= limits.RANGE_SIZE": (
        ONE_BY_ONE
    ),
    "propagation.propagate: return False => pass": "None is false too.",
    "propagation._assign: first < low => first != low": IN_DOMAIN,
    "propagation._assign: high < last => high != last": IN_DOMAIN,
    "propagation._assign: low == first => low <= first": IN_DOMAIN,
    "propagation.propagate_row: 1 => 2": "A multiple of a row allows the same values.",
    "propagation.propagate_row: return False => pass": "None is false too.",
    "resolution.chain: 0 => -1": "The list has one item.",
    "resolution.chain: found.resolvent or {} => found.resolvent": (
        "With one clash the resolvent is never None."
    ),
    "resolution.split: step.premise == EMPTY => step.premise <= EMPTY": NO_SIGN,
    "resolution._as_written: written is None or written != held => written != held": FOR_TYPES,
    "rule.apply_rule: a < p <= b + 1 => a != p <= b + 1": "The intervals are sorted, so a <= p.",
    "rule._outside: dict(premise) => premise": (
        "The premise is a copy. Cut down to the other premise, it divides that one in the same way."
    ),
    "rule._outside: overlap(held, side) => side": (
        "In the test: a side shares an end with `held`, so it meets it unless it is empty."
    ),
    "state.open_scope: len(self.scopes) >= limits.SCOPE_DEPTH"
    " => len(self.scopes) == limits.SCOPE_DEPTH": ONE_BY_ONE,
    "state.__init__: entry.weight != 0 => entry.weight > 0": NO_SIGN,
    "state._require_unused: number == EMPTY => number <= EMPTY": NO_SIGN,
    "state.__init__: weight != 0 => weight > 0": NO_SIGN,
    "totals.least: low == -UNBOUNDED => low <= -UNBOUNDED": IN_RANGE,
    "totals.least: high == UNBOUNDED => high >= UNBOUNDED": IN_RANGE,
    "totals.hull: slope < 0 => slope != 0": "The branch before has taken the slopes above 0.",
    "totals.without: len(self._unbounded) > (variable in self._unbounded)"
    " => len(self._unbounded) != (variable in self._unbounded)": (
        "A set that holds the variable has at least one member."
    ),
    "state.remainder: taken is HARD or taken > held => taken > held": FOR_TYPES,
}
