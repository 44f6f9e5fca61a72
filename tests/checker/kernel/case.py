"""A short notation for a formula, a few steps and what the kernel must make of them."""

from array import array
from functools import cache

import attrs

from checker import replay
from formats.proofs.certificate import parse_line, read_steps
from formats.values.formula import Formula
from formats.values.row import WeightedRow
from formats.values.weight import HARD


def formula(clauses, rows="", *, variables=0, top=HARD, **ranges):
    """As in `formula("3: 1 -2, h: 2>=3", x2=(0, 4))`. Clauses are numbered as written.

    `rows` is as in `"h: 3x1 -2x2 >= 1, 4: 1x1 >= 0"`.
    """
    starts, signed, bounds, weights = array("q", [0]), array("i"), array("i"), []
    for clause in filter(None, clauses.split(",")):
        weight, literals = clause.split(":")
        weights.append(HARD if weight.strip() == "h" else int(weight))
        for variable, at_least, bound in parse_line(f"assume {literals}".strip()).literals:
            signed.append(variable if at_least else -variable)
            bounds.append(bound)
        starts.append(len(signed))
    spans = {int(name[1:]): span for name, span in ranges.items()}
    return Formula(
        variables=max([variables, *map(abs, signed), *spans]),
        starts=starts,
        signed=signed,
        bounds=bounds,
        weights=weights,
        rows=tuple(map(_weighted_row, filter(None, rows.split(",")))),
        ranges=spans,
        top=top,
    )


def _weighted_row(text):
    weight, row = text.split(":")
    row = parse_line(f"assume 1{{{row}}}").row
    return WeightedRow(row, HARD if weight.strip() == "h" else int(weight))


def certificate(script):
    """A script has `;` between its lines. It gets the oldest header that it needs."""
    version = 2 if "count" in script or "weigh" in script else 1
    version = 3 if "{" in script or "drop" in script or "unfold" in script else version
    return "".join(f"{line.strip()}\n" for line in [f"maxcert {version}", *script.split(";")])


@cache
def _parsed(script):
    return list(read_steps("case", enumerate(certificate(script).encode().split(b"\n"), 1)))


def run(formula, script, observers=()):
    # Through the module, so that a mutant of the kernel is picked up.
    state = replay.State(formula)
    return state, replay.replay(state, "case", _parsed(script), observers)


def shown(state):
    """The whole state, leaving out the parts that are as at the start."""
    domains, words = state.domains, []
    for number, entry in sorted(state.clauses.items()):
        weight = "learned" if entry.learned else "h" if entry.weight is HARD else f"w{entry.weight}"
        words.append(f"{number}{domains.text(dict(sorted(entry.box.items())))}{weight}")
    for number, entry in sorted(state.rows.items()):
        weight = "learned" if entry.learned else "h" if entry.weight is HARD else f"w{entry.weight}"
        words.append(f"{number}{entry.row}{weight}")
    for name, value, start in [
        ("lower", state.lower, 0),
        ("top", state.top, state.formula.top),
        ("best", state.best_cost, HARD),
        ("scopes", len(state.scopes), 0),
    ]:
        if value != start:
            words.append(f"{name}={value}")
    for variable, (low, high) in sorted((domains.defined | domains.narrowed).items()):
        if variable in domains.defined or (low, high) != domains.declared(variable):
            words.append(f"x{variable}={low}..{high}")
    return " ".join(words)


@attrs.frozen
class Case:
    name: str
    formula: Formula
    script: str
    expected: str

    @property
    def last_line(self):
        return self.script.count(";") + 2


class Accepted(Case):
    """Every step is accepted, and `expected` is the state after them."""

    def judge(self, state, verdict):
        assert verdict.refusal.reason == UNFINISHED, verdict.refusal
        assert shown(state) == self.expected, shown(state)


class Refused(Case):
    """The last line is refused, and `expected` is the reason."""

    def judge(self, state, verdict):
        assert not verdict.verified
        found = verdict.refusal.line, verdict.refusal.reason
        assert found == (self.last_line, self.expected), found


class Proves(Case):
    """`expected` is the outcome, the two bounds and the model."""

    def judge(self, state, verdict):
        found = f"{verdict.outcome} {verdict.lower} {verdict.upper} {verdict.model}"
        assert found == self.expected, verdict.refusal


def gone(number):
    return f"clause {number} is not in the multiset: unknown, used up or undone"


def satisfied(number):
    return f"clause {number} is satisfied here, so it proves nothing"


def soft(number):
    return f"clause {number} is soft, and this step needs a hard one"


def in_use(number):
    return f"the number {number} is in use"


def no_variable(variable):
    return f"variable {variable} is neither in the formula nor defined"


def too_light(number, held, taken):
    return f"clause {number} has weight {held}, and the step takes {taken}"


NO_SCOPE = "no scope is open"
OPEN_SCOPE = "a scope is still open"
UNFINISHED = "the certificate ends here with no conclusion"
ZERO = "the weight is 0"
